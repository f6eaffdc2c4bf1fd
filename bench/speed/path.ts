// A path beside the R peers', under squared loss and on one thread, with the peer's own graph and the same λ.
import { max, mean } from 'd3-array';
import { biclusterPath, type Matrix } from '../../src/core';
import { formatBound } from '../../src/core/shared';
import { runPeer } from '../peers/run';
import { ratio, seconds, startTable } from '../support/table';
import { timed } from '../support/timing';
import { ONE_THREAD, objectiveOf } from './peers';

const tau = Number.POSITIVE_INFINITY;
/** A loose one, and the default. */
const TOLERANCES = [1e-3, 1e-4];

interface Contest {
  title: string;
  peer: 'cvxbiclustr' | 'CCMMR';
  lambdas: number[];
  /** The Frobenius norm that the centred data is given. */
  norm(cells: number): number;
}

const geometric = (first: number, last: number, count: number): number[] =>
  Array.from({ length: count }, (_, at) => first * (last / first) ** (at / (count - 1)));

function withNorm(x: Matrix, wanted: number): Matrix {
  const center = mean(x.data) ?? 0;
  const norm = Math.sqrt(x.data.reduce((sum, value) => sum + (value - center) ** 2, 0));
  return { ...x, data: x.data.map((value) => ((value - center) * wanted) / norm) };
}

/** rcbc's time includes preparing the matrix. */
async function compare(contest: Contest, matrices: Record<string, Matrix>): Promise<void> {
  const { lambdas } = contest;
  const print = startTable(contest.title, [
    'data',
    contest.peer,
    'tolerance',
    'rcbc',
    'speed-up',
    'worst proved gap, over the objective',
    "worst objective, over the peer's",
  ]);
  for (const [name, matrix] of Object.entries(matrices)) {
    const x = withNorm(matrix, contest.norm(matrix.data.length));
    const peer = runPeer(contest.peer, x, tau, lambdas);
    if (typeof peer === 'string') return console.log(peer);
    const goals = await Promise.all(
      lambdas.map((lambda, at) => objectiveOf(x, peer.fits[at], peer, lambda, tau)),
    );
    const options = { ...ONE_THREAD, weights: peer.weights, tau, lambdas };
    for (const tolerance of TOLERANCES) {
      const own = await timed(async () => {
        const points: { gap: number; share: number }[] = [];
        for await (const { objective, gap } of biclusterPath(x, { ...options, tolerance }))
          points.push({ gap: gap / objective, share: objective / goals[points.length] });
        return points;
      }, 3);
      print([
        name,
        seconds(peer.seconds),
        tolerance,
        seconds(own.seconds),
        ratio(peer.seconds / own.seconds),
        formatBound(max(own.result, ({ gap }) => gap) ?? Number.NaN),
        (max(own.result, ({ share }) => share) ?? Number.NaN).toFixed(6),
      ]);
    }
  }
}

/** The data has a norm of 1, as cvxbiclustr's manual prepares it. */
export const compareWithCobra = (matrices: Record<string, Matrix>): Promise<void> =>
  compare(
    {
      title: 'Both axes, 8 λ from 10 to 10,000',
      peer: 'cvxbiclustr',
      lambdas: geometric(10, 10_000, 8),
      norm: () => 1,
    },
    matrices,
  );

/** The cells have a variance of 1, so that these λ go from no fusion to about all. */
export const compareWithCcmmr = (matrices: Record<string, Matrix>): Promise<void> =>
  compare(
    {
      title: 'Rows alone, 20 λ from 0.1 to 100',
      peer: 'CCMMR',
      lambdas: geometric(0.1, 100, 20),
      norm: Math.sqrt,
    },
    matrices,
  );

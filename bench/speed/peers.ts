// rcbc beside the R peers, on one thread, with the same data, graph and λ.
import { mean } from 'd3-array';
import { type BiclusterOptions, bicluster, type Matrix } from '../../src/core';
import { perAxis } from '../../src/core/base/axes';
import { givenGraphs } from '../../src/core/graph/given';
import { singletons } from '../../src/core/math/partition';
import { HUBER_K, quantile } from '../../src/core/math/robust';
import { measureSpread } from '../../src/core/normalize/scale';
import { formatBound } from '../../src/core/shared';
import { huberSum, penalty } from '../../src/core/solver/objective';
import { type SimulateOptions, simulate } from '../../src/simulate';
import { type PeerRun, runPeer } from '../peers/run';
import { ratio, seconds, startTable } from '../support/table';
import { timed } from '../support/timing';

export const ONE_THREAD = { backend: 'cpu', threads: 1 } as const;

export async function objectiveOf(
  x: Matrix,
  u: Matrix,
  { weights }: PeerRun,
  lambda: number,
  tau: number,
): Promise<number> {
  const blocks = { values: u.data, partitions: perAxis((axis) => singletons(u[axis])) };
  return (
    huberSum(x, u.data, tau) +
    lambda * (await penalty(blocks, givenGraphs(weights, x.rows, x.columns), async () => {}))
  );
}

/** The authors' package rescales its input. Data that is already so scaled keeps both sides in one unit. */
function asAuthorsScale(x: Matrix): Matrix {
  const [low, high] = [0.05, 0.95].map((share) => quantile(x.data.slice(), share));
  const center = mean(x.data.filter((value) => value > low && value < high)) ?? 0;
  return { ...x, data: x.data.map((value) => ((value - center) * 17) / (high - low)) };
}

const PROBLEMS: SimulateOptions[] = [
  { rows: 40, columns: 30, noise: 'cauchy' },
  { rows: 60, columns: 60, noise: 'none' },
  { noise: 'cauchy' },
  { noise: 'lognormal' },
  { rows: 150, columns: 50, noise: 't' },
];
/** Of the λ that rcbc chooses. Before the clusters have fused, Dykstra's iteration stalls and the peer runs for minutes. */
const LAMBDA_FACTORS = [1.5, 6];

export async function compareWithAuthors(): Promise<void> {
  const print = startTable("The paper's weights, at one λ", [
    'problem',
    'λ',
    'RcvxBiclustr',
    'rcbc',
    'speed-up',
    'proved gap, over the objective',
    'with `dykstra`',
    'the whole automatic fit',
    "objective, over the peer's",
  ]);
  for (const problem of PROBLEMS) {
    const x = asAuthorsScale(simulate(problem).matrix);
    const name = `${x.rows} × ${x.columns}, ${problem.noise}`;
    const same = { weights: 'paper', tau: HUBER_K * measureSpread(x.data).scale } as const;
    const chosen = (await bicluster(x, same)).lambda;
    for (const lambda of LAMBDA_FACTORS.map((factor) => factor * chosen)) {
      const peer = runPeer('RcvxBiclustr', x, same.tau, [lambda]);
      if (typeof peer === 'string') {
        print([name, lambda.toFixed(0), peer]);
        continue;
      }
      const time = (options: BiclusterOptions) =>
        timed(() => bicluster(x, { ...ONE_THREAD, ...options }), 15);
      const joint = await time({ ...same, lambda });
      const others = [await time({ ...same, lambda, method: 'dykstra' }), await time({})];
      const objectiveAt = (u: Matrix) => objectiveOf(x, u, peer, lambda, same.tau);
      print([
        name,
        lambda.toFixed(0),
        seconds(peer.seconds),
        seconds(joint.seconds),
        ratio(peer.seconds / joint.seconds),
        formatBound((joint.result.gap ?? Number.NaN) / joint.result.objective),
        ...others.map((own) => ratio(peer.seconds / own.seconds)),
        ((await objectiveAt(joint.result.fitted)) / (await objectiveAt(peer.fits[0]))).toFixed(4),
      ]);
    }
  }
}

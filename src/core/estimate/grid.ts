// A grid of λ for a caller who gives none. Rough solves find where fusion begins and ends, and where most of it happens.
import { maxIndex, pairs, sum } from 'd3-array';
import { AXES, otherAxis } from '../base/axes';
import { strengths } from '../math/graph';
import { quantile } from '../math/robust';
import type { Summary } from '../pilot/observations';
import type { Continuation } from '../solver/continuation';
import { differenceScale } from '../solver/scales';
import { type Fit, withSolver } from './fit';

const ROUGH = { tolerance: 3e-3, steps: 30 };
/** The pull of an item's edges on each of its cells, as a share of the noise, at which little has fused yet. */
const FIRST_PULL = 0.2;
const GROWTH = 2;
/** After this many probes without a merge the steps lengthen, since weights may differ by hundreds of digits. */
const PATIENCE = 6;
const MOST_PROBES = 80;
const MOST_LAMBDA = 1e300;
/** Fusion is often sudden, so the steepest spans are probed again. */
const HALVINGS = 4;
/** A rough solve can fuse a little early, so the grid ends this far beyond the last probe. */
const MARGIN = 1.2;
/** Fusion has begun once the logarithm of the count of blocks has fallen by this much. */
const BEGUN = 0.02;

interface Probe {
  lambda: number;
  logBlocks: number;
  isFinal: boolean;
}

/** Infinite with no edges. */
function firstLambda({ problem, observations }: Fit<Summary>): number {
  const { graphs, matrix, tau, scaled } = problem;
  // The robust scale can be far more than joined items differ by.
  const pull =
    FIRST_PULL * Math.min(tau, observations.robust.unit, 2 * differenceScale(problem) * scaled.unit);
  const starts = AXES.filter((axis) => graphs[axis].from.length > 0).map(
    (axis) =>
      (pull * Math.sqrt(matrix[otherAxis(axis)])) / quantile(strengths(graphs[axis]).filter(Boolean), 0.75),
  );
  return Math.min(...starts);
}

const drop = (low: Probe, high: Probe): number => Math.abs(low.logBlocks - high.logBlocks);
/** In steps of the search, of which a long one counts as one. */
const width = (low: Probe, high: Probe): number =>
  Math.min(1, Math.log(high.lambda / low.lambda) / Math.log(GROWTH));

async function probe(solver: Continuation, lambda: number): Promise<Probe> {
  const groups = await solver.groupsAt(lambda, ROUGH);
  const { rows, columns } = groups;
  return { lambda, logBlocks: Math.log(rows.count * columns.count), isFinal: solver.isFinal(groups) };
}

/** Rising, and at least two. */
async function search(solver: Continuation, first: number): Promise<Probe[]> {
  const probes = [await probe(solver, first / GROWTH)];
  for (let lambda = first, quiet = 0; probes.length < MOST_PROBES && lambda < MOST_LAMBDA; ) {
    const next = await probe(solver, lambda);
    quiet = next.logBlocks === probes.at(-1)?.logBlocks ? quiet + 1 : 0;
    probes.push(next);
    if (next.isFinal) break;
    lambda *= GROWTH ** Math.max(1, quiet - PATIENCE);
  }
  for (let done = 0; done < HALVINGS; done++) {
    const at = maxIndex(pairs(probes, (low, high) => drop(low, high) * width(low, high)));
    probes.splice(
      at + 1,
      0,
      await probe(solver, Math.sqrt(probes[at].lambda) * Math.sqrt(probes[at + 1].lambda)),
    );
  }
  return probes;
}

/** Evenly spaced by a measure that counts both the width of each span and the fusion in it. */
function spread(probes: Probe[], count: number): number[] {
  const spans = pairs(probes, (low, high) => width(low, high) / 2 + Math.sqrt(drop(low, high)));
  return Array.from({ length: count }, (_, at) => {
    let [left, span] = [(sum(spans) * at) / Math.max(1, count - 1), 0];
    for (; span < spans.length - 1 && left > spans[span]; span++) left -= spans[span];
    const [low, high] = [probes[span].lambda, probes[span + 1].lambda];
    return Number((low * (high / low) ** (left / spans[span])).toPrecision(3));
  });
}

export async function chooseGrid(fit: Fit<Summary>, count: number): Promise<number[]> {
  const first = firstLambda(fit);
  if (!(first > 0 && first < MOST_LAMBDA)) return [0];
  const probes = await withSolver(fit, { method: 'joint', tau: 'auto' }, (solver) => search(solver, first));
  const begun = probes.findIndex(({ logBlocks }) => logBlocks < probes[0].logBlocks - BEGUN);
  const ended = probes.findIndex(({ isFinal }, at) => isFinal && at > 0);
  // U changes most just before it fuses, so the grid starts a step earlier.
  const early = probes.filter(({ lambda }) => begun > 0 && GROWTH * lambda <= probes[begun].lambda);
  const active = probes.slice(Math.max(0, early.length - 1), ended < 0 ? undefined : ended + 1);
  active[active.length - 1].lambda *= MARGIN;
  return [...new Set(spread(active, count))];
}

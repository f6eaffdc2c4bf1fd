// A grid of λ for a caller who gives none. Rough solves find where fusion begins and ends, and where most of it happens.
import { pairs, sum } from 'd3-array';
import type { Backend, Pause } from '../backend/backend';
import { strengths } from '../backend/graph';
import { AXES, otherAxis } from '../base/axes';
import type { Settings } from '../input/options';
import { quantile } from '../math/robust';
import type { Posed } from '../solve/solve';
import { Follower } from './follower';

const ROUGH = { method: 'joint', tau: 'auto', tolerance: 3e-3, maxIterations: 20 } as const;
/** The pull of an item's edges on each of its cells, as a share of the noise, at which little has fused yet. */
const FIRST_PULL = 0.2;
const GROWTH = 2;
/** After this many probes without a merge the steps lengthen, since weights may differ by hundreds of digits. */
const PATIENCE = 6;
const MOST_PROBES = 80;
/** Fusion has begun once the logarithm of the count of blocks has fallen by this much. */
const BEGUN = 0.02;

interface Probe {
  lambda: number;
  logBlocks: number;
}

/** Infinite with no edges. */
function firstLambda({ graphs, matrix, tau, robust }: Posed): number {
  const pull = FIRST_PULL * Math.min(tau, robust.unit);
  const starts = AXES.filter((axis) => graphs[axis].from.length > 0).map(
    (axis) => (pull * Math.sqrt(matrix[otherAxis(axis)])) / quantile(strengths(graphs[axis]).filter(Boolean), 0.75),
  );
  return Math.min(...starts);
}

async function probe(follower: Follower, first: number): Promise<Probe[]> {
  const probes: Probe[] = [];
  for (let lambda = first, quiet = 0; probes.length < MOST_PROBES && Number.isFinite(lambda); ) {
    const found = await follower.solve(lambda, () => {});
    const logBlocks = Math.log(found.partitions.rows.count * found.partitions.columns.count);
    quiet = logBlocks === probes.at(-1)?.logBlocks ? quiet + 1 : 0;
    probes.push({ lambda, logBlocks });
    lambda *= GROWTH ** Math.max(1, quiet - PATIENCE);
    if (follower.isFinal(found)) break;
  }
  return probes;
}

/** Evenly spaced by a measure that counts both the probes and the fusion between them. */
function spread(probes: Probe[], count: number): number[] {
  const spans = pairs(probes, (low, high) => 0.5 + Math.sqrt(Math.abs(low.logBlocks - high.logBlocks)));
  return Array.from({ length: count }, (_, at) => {
    let [left, span] = [(sum(spans) * at) / Math.max(1, count - 1), 0];
    for (; span < spans.length - 1 && left > spans[span]; span++) left -= spans[span];
    const [low, high] = [probes[span].lambda, probes[span + 1].lambda];
    return Number((low * (high / low) ** (left / spans[span])).toPrecision(3));
  });
}

export async function chooseGrid(
  backend: Backend,
  model: Posed,
  settings: Settings,
  count: number,
  pause: Pause,
): Promise<number[]> {
  const first = firstLambda(model);
  if (!(first > 0 && Number.isFinite(first))) return [0];
  const follower = new Follower(backend, model, { ...settings, ...ROUGH }, pause);
  const probes = await probe(follower, first).finally(() => follower.dispose());
  const last = probes[probes.length - 1];
  // A rough solve can fuse a little early, so the grid reaches beyond the probes at both ends.
  const before = { lambda: first / GROWTH, logBlocks: probes[0].logBlocks };
  const after = { ...last, lambda: Math.min(last.lambda * Math.sqrt(GROWTH), Number.MAX_VALUE / 2) };
  const begun = probes.findIndex(({ logBlocks }) => logBlocks < before.logBlocks - BEGUN);
  return [...new Set(spread([before, ...probes, after].slice(Math.max(0, begun - 1)), count))];
}

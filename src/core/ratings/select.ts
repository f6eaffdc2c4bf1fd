// Stage 1 for ratings: levels, a start from the convex path of the best-seen items, counts by held-out entries, and the model.
import { min, rollups } from 'd3-array';
import { type Backend, MOST_LIST_WIDTH } from '../backend/backend';
import { type Axes, type AxisName, perAxis, perAxisInTurn } from '../base/axes';
import { memoized } from '../base/memo';
import type { AxisStructure, HeldOut, Matrix } from '../base/types';
import type { Job } from '../input/job';
import { picked, pickRows } from '../math/dense';
import { extentOf } from '../math/entries';
import type { Graph } from '../math/graph';
import { polish } from '../math/kernels';
import { oneGroup, type Partition, restrict, toPartition } from '../math/partition';
import { indices } from '../math/random';
import { filtered, type Lists, lengthOf, ofItems, turned } from '../math/stored';
import { type Order, spreadSample } from '../normalize/order';
import { cutsOf, extended } from '../select/cuts';
import { hasGaps } from '../select/division';
import { Gaps } from '../select/gaps';
import type { Choice, Counts } from '../select/select';
import { buildTopology } from '../tree/build';
import { cutAtCount } from '../tree/walk';
import { FOLLOWED, HELD_OUT_SHARE, MOST_SEARCHED, ROUNDS } from './constants';
import { Passes } from './passes';
import { scoresOf } from './scores';
import { fittedAt, Search, type Starts, type Trial } from './search';
import { entryDraws } from './table';
import type { Tastes } from './tastes';

export interface Found {
  model: Tastes;
  scores: Axes<Matrix>;
  selection: Axes<Choice>;
  /** In the units of the lists. */
  heldOut: HeldOut;
}

export interface Means {
  backend: Backend;
  job: Job;
  order: Order;
  /** A model with no clusters, yet to be fitted. */
  blank(lists: Axes<Lists>): Tastes;
}

/** The better-seen half of the items that have entries, within reason. */
const followedOf = (seen: Int32Array): Int32Array =>
  seen.subarray(-Math.min(FOLLOWED, Math.ceil(seen.length / 2)));

async function startsOn(
  scores: Matrix,
  seen: Int32Array,
  backend: Backend,
): Promise<Starts['rows'] & { graph: Graph }> {
  const items = followedOf(seen);
  const points = pickRows(scores, items);
  const cuts = await cutsOf(points, { backend, order: indices(items.length), isRough: true }, FOLLOWED);
  return {
    graph: cuts.graph,
    most: Math.min(MOST_LIST_WIDTH, items.length),
    at: memoized((count: number) =>
      count === 1
        ? oneGroup(scores.rows)
        : extended(polish({ points, least: 1 }, cuts.at(count)), items, scores),
    ),
  };
}

function structureOf(
  axis: AxisName,
  found: Partition,
  points: Matrix,
  tried: Trial[],
  chosen: number,
): AxisStructure {
  const separation =
    chosen > 1 && found.count > 1 ? new Gaps({ points, noise: 0 }, found).separation() : null;
  const losses = rollups(
    tried,
    (trials) => min(trials, ({ loss }) => loss) ?? 0,
    ({ counts }) => counts[axis],
  );
  const [[, alone]] = losses.sort(([a], [b]) => a - b);
  return {
    kind: chosen === 1 ? 'none' : hasGaps({ separation, partition: found }) ? 'gaps' : 'continuum',
    separation,
    criterion: 'held-out',
    counts: losses.map(([count, loss]) => ({ count, value: loss / alone || 1 })),
    chosen,
  };
}

export async function selectRatings(
  lists: Axes<Lists>,
  wanted: Counts,
  { backend, job, order, blank }: Means,
): Promise<Found> {
  const passes = new Passes(backend, job.pause);
  const levelsIn = (some: Axes<Lists>) => passes.answer(blank(some).improved(ROUNDS.levels));
  const seen = perAxis((axis) => order[axis].filter((item) => lengthOf(lists[axis], item) > 0));
  const draw = entryDraws(order, 2);
  const [hidden, shown] = [true, false].map((side) =>
    filtered(lists.rows, (row, column) => draw(row, column) < HELD_OUT_SHARE === side),
  );
  const levels = await levelsIn({ rows: shown, columns: turned(shown, order.columns.length) });
  passes.release();
  const scores = await scoresOf(levels, order, seen, passes);
  job.begin('graph', 0.05);
  const starts = await perAxisInTurn((axis) => startsOn(scores[axis], seen[axis], backend));

  job.begin('select', 0.8);
  const long = seen.rows.length > seen.columns.length ? 'rows' : 'columns';
  const most = Math.ceil((seen[long].length * MOST_SEARCHED) / lists.rows.values.length);
  const searched = { ...seen, [long]: spreadSample(seen[long], most) };
  const among = (rows: Lists): Axes<Lists> => {
    const columns = ofItems(turned(ofItems(rows, searched.rows), order.columns.length), searched.columns);
    return { rows: turned(columns, searched.rows.length), columns };
  };
  const asked = among(hidden).rows;
  const search = new Search(
    most < seen[long].length ? await levelsIn(among(shown)) : levels.among(among(shown), searched),
    perAxis((axis) => ({
      most: starts[axis].most,
      at(count: number) {
        const whole = starts[axis].at(count);
        return { ...whole, labels: picked(whole.labels, searched[axis]) };
      },
    })),
    asked,
    extentOf(shown.values),
    passes,
  );
  const own = await search.choose();
  const given = perAxis((axis) => wanted[axis] && Math.min(wanted[axis], starts[axis].most));
  const taken = given.rows || given.columns ? await search.choose(given) : own;
  const whole = await levelsIn(lists);
  const model = await passes.answer(fittedAt(whole, starts, taken.counts, ROUNDS.final));

  const selection = perAxis((axis): Choice => {
    const found = toPartition(model.labelsOf(axis));
    const count = Math.min(wanted[axis] ?? found.count, order[axis].length);
    const items = followedOf(seen[axis]);
    // A cluster can be no item's likeliest.
    const chosen = taken === own && !wanted[axis] ? found.count : own.counts[axis];
    return {
      partition:
        found.count === count ? found : cutAtCount(buildTopology(scores[axis], order[axis], [found]), count),
      cuts: { all: scores[axis], items, graph: starts[axis].graph },
      structure: structureOf(
        axis,
        restrict(found, items),
        pickRows(scores[axis], items),
        search.tried,
        chosen,
      ),
      levels: () => ({ finer: [], describe: () => ({ alternatives: [], divisible: [] }) }),
      refinement: found.count > 1 ? 'blocks' : undefined,
      supported: chosen,
    };
  });
  const { error: levelsError } = await search.at({ rows: 1, columns: 1 });
  passes.release();
  return {
    model,
    scores,
    selection,
    heldOut: { entries: asked.values.length, error: taken.error, levelsError },
  };
}

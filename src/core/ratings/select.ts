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
import { Search, type Starts, startsAt, type Trial } from './search';
import { entryDraws } from './table';
import type { Tastes } from './tastes';

export interface Found {
  model: Tastes;
  scores: Axes<Matrix>;
  selection: Axes<Choice>;
  /** In the units of the lists, and with the counts of the model that it speaks of. */
  heldOut: HeldOut & { counts: Axes<number> };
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

const startsAmong = ({ most, at }: Starts['rows'], items: Int32Array): Starts['rows'] => ({
  most,
  at: (count) => ({ ...at(count), labels: picked(at(count).labels, items) }),
});

/** As a closure it would keep the model and its lists for as long as the fit lasts. */
const noFinerLevels: Choice['levels'] = () => ({
  finer: [],
  describe: () => ({ alternatives: [], divisible: [] }),
});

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

/** All that rests on the entries that are not held out. Their copies end with it. */
async function openSearch(
  lists: Axes<Lists>,
  seen: Order,
  { backend, job, order, blank }: Means,
  passes: Passes,
) {
  const levelsIn = (some: Axes<Lists>) => passes.answer(blank(some).improved(ROUNDS.levels));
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
  const search = new Search(
    most < seen[long].length ? await levelsIn(among(shown)) : levels.among(among(shown), searched),
    perAxis((axis) => startsAmong(starts[axis], searched[axis])),
    among(hidden).rows,
    extentOf(shown.values),
    passes,
  );
  return { scores, starts, search };
}

export async function selectRatings(lists: Axes<Lists>, wanted: Counts, means: Means): Promise<Found> {
  const { backend, job, order, blank } = means;
  const passes = new Passes(backend, job.pause);
  const seen = perAxis((axis) => order[axis].filter((item) => lengthOf(lists[axis], item) > 0));
  const { scores, starts, search } = await openSearch(lists, seen, means, passes);
  const own = await search.choose();
  const given = perAxis((axis) => wanted[axis] && Math.min(wanted[axis], starts[axis].most));
  const isFree = !given.rows && !given.columns;
  const whole = await passes.answer(blank(lists).improved(ROUNDS.levels));
  const trial = isFree ? own : await search.choose(given);
  const model = await passes.answer(whole.fittedFrom(startsAt(starts, trial.counts), ROUNDS.final));
  const labels = perAxis((axis) => model.labelsOf(axis));
  // A cluster can be no item's likeliest. It is then not returned, and the held-out error must not count on it.
  const taken = await search.keeping(
    trial,
    perAxis((axis) => indices(trial.counts[axis]).filter((k) => given[axis] || labels[axis].includes(k))),
  );
  const { error: levelsError } = await search.at({ rows: 1, columns: 1 });
  passes.release();

  const selection = perAxis((axis): Choice => {
    const found = toPartition(labels[axis]);
    const count = Math.min(wanted[axis] ?? found.count, order[axis].length);
    const items = followedOf(seen[axis]);
    const chosen = (isFree ? taken : own).counts[axis];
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
      levels: noFinerLevels,
      refinement: found.count > 1 ? 'blocks' : undefined,
      supported: chosen,
    };
  });
  const { losses, error, counts } = taken;
  return { model, scores, selection, heldOut: { entries: losses.length, error, levelsError, counts } };
}

// One value for each bicluster.

import { type Axes, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { countedBlocks } from './counted-blocks';
import { blockPulls } from './entries';
import { crossing, listingOf, SLAB_ENTRIES, sizeOf, type Values } from './lazy';
import { FEW, medianOf, observedValues } from './median';
import { firstMembers, groupMembers, type Partition } from './partition';
import { indices } from './random';
import { HUBER_K, huberLocation, isLastStep, MAD_TO_SD, median } from './robust';
import { byBlock, observedLists } from './stored';

/** Copies a block's observed cells, and returns their number. */
function gatherBlock(
  { data, columns }: Matrix,
  tall: Int32Array,
  wide: Int32Array,
  values: Float64Array,
): number {
  let count = 0;
  for (let row = 0; row < tall.length; row++) {
    for (let at = 0, first = tall[row] * columns; at < wide.length; at++) {
      const value = data[first + wide[at]];
      if (!Number.isNaN(value)) values[count++] = value;
    }
  }
  return count;
}

type Summary = (values: Values) => number;

const summaryOf = (values: Float64Array, summary: Summary): number =>
  values.length > 1 ? summary(values) : (values[0] ?? Number.NaN);

function summarise(
  matrix: Matrix,
  { rows: tall, columns: wide }: Axes<Int32Array[]>,
  summary: Summary,
): Matrix {
  const [shape, listing] = [{ rows: tall.length, columns: wide.length }, listingOf(matrix)];
  if (listing) {
    // A block that is large beside the list is never filled in.
    const mostFilled = Math.max(SLAB_ENTRIES, listing.entries / 64);
    const ofBlock = (items: Axes<Int32Array>) =>
      items.rows.length * items.columns.length > mostFilled
        ? summary(listing.part(items))
        : summaryOf(observedValues(crossing(matrix, items)), summary);
    return {
      data: Float64Array.from(tall.flatMap((rows) => wide.map((columns) => ofBlock({ rows, columns })))),
      ...shape,
    };
  }
  const longest = (groups: Int32Array[]) => groups.reduce((most, group) => Math.max(most, group.length), 0);
  const values = new Float64Array(longest(tall) * longest(wide));
  const blocks = new Float64Array(sizeOf(shape));
  let block = 0;
  for (const rows of tall) {
    for (const members of wide) {
      const count = gatherBlock(matrix, rows, members, values);
      blocks[block++] = summaryOf(values.subarray(0, count), summary);
    }
  }
  return { data: blocks, ...shape };
}

/** The `summary` of each block's observed cells, which it may reorder. NaN for a block with none. */
export function summariseBlocks(matrix: Matrix, partitions: Axes<Partition>, summary: Summary): Matrix {
  const lists = observedLists(matrix);
  if (!lists)
    return summarise(
      matrix,
      perAxis((axis) => groupMembers(partitions[axis])),
      summary,
    );
  const { starts, values } = byBlock(lists, partitions);
  const data = new Float64Array(starts.length - 1).map((_, block) =>
    summaryOf(values.subarray(starts[block], starts[block + 1]), summary),
  );
  return { data, rows: partitions.rows.count, columns: partitions.columns.count };
}

/** From here on the blocks' locations start from those of a sample of about `SAMPLED_CELLS`. */
const MANY_CELLS = 400_000;
const SAMPLED_CELLS = 100_000;
const LEAST_SAMPLED = 100;
const MOST_STEPS = 5;

/** Every so many of each group's items. */
function thinned(groups: Int32Array[], share: number): Int32Array[] {
  return groups.map((members) => {
    const count = Math.min(members.length, Math.max(LEAST_SAMPLED, Math.ceil(share * members.length)));
    return indices(count).map((slot) => members[Math.floor((slot * members.length) / count)]);
  });
}

/** Newton's steps for all blocks at once, without a copy of their cells. Returns the blocks that have not settled. */
function refine(
  matrix: Matrix,
  partitions: Axes<Partition>,
  locations: Float64Array,
  tau: number,
  slack: number,
): Int32Array {
  let unsettled: Int32Array = indices(locations.length);
  for (let step = 0; step < MOST_STEPS && unsettled.length > 0; step++) {
    const { pulls, counts } = blockPulls(matrix, partitions, locations, tau);
    unsettled = unsettled.filter((block) => {
      const move = pulls[block] / counts[block];
      locations[block] += move;
      return !(Number.isFinite(move) && (Math.abs(move) < slack || isLastStep(move, counts[block], tau)));
    });
  }
  return unsettled;
}

/**
 * Two things save passes over a large matrix: a `guess` whose entries are close to their blocks' values, and a `slack`, which is
 * the size of a step that need not be followed by another.
 */
export function huberBlocks(
  matrix: Matrix,
  partitions: Axes<Partition>,
  tau: number,
  { guess, slack = 0 }: { guess?: Matrix | undefined; slack?: number } = {},
): Matrix {
  const locate = (values: Values) =>
    huberLocation(values, tau, 'rows' in values || values.length > FEW ? medianOf(values) : median(values));
  const length = sizeOf(matrix);
  if (
    length < MANY_CELLS ||
    partitions.rows.count * partitions.columns.count > length / FEW ||
    observedLists(matrix)
  )
    return summariseBlocks(matrix, partitions, locate);
  const members = perAxis((axis) => groupMembers(partitions[axis]));
  const long = matrix.rows > matrix.columns ? 'rows' : 'columns';
  const blocks = guess
    ? crossing(
        guess,
        perAxis((axis) => firstMembers(partitions[axis])),
      )
    : summarise(matrix, { ...members, [long]: thinned(members[long], SAMPLED_CELLS / length) }, locate);
  for (const block of refine(matrix, partitions, blocks.data, tau, slack)) {
    const own = {
      rows: [members.rows[Math.floor(block / blocks.columns)]],
      columns: [members.columns[block % blocks.columns]],
    };
    [blocks.data[block]] = summarise(matrix, own, locate).data;
  }
  return blocks;
}

/** With a threshold from each block's own spread. Ties are left out of that, so a sparse block is not simply 0. */
export const ownScaleBlocks = (matrix: Matrix, partitions: Axes<Partition>): Matrix =>
  (observedLists(matrix) ? undefined : countedBlocks(matrix, partitions)) ??
  summariseBlocks(matrix, partitions, (values) => {
    const middle = medianOf(values);
    const spread = MAD_TO_SD * medianOf(values, { origin: middle, skipsTies: true });
    return spread > 0 ? huberLocation(values, HUBER_K * spread, middle) : middle;
  });

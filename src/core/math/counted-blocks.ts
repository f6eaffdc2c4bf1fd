// Counts have few different values, so one pass that tallies them stands for the several that medians and a location take.
import type { Axes } from '../base/axes';
import type { Matrix } from '../base/types';
import { Call } from './call';
import { SLAB_ENTRIES, sizeOf, slabsOf } from './lazy';
import { sampleValues } from './median';
import { blockOf, type Partition } from './partition';
import { HUBER_K, huberPsi, locationBy, MAD_TO_SD, quantile, totalOf } from './robust';
import { orderBy } from './sort';

const SAMPLED = 1000;
/** The least share of the entries that must be tallied, and the fewest of them for each tally. */
const WORTHWHILE = { share: 0.95, entries: 16 };

/** Each value stands for `counts` entries. */
interface Tallied {
  values: Float64Array;
  counts: Float64Array;
}

/** NaN for no entries. */
function medianIn({ values, counts }: Tallied): number {
  const rising = orderBy(values);
  const valueAt = (rank: number) => {
    let [place, before] = [0, counts[rising[0]]];
    while (before <= rank) before += counts[rising[++place]];
    return values[rising[place]];
  };
  const middle = (totalOf(counts) - 1) / 2;
  return middle < 0 ? Number.NaN : valueAt(Math.floor(middle)) / 2 + valueAt(Math.ceil(middle)) / 2;
}

function ownScaleLocation({ values, counts }: Tallied): number {
  const middle = medianIn({ values, counts });
  if (Number.isNaN(middle)) return middle;
  const distances = values.map((value) => Math.abs(value - middle));
  const untied = counts.map((count, at) => (distances[at] > 0 ? count : 0));
  const tau = HUBER_K * MAD_TO_SD * medianIn({ values: distances, counts: untied });
  const pullAt = (location: number): [number, number] => {
    let [pull, within] = [0, 0];
    for (let at = 0; at < values.length; at++) {
      pull += counts[at] * huberPsi(values[at] - location, tau);
      if (Math.abs(values[at] - location) <= tau) within += counts[at];
    }
    return [pull, within];
  };
  return tau > 0 ? locationBy(pullAt, tau, middle) : middle;
}

/** Each block's count of each whole number under `size`, and its other values. */
function tallied(matrix: Matrix, partitions: Axes<Partition>, size: number): [Int32Array, number[][]] {
  const { columns } = matrix;
  const width = partitions.columns.count;
  const others = Array.from({ length: partitions.rows.count * width }, (): number[] => []);
  const call = new Call();
  const tallies = call.put(others.length * size);
  const offsets = [
    partitions.rows.labels.map((label) => tallies + 4 * size * width * label),
    partitions.columns.labels.map((label) => 4 * size * label),
  ].map((list) => call.put(list.length, list));
  const [room, places] = [call.reserveDoubles(SLAB_ENTRIES + columns), call.reserve(SLAB_ENTRIES + columns)];
  for (const [slab, first, rows] of slabsOf(matrix)) {
    call.doubles(room, slab.length).set(slab);
    const left = call.kernels.tallyWholes(
      room,
      rows,
      columns,
      offsets[0] + 4 * first,
      offsets[1],
      size,
      places,
    );
    for (const at of call.integers(places, left))
      others[blockOf(partitions, first * columns + at)].push(slab[at]);
  }
  return [call.integers(tallies, others.length * size).slice(), others];
}

/** What `ownScaleBlocks` gives. Undefined unless the blocks are large, and nearly all entries are small whole numbers. */
export function countedBlocks(matrix: Matrix, partitions: Axes<Partition>): Matrix | undefined {
  const shape = { rows: partitions.rows.count, columns: partitions.columns.count };
  const blocks = shape.rows * shape.columns;
  const sample = sampleValues(matrix, SAMPLED);
  const whole = sample.filter((value) => value >= 0 && Number.isInteger(value));
  const size = 2 ** Math.ceil(Math.log2(1 + quantile(whole, 0.995)));
  if (
    !(whole.length > WORTHWHILE.share * sample.length && blocks * size * WORTHWHILE.entries <= sizeOf(matrix))
  )
    return undefined;
  const [tallies, others] = tallied(matrix, partitions, size);
  const locations = Float64Array.from(others, (values, block) => {
    const counts = values.map(() => 1);
    tallies.subarray(block * size, (block + 1) * size).forEach((count, value) => {
      if (count === 0) return;
      values.push(value);
      counts.push(count);
    });
    return ownScaleLocation({ values: new Float64Array(values), counts: new Float64Array(counts) });
  });
  return { ...shape, data: locations };
}

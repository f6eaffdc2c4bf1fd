// Each block's cells as a few sorted points, from the host's pass over them or from a backend's bins.
import type { Cells, Sketch } from '../../backend/backend';
import { BIN_STEPS } from '../../backend/constants';
import { type Axes, perAxis } from '../../base/axes';
import { extentOf } from '../../math/entries';
import { entriesAt, holdsDoubles, sizeOf, slabsOf } from '../../math/lazy';
import { groupMembers, type Partition } from '../../math/partition';
import { clamp, median } from '../../math/robust';
import { byBlock, type Lists, observedLists } from '../../math/stored';

/**
 * A block with more cells than bins is summed into them. A bin near the block's middle is then a few thousandths of τ
 * wide, which moves the block's value by about τ/10⁶.
 */
const BINS = { inAll: 2 ** 21, least: 256, most: 2048, onBackend: 2 ** 19 };
/** With fewer, reading the bins back would save little. */
const CELLS_PER_BIN = 8;
const MIDDLE_CELLS = 31;

/** Each block's values in rising order, each standing for `counts` cells. Block b has `starts[b]` to `starts[b + 1]`. */
export interface Points {
  starts: Int32Array;
  values: Float64Array;
  counts: Float64Array;
  range: number;
  /** Whether they are every cell, in f64. */
  isExact: boolean;
}

/** The median of a few of a block's cells. */
function middleOf(cells: Cells, tall: Int32Array, wide: Int32Array): number {
  const some: number[] = [];
  for (let first = 0; first < 100 * MIDDLE_CELLS && some.length < MIDDLE_CELLS; first += MIDDLE_CELLS) {
    const places = new Int32Array(MIDDLE_CELLS).map((_, step) => {
      const pick = (items: Int32Array, pace: number) =>
        items[Math.floor((((first + step) * pace) % 1) * items.length)];
      return pick(tall, 0.7548777) * cells.columns + pick(wide, 0.5698403);
    });
    some.push(...entriesAt(cells, places).filter((value) => !Number.isNaN(value)));
  }
  return median(Float64Array.from(some.slice(0, MIDDLE_CELLS))) || 0;
}

function listedPoints(lists: Lists, partitions: Axes<Partition>): Points {
  const { starts, values } = byBlock(lists, partitions);
  const counts = new Float64Array(values.length);
  const [low, high] = extentOf(values);
  // Equal values become one point.
  for (let block = 0, kept = 0, from = 0; block + 1 < starts.length; block++) {
    const first = kept;
    for (const value of values.subarray(from, starts[block + 1]).sort()) {
      if (kept === first || values[kept - 1] !== value) values[kept++] = value;
      counts[kept - 1]++;
    }
    [from, starts[block + 1]] = [starts[block + 1], kept];
  }
  return { starts, values, counts, range: high - low, isExact: true };
}

export function gatherPoints(cells: Cells, partitions: Axes<Partition>, tau: number): Points {
  const lists = observedLists(cells);
  if (lists) return listedPoints(lists, partitions);
  const { columns } = cells;
  const isExact = holdsDoubles(cells);
  const [tall, wide] = [groupMembers(partitions.rows), groupMembers(partitions.columns)];
  const blocks = tall.length * wide.length;
  const most = isExact ? sizeOf(cells) : clamp(Math.floor(BINS.inAll / blocks), BINS.least, BINS.most);
  const starts = new Int32Array(blocks + 1);
  /** NaN for a block that keeps its cells. */
  const middles = new Float64Array(blocks);
  for (let block = 0; block < blocks; block++) {
    const [down, across] = [tall[Math.floor(block / wide.length)], wide[block % wide.length]];
    const size = down.length * across.length;
    starts[block + 1] = starts[block] + Math.min(size, most);
    middles[block] = size > most ? middleOf(cells, down, across) : Number.NaN;
  }
  const [values, counts] = [new Float64Array(starts[blocks]), new Float64Array(starts[blocks])];
  const ends = starts.slice();
  const labels = partitions.columns.labels;
  const half = (most - 1) / 2;
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (const [data, firstRow] of slabsOf(cells)) {
    for (let row = firstRow, at = 0; at < data.length; row++) {
      const first = partitions.rows.labels[row] * wide.length;
      for (let column = 0; column < columns; column++) {
        const value = data[at++];
        if (Number.isNaN(value)) continue;
        if (value < low) low = value;
        if (value > high) high = value;
        const block = first + labels[column];
        const offset = value - middles[block];
        const slot = Number.isNaN(offset)
          ? ends[block]++
          : starts[block] + ((half + (half * offset) / (2 * tau + Math.abs(offset))) | 0);
        values[slot] += value;
        counts[slot]++;
      }
    }
  }
  // Empty places are closed up.
  for (let block = 0, kept = 0, from = 0; block < blocks; block++) {
    const first = kept;
    for (const end = starts[block + 1]; from < end; from++) {
      if (counts[from] === 0) continue;
      values[kept] = values[from] / counts[from];
      counts[kept++] = counts[from];
    }
    if (ends[block] > first && Number.isNaN(middles[block])) values.subarray(first, kept).sort();
    starts[block + 1] = kept;
  }
  return { starts, values, counts, range: high - low, isExact };
}

/** Undefined where the blocks are too small for their bins, or the cells so close that their exact range matters. */
export async function binPoints(
  sketch: Sketch,
  cells: Cells,
  partitions: Axes<Partition>,
  tau: number,
): Promise<Points | undefined> {
  const blocks = partitions.rows.count * partitions.columns.count;
  const size = Math.min(
    BINS.most,
    Math.floor(Math.min(BINS.onBackend, sizeOf(cells) / CELLS_PER_BIN) / blocks),
  );
  if (size < BINS.most / 2) return undefined;
  const { rows: tall, columns: wide } = perAxis((axis) => groupMembers(partitions[axis]));
  const middles = Float32Array.from(
    tall.flatMap((down) => wide.map((across) => middleOf(cells, down, across))),
  );
  const [counts, values] = await sketch.bin({ partitions, middles, size, width: 2 * tau });
  const starts = new Int32Array(blocks + 1);
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let block = 0, kept = 0, from = 0; block < blocks; block++) {
    for (let bin = 0; bin < size; bin++, from++) {
      if (counts[from] === 0) continue;
      const squashed = (2 * (bin + values[from] / counts[from] / BIN_STEPS)) / (size - 1) - 1;
      const value =
        middles[block] + (2 * tau * squashed) / Math.max(1 - Math.abs(squashed), 1 / (size * BIN_STEPS));
      [low, high] = [Math.min(low, value), Math.max(high, value)];
      values[kept] = value;
      counts[kept++] = counts[from];
    }
    starts[block + 1] = kept;
  }
  return high - low > 2.1 * tau ? { starts, values, counts, range: high - low, isExact: false } : undefined;
}

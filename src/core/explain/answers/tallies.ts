import type { Axes } from '../../base/axes';
import { forEachRow } from '../../math/lazy';
import type { Partition } from '../../math/partition';
import type { Lines } from './board';

/** A row for each item, and a column for each of the other axis's clusters. Missing cells are left out. */
export interface Tallies {
  width: number;
  counts: Float64Array;
  sums: Float64Array;
  squares: Float64Array;
}

function emptyTallies(items: number, width: number): Tallies {
  const [counts, sums, squares] = [0, 0, 0].map(() => new Float64Array(items * width));
  return { width, counts, sums, squares };
}

/** Adds each of a line's cells at `first`, plus the offset of its place. */
function addLine(
  { counts, sums, squares }: Tallies,
  data: Lines['data'],
  start: number,
  first: number,
  offsets: Int32Array,
): void {
  for (let other = 0; other < offsets.length; other++) {
    const value = data[start + other];
    if (Number.isNaN(value)) continue;
    const slot = first + offsets[other];
    counts[slot]++;
    sums[slot] += value;
    squares[slot] += value * value;
  }
}

export function talliesOf(lines: Lines, { labels, count }: Partition): Tallies {
  const tallies = emptyTallies(lines.rows, count);
  forEachRow(lines, (data, start, item) => addLine(tallies, data, start, item * count, labels));
  return tallies;
}

/** Those of the rows and of the columns, in one pass. */
export function bothTallies(cells: Lines, { rows, columns }: Axes<Partition>): Axes<Tallies> {
  const tallies = {
    rows: emptyTallies(cells.rows, columns.count),
    columns: emptyTallies(cells.columns, rows.count),
  };
  const offsets = columns.labels.map((_, column) => column * rows.count);
  forEachRow(cells, (data, start, row) => {
    addLine(tallies.rows, data, start, row * columns.count, columns.labels);
    addLine(tallies.columns, data, start, rows.labels[row], offsets);
  });
  return tallies;
}

/** The same with a row for each cluster of items. */
export function pooled({ width, ...parts }: Tallies, { labels, count }: Partition): Tallies {
  const pool = (values: Float64Array) => {
    const totals = new Float64Array(count * width);
    for (let item = 0, at = 0; item < labels.length; item++)
      for (let group = 0; group < width; group++) totals[labels[item] * width + group] += values[at++];
    return totals;
  };
  return { width, counts: pool(parts.counts), sums: pool(parts.sums), squares: pool(parts.squares) };
}

/** The squares about each entry's mean, and their degrees of freedom. */
export function scatterOf({ counts, sums, squares }: Tallies): [squares: number, freedom: number] {
  let [total, freedom] = [0, 0];
  for (let at = 0; at < counts.length; at++) {
    if (counts[at] === 0) continue;
    total += Math.max(0, squares[at] - sums[at] ** 2 / counts[at]);
    freedom += counts[at] - 1;
  }
  return [total, freedom];
}

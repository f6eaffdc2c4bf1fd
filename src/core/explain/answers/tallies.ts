import type { Partition } from '../../math/partition';
import type { Lines } from './board';

/** A row for each item, and a column for each of the other axis's clusters. Missing cells are left out. */
export interface Tallies {
  width: number;
  counts: Float64Array;
  sums: Float64Array;
  squares: Float64Array;
}

export function talliesOf({ data, rows, columns }: Lines, { labels, count: width }: Partition): Tallies {
  const [counts, sums, squares] = [0, 0, 0].map(() => new Float64Array(rows * width));
  for (let item = 0, at = 0; item < rows; item++) {
    for (let other = 0; other < columns; other++, at++) {
      const value = data[at];
      if (Number.isNaN(value)) continue;
      const slot = item * width + labels[other];
      counts[slot]++;
      sums[slot] += value;
      squares[slot] += value * value;
    }
  }
  return { width, counts, sums, squares };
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

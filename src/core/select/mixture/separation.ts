// Whether clusters have a gap between them, or are slices of one cloud.

import type { Matrix } from '../../base/types';
import { dot } from '../../math/dense';
import { centroids, groupMembers, type Partition } from '../../math/partition';
import { mean } from '../../math/robust';

/**
 * Where a cluster's points lie on the line from the other centre to their own, measured from its middle. Each is
 * left out of its own centre, or with few points in many dimensions any two halves would seem far apart.
 */
function margins(
  { data, columns }: Matrix,
  members: Int32Array,
  own: Float64Array,
  other: Float64Array,
): number[] {
  const line = new Float64Array(columns);
  const offset = new Float64Array(columns);
  return Array.from(members, (item) => {
    for (let k = 0; k < columns; k++) {
      const value = data[item * columns + k];
      const center = own[k] + (own[k] - value) / Math.max(1, members.length - 1);
      line[k] = center - other[k];
      offset[k] = value - (center + other[k]) / 2;
    }
    return dot(offset, 0, line, 0, columns) / Math.sqrt(dot(line, 0, line, 0, columns)) || 0;
  });
}

/**
 * How many clusters of at most `mostItems` lie at least `gap` standard deviations from every other, along the line
 * that joins them.
 */
export function countIsolated(points: Matrix, partition: Partition, mostItems: number, gap: number): number {
  const members = groupMembers(partition);
  const { data, columns } = centroids(points, partition);
  const center = (cluster: number) => data.subarray(cluster * columns, (cluster + 1) * columns);
  const separation = (a: number, b: number) => {
    const sides = [
      margins(points, members[a], center(a), center(b)),
      margins(points, members[b], center(b), center(a)),
    ];
    const middles = sides.map(mean);
    const squares = sides.flatMap((side, at) => side.map((place) => (place - middles[at]) ** 2));
    return (
      (middles[0] + middles[1]) /
      Math.sqrt(Math.max(1, (mean(squares) * squares.length) / Math.max(1, squares.length - 2)))
    );
  };
  return members.filter(
    ({ length }, a) => length <= mostItems && members.every((_, b) => a === b || separation(a, b) >= gap),
  ).length;
}

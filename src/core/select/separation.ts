// Whether clusters have gaps between them, or are slices of one cloud.
import type { Matrix } from '../base/types';
import { squaredDistance } from '../math/dense';
import { centroids, groupSizes, type Partition } from '../math/partition';
import { indices } from '../math/random';

/** Keeps the separation of exact copies finite. The points are in units of the noise. */
const LEAST_VARIANCE = 1e-6;

/** Each cluster's distance to the nearest other, in standard deviations along the line that joins them. */
export function separations(points: Matrix, partition: Partition): Float64Array {
  const { data, rows, columns } = points;
  const { labels, count } = partition;
  const centers = centroids(points, partition).data;
  const sizes = groupSizes(partition);
  const apart = new Float64Array(count * count).map((_, at) =>
    squaredDistance(centers, Math.floor(at / count) * columns, centers, (at % count) * columns, columns),
  );
  // Where each cluster's items lie on the line from each other centre, measured from its middle.
  const [sums, squares] = [new Float64Array(count * count), new Float64Array(count * count)];
  let within = 0;
  for (let item = 0; item < rows; item++) {
    const own = labels[item];
    const toOwn = squaredDistance(data, item * columns, centers, own * columns, columns);
    // An item is left out of its own centre, or with few in many dimensions any two halves would seem far apart.
    const back = 1 / Math.max(1, sizes[own] - 1);
    within += toOwn;
    for (let other = 0, at = own * count; other < count; other++, at++) {
      const toOther = squaredDistance(data, item * columns, centers, other * columns, columns);
      const squaredLine = apart[at] + back * back * toOwn - back * (toOther - toOwn - apart[at]);
      const place = squaredLine > 0 ? (toOther - (1 + back) ** 2 * toOwn) / (2 * Math.sqrt(squaredLine)) : 0;
      sums[at] += place;
      squares[at] += place * place;
    }
  }
  // A few items can line up by chance, so no direction counts as narrower than the average one.
  const leastVariance = Math.max(LEAST_VARIANCE, within / columns / Math.max(1, rows - count));
  const between = (a: number, b: number) => {
    const [ab, ba] = [a * count + b, b * count + a];
    const spread = squares[ab] - sums[ab] ** 2 / sizes[a] + squares[ba] - sums[ba] ** 2 / sizes[b];
    const variance = Math.max(leastVariance, spread / Math.max(1, sizes[a] + sizes[b] - 2));
    return (sums[ab] / sizes[a] + sums[ba] / sizes[b]) / Math.sqrt(variance);
  };
  return Float64Array.from(sizes, (_, a) =>
    indices(count).reduce(
      (least, b) => (a === b ? least : Math.min(least, between(a, b))),
      Number.POSITIVE_INFINITY,
    ),
  );
}

/** The geometric mean over the items, so that a far cluster cannot hide many near ones. Null for one cluster. */
export function typicalSeparation(each: ArrayLike<number>, labels: Int32Array): number | null {
  if (labels.every((label) => label === labels[0])) return null;
  return Math.exp(labels.reduce((sum, label) => sum + Math.log(Math.max(1, each[label])), 0) / labels.length);
}

// The clusters of the axis that leads: the groups on its path, with no item moved.

import type { AxisName } from '../base/axes';
import { pickRows } from '../math/dense';
import type { Graph } from '../math/graph';
import { nearestCenters } from '../math/kernels';
import { centroids, oneGroup, type Partition, sumOfSquares } from '../math/partition';
import { contrastsOf } from '../pilot/contrasts';
import type { Observations } from '../pilot/observations';
import { chooseCount } from './count';
import { cutsOf, type PathSource } from './cuts';
import type { Division } from './division';

const FOLLOWED_ITEMS = 1600;
/** As shares of the signal: for each cluster, and for cutting every link of the graph. */
const PRICES = { cluster: 0.04, links: 0.4 };
/** Times the least size of a cluster, for the cuts that are tried at a given count. */
const SIZE_FACTORS = [1, 2, 4];

/** The share of the weight that lies between clusters. */
function cutShare({ from, to, weights }: Graph, { labels }: Partition): number {
  let [cut, total] = [0, 0];
  for (let edge = 0; edge < weights.length; edge++) {
    total += weights[edge];
    if (labels[from[edge]] !== labels[to[edge]]) cut += weights[edge];
  }
  return cut / total || 0;
}

/** Never one cluster, unless there is one item: whether the clusters have gaps is for their separation to say. */
export async function divideSamples(
  observations: Observations,
  axis: AxisName,
  source: PathSource,
): Promise<Division> {
  const contrasts = await contrastsOf(observations, axis);
  const cuts = await cutsOf(contrasts.points, source, FOLLOWED_ITEMS);
  const { all, items, points, graph, least, at } = cuts;
  const toAll = (partition: Partition): Partition => {
    const labels = nearestCenters(all, centroids(points, partition));
    items.forEach((item, slot) => {
      labels[item] = partition.labels[slot];
    });
    return { labels, count: partition.count };
  };
  const signal = pickRows(contrasts.signal, items);
  const total = sumOfSquares(signal, oneGroup(items.length));
  // Among few items any cut explains much, so the sums are taken over their degrees of freedom.
  const explained = (cut: Partition) =>
    1 - (sumOfSquares(signal, cut) * (items.length - 1)) / (total * (items.length - cut.count)) || 0;
  const parting = (cut: Partition) => PRICES.links * cutShare(graph, cut);
  const { partition, separation, tried } = chooseCount({
    points,
    fewest: Math.min(2, items.length),
    most: items.length / 2,
    least: Math.max(2, least),
    price: PRICES.cluster,
    at,
    explained,
    parting,
  });
  // With a count given, a pair of strays could take the place of a large cluster.
  const bestAt = (count: number): Partition =>
    SIZE_FACTORS.map((factor) => at(count, factor * least)).reduce((best, cut) =>
      explained(cut) - parting(cut) > explained(best) - parting(best) ? cut : best,
    );
  return {
    cuts,
    partition: toAll(partition),
    criterion: 'spread',
    counts: tried.map(({ count, worth }) => ({ count, value: worth })),
    separation,
    withCount: (count) => toAll(bestAt(count)),
  };
}

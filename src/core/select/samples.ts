// The clusters of the axis that leads: the groups on its path, with no item moved.
import type { AxisName } from '../base/axes';
import { nearestCenters } from '../math/kernels';
import { centroids, oneGroup, type Partition, sumOfSquares } from '../math/partition';
import { contrastsOf } from '../pilot/contrasts';
import type { Subject } from '../pilot/subject';
import { chooseCount, PRICE } from './count';
import { cutsOf, type Follower } from './cuts';
import type { Division } from './division';

/** More samples than this can show finer clusters, so the price falls as the root of their number. */
const MANY_SAMPLES = 150;

/** Never one cluster, unless there is one item: whether the clusters have gaps is for their separation to say. */
export async function divideSamples(subject: Subject, axis: AxisName, follower: Follower): Promise<Division> {
  const cuts = await cutsOf(await contrastsOf(subject, axis), follower);
  const { all, items, points } = cuts;
  const toAll = (partition: Partition): Partition => {
    const labels = nearestCenters(all, centroids(points, partition));
    items.forEach((item, at) => {
      labels[item] = partition.labels[at];
    });
    return { labels, count: partition.count };
  };
  const total = sumOfSquares(points, oneGroup(items.length));
  const chosen = chooseCount({
    points,
    fewest: Math.min(2, items.length),
    most: items.length / 2,
    price: PRICE * Math.min(1, Math.sqrt(MANY_SAMPLES / items.length)),
    at: cuts.at,
    explained: (partition) => 1 - sumOfSquares(points, partition) / total || 0,
  });
  return {
    ...chosen,
    cuts,
    partition: toAll(chosen.partition),
    criterion: 'spread',
    withCount: (count) => toAll(cuts.at(count)),
  };
}

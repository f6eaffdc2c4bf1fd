// The clusters of the axis that follows: groups of items that differ alike between the leading axis's clusters.
import type { Matrix } from '../base/types';
import { nearestCenters, polish } from '../math/kernels';
import { centroids, groupSizes, oneGroup, type Partition, toPartition } from '../math/partition';
import { mean } from '../math/robust';
import { spreadSample } from '../normalize/order';
import { chooseCount, PRICE } from './count';
import { cutsOf, type Follower } from './cuts';
import type { Division } from './division';
import type { Profiles } from './profiles';
import { pickResponses, type Responses, responsesOf, withCappedLengths } from './responses';

const K = (globalThis as any).K ?? {};
const FOLLOWED_ITEMS = 600;
/** Enough items for the rarest markers. */
const JUDGED_ITEMS = 5000;

/** Flat items are put at one point, so that no group is spent on their noise. */
const flattened = ({ points, isFlat }: Responses): Matrix =>
  K.noflat
    ? points
    : {
        ...points,
        data: points.data.map((value, at) => (isFlat[Math.floor(at / points.columns)] ? 0 : value)),
      };

/**
 * Each item's likeliest group of `partition`. The noisier an item, the more it leans to the larger groups, by half of
 * what Bayes's rule asks, since real groups are wider than their noise.
 */
function likeliest(items: Responses, known: Responses, partition: Partition): Partition {
  const centers = centroids(known.points, partition, known.weights);
  const rarities = Float64Array.from(groupSizes(partition), (size) => (K.nolean ? 0 : -Math.log(size)));
  return toPartition(nearestCenters(items.points, centers, { points: items.variances, centers: rarities }));
}

/**
 * Of the variation in each cluster's contrast that is not noise, the share between groups: the mean over the
 * clusters.
 */
function explainedShare({ points, weights, chances }: Responses, partition: Partition): number {
  const { data, rows, columns } = points;
  const centers = centroids(points, partition, weights).data;
  const overall = centroids(points, oneGroup(rows), weights).data;
  const mass = weights.reduce((a, b) => a + b);
  return mean(
    chances.map((each, k) => {
      let total = 0;
      let left = 0;
      for (let item = 0, at = k; item < rows; item++, at += columns) {
        total += weights[item] * (data[at] - overall[k]) ** 2;
        left += weights[item] * (data[at] - centers[partition.labels[item] * columns + k]) ** 2;
      }
      const chance = each * mass;
      return 1 - Math.max(0, left - chance) / Math.max(total - chance, chance);
    }),
  );
}

export async function divideFeatures(
  profiles: Profiles,
  isLevelled: boolean,
  gains: Float64Array | undefined,
  follower: Follower,
): Promise<Division> {
  const all = K.nocap
    ? responsesOf(profiles, isLevelled, gains)
    : withCappedLengths(responsesOf(profiles, isLevelled, gains));
  const cuts = await cutsOf(flattened(all), follower, K.followed ?? FOLLOWED_ITEMS);
  const judged = pickResponses(all, spreadSample(follower.order, JUDGED_ITEMS));
  const cloud = { points: flattened(judged), weights: judged.weights, least: 1 };
  const at = (count: number): Partition => {
    let partition = polish(
      cloud,
      toPartition(nearestCenters(cloud.points, centroids(cuts.points, cuts.at(count)))),
    );
    for (let round = 0; round < (K.rounds ?? 2); round++) partition = likeliest(judged, judged, partition);
    return partition;
  };
  const clusters = profiles.sizes.length;
  const chosen = chooseCount({
    points: judged.points,
    fewest: 1,
    most: judged.points.rows / 2 + 1,
    price: (K.fprice ?? PRICE) / clusters,
    at,
    explained: (partition) => explainedShare(judged, partition),
  });
  return {
    ...chosen,
    cuts,
    partition: likeliest(all, judged, chosen.partition),
    criterion: 'explained',
    withCount: (count) => likeliest(all, judged, at(count)),
  };
}

// The clusters of the axis that follows: groups of items that differ alike between the leading axis's clusters.
import type { Matrix } from '../base/types';
import { nearestCenters, polish } from '../math/kernels';
import {
  centroids,
  groupSizes,
  largestSize,
  leastSize,
  oneGroup,
  type Partition,
  restrict,
  toPartition,
} from '../math/partition';
import { indices } from '../math/random';
import { mean, quantile } from '../math/robust';
import { spreadSample } from '../normalize/order';
import { chooseCount } from './count';
import { cutsOf, type PathSource } from './cuts';
import type { Division } from './division';
import type { Profiles } from './profiles';
import { pickResponses, type Responses, responsesOf } from './responses';

const FOLLOWED_ITEMS = 400;
/** Enough items for the rarest markers. */
const JUDGED_ITEMS = 5000;
/** As shares of one cluster's contrast: for each group, and for parting all of every cluster's strongest markers. */
const PRICES = { group: 0.05, markers: 2 };
/** The share of the items that are a cluster's strongest markers. */
const MARKER_SHARE = 0.01;

/** For each cluster, the items that rise most in it. */
function strongestMarkers({ data, rows, columns }: Matrix): Int32Array[] {
  const wanted = Math.ceil(MARKER_SHARE * rows);
  return Array.from({ length: columns }, (_, k) => {
    const rises = new Float64Array(rows).map((_, item) => data[item * columns + k]);
    const least = quantile(rises.slice(), Math.max(0, 1 - (2 * wanted) / rows));
    return indices(rows)
      .filter((item) => rises[item] >= least)
      .sort((a, b) => rises[b] - rises[a])
      .slice(0, wanted);
  });
}

/** The share of a cluster's strongest markers that are not in the group with most of them: the mean over the clusters. */
const partedShare = (markers: Int32Array[], partition: Partition): number =>
  mean(markers.map((items) => 1 - largestSize(restrict(partition, items)) / items.length));

/**
 * Each item's likeliest group of `partition`. The noisier an item, the more it leans to the larger groups, by half of
 * what Bayes's rule asks, since real groups are wider than their noise.
 */
function likeliest(items: Responses, known: Responses, partition: Partition): Partition {
  const centers = centroids(known.points, partition, known.weights);
  const rarities = Float64Array.from(groupSizes(partition), (size) => -Math.log(size));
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
  source: PathSource,
): Promise<Division> {
  const all = responsesOf(profiles, isLevelled, gains);
  const cuts = await cutsOf(all.points, source, FOLLOWED_ITEMS);
  const judged = pickResponses(all, spreadSample(source.order, JUDGED_ITEMS));
  const markers = strongestMarkers(judged.points);
  const cloud = { points: judged.points, weights: judged.weights, least: 1 };
  // A path's slices of a cloud are uneven, so single items are then moved.
  const at = (count: number): Partition =>
    polish(cloud, toPartition(nearestCenters(cloud.points, centroids(cuts.points, cuts.at(count)))));
  const clusters = profiles.sizes.length;
  const { partition, separation, tried } = chooseCount({
    points: judged.points,
    fewest: 1,
    most: cuts.items.length,
    least: leastSize(judged.points.rows),
    price: PRICES.group / clusters,
    at,
    explained: (cut) => explainedShare(judged, cut),
    parting: (cut) => (PRICES.markers / clusters) * partedShare(markers, cut),
  });
  return {
    cuts,
    partition: likeliest(all, judged, partition),
    criterion: 'explained',
    counts: tried.map(({ count, share }) => ({ count, value: share })),
    separation,
    withCount: (count) => likeliest(all, judged, at(count)),
  };
}

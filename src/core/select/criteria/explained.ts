// An axis without gaps: the fewest groups that explain the other axis's clusters.
import type { Matrix } from '../../base/types';
import { nearestCenters, polish } from '../../math/kernels';
import {
  centroids,
  groupSizes,
  largestSize,
  oneGroup,
  type Partition,
  restrict,
  toPartition,
} from '../../math/partition';
import { indices } from '../../math/random';
import { mean, quantile } from '../../math/robust';
import { spreadSample } from '../../normalize/order';
import { search } from '../candidates/k-means';
import { WardTree } from '../candidates/ward';
import { type Division, MOST_ITEMS } from '../division';
import type { Profiles } from '../profiles';
import { pickResponses, type Responses, responsesOf, withCappedLengths } from '../responses';
import { separations, typicalSeparation } from '../separation';

/** What a further group must add, as a share of one cluster's contrast. */
const LEAST_GAIN = 0.05;
/** As a share of that. */
const NEAR_TIE = 0.5;
/**
 * The share of the items that are a cluster's strongest markers, and what keeping them together is worth on
 * that scale.
 */
const MARKER_SHARE = 0.01;
const MARKERS_WORTH = 1.5;
/** How much less than the groups a cut at gaps may explain, and still stand. */
const MOST_SHORTFALL = 0.05;
/** Counts tried beyond the best so far. */
const PATIENCE = 3;
/** Enough items for the rarest markers. The search starts on fewer. */
const JUDGED_ITEMS = 5000;
const ROUNDS = 3;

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

/** The share of a cluster's strongest markers that are in one group: the mean over the clusters. */
const togetherness = (markers: Int32Array[], partition: Partition): number =>
  mean(markers.map((items) => largestSize(restrict(partition, items)) / items.length));

/** Flat items are put at one point, so that no search spends a group on their noise. */
function toCloud({ points, weights, isFlat }: Responses) {
  const data = points.data.map((value, at) => (isFlat[Math.floor(at / points.columns)] ? 0 : value));
  return { points: { ...points, data }, weights, least: 1 };
}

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

/** `gaps` is the axis's cut at its own gaps, if it has any. That stands unless it leaves much unexplained. */
export function byExplained(
  profiles: Profiles,
  order: Int32Array,
  gains?: Float64Array,
  gaps?: Division,
): Division {
  const { sizes } = profiles;
  const all = responsesOf(profiles, gains);
  const picked = spreadSample(order, JUDGED_ITEMS);
  const sampled = pickResponses(all, picked);
  const markers = strongestMarkers(sampled.points);
  const judged = withCappedLengths(sampled);
  const wide = toCloud(judged);
  const narrow = toCloud(pickResponses(judged, spreadSample(indices(picked.length), MOST_ITEMS)));
  const tree = new WardTree(narrow.points, narrow.weights);
  const searched = (count: number): Partition => {
    const centers = centroids(narrow.points, search(narrow, tree.cut(count)), narrow.weights);
    return polish(wide, toPartition(nearestCenters(wide.points, centers)));
  };
  const settled = (start: Partition): Partition => {
    let partition = start;
    for (let round = 1; round < ROUNDS; round++) partition = likeliest(judged, judged, partition);
    return partition;
  };

  const counts: Division['counts'] = [];
  let best = { partition: oneGroup(picked.length), value: 0, worth: Number.NEGATIVE_INFINITY, count: 0 };
  const most = Math.min(3 * sizes.length + 3, picked.length);
  for (let count = 1; count <= Math.min(most, best.count + PATIENCE); count++) {
    const partition = settled(searched(count));
    const value = explainedShare(judged, partition);
    counts.push({ count, value });
    const worth =
      value +
      (MARKERS_WORTH * togetherness(markers, partition) - LEAST_GAIN * partition.count) / sizes.length;
    // Searches at neighbouring counts differ by chance too, so a near tie goes to the fewer groups.
    if (worth > best.worth + (NEAR_TIE * LEAST_GAIN) / sizes.length)
      best = { partition, value, worth, count };
  }
  if (gaps && explainedShare(judged, restrict(gaps.partition, picked)) >= best.value - MOST_SHORTFALL)
    return gaps;
  return {
    partition: likeliest(all, sampled, best.partition),
    criterion: 'explained',
    counts,
    separation: typicalSeparation(separations(judged.points, best.partition), best.partition.labels),
    withCount(count) {
      const start = searched(count);
      const found = likeliest(all, sampled, settled(start));
      // Groups that the data does not support fade out as items lean to larger ones.
      return found.count === count
        ? found
        : toPartition(nearestCenters(toCloud(all).points, centroids(wide.points, start, wide.weights)));
    },
  };
}

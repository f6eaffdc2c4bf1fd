// The clusters of the axis that follows: groups of items that differ alike between the leading axis's clusters.
import { cross, least, range, sum } from 'd3-array';
import type { Matrix } from '../base/types';
import { squaredDistance } from '../math/dense';
import { nearestCenters, polish } from '../math/kernels';
import {
  centroids,
  groupSizes,
  largestSize,
  oneGroup,
  type Partition,
  restrict,
  toPartition,
} from '../math/partition';
import { mean } from '../math/robust';
import { orderBy } from '../math/sort';
import { spreadSample } from '../normalize/order';
import {
  ENOUGH,
  FEATURE_PRICES,
  FOLLOWED_FEATURES,
  JUDGED_FEATURES,
  MARKER_SHARE,
  MOST_CLUSTERS,
} from './constants';
import { searchCounts } from './count';
import { cutsOf, type PathSource } from './cuts';
import { better, type Division } from './division';
import { gapsIn, islandsOf, keptApart, terrainOf } from './islands';
import { pickResponses, type Responses } from './responses';
import type { Tight } from './tight';

/** For each cluster, the items that rise most in it, or those that fall most if they go further. */
function strongestMarkers({ data, rows, columns }: Matrix): Int32Array[] {
  const wanted = Math.ceil(MARKER_SHARE * rows);
  return Array.from({ length: columns }, (_, k) => {
    const changes = new Float64Array(rows).map((_, item) => data[item * columns + k]);
    const rising = orderBy(changes);
    const [falls, rises] = [rising.subarray(0, wanted), rising.subarray(-wanted)];
    return sum([...falls, ...rises], (item) => changes[item]) < 0 ? falls : rises;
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

/** With the two groups as one whose joining adds least to the sum of squares. */
function nearestJoined({ points, weights }: Responses, partition: Partition): Partition {
  const { data, columns } = centroids(points, partition, weights);
  const sizes = groupSizes(partition);
  const groups = range(partition.count);
  const [kept, joined] = least(
    cross(groups, groups).filter(([a, b]) => a < b),
    ([a, b]) =>
      squaredDistance(data, a * columns, data, b * columns, columns) / (1 / sizes[a] + 1 / sizes[b]),
  ) ?? [0, 0];
  return toPartition(partition.labels.map((label) => (label === joined ? kept : label)));
}

async function sliceFeatures(all: Responses, source: PathSource): Promise<Division> {
  const cuts = await cutsOf(all.points, source, FOLLOWED_FEATURES);
  const terrain = terrainOf(cuts, mean(all.variances), Math.max(2, cuts.least));
  const picked = spreadSample(source.order, JUDGED_FEATURES);
  const judged = pickResponses(all, picked);
  const markers = strongestMarkers(judged.points);
  const cloud = { points: judged.points, weights: judged.weights, least: 1 };
  // A path's slices of a cloud are uneven, so single items are then moved.
  const moved = (cut: Partition): Partition =>
    polish(cloud, toPartition(nearestCenters(cloud.points, centroids(cuts.points, cut))));
  const clusters = all.points.columns;
  const islands = restrict(islandsOf(terrain, cuts.all), cuts.items);
  const priceOf = ({ count }: Partition) =>
    (FEATURE_PRICES.group / clusters) * Math.max(0, count - islands.count);
  const judge = (cut: Partition) => {
    const share = explainedShare(judged, cut);
    const parted = (FEATURE_PRICES.markers / clusters) * partedShare(markers, cut);
    return { cut, share, worth: Math.min(share, ENOUGH) - priceOf(cut) - parted };
  };
  const { best: found, tried } = searchCounts(
    // The path's groups of real size, but at least one that rises and one that falls for each cluster, and a flat one.
    Math.min(MOST_CLUSTERS, cuts.items.length, Math.max(cuts.finest(cuts.least).count, 2 * clusters + 1)),
    (count) => judge(moved(keptApart(islands, cuts.at(count), cuts.points))),
    (last, best) => last.cut.count <= 2 * best.cut.count && ENOUGH - priceOf(last.cut) > best.worth,
  );
  // A path can halve a large group before it parts a small one, and no move of single items undoes that.
  let best = found;
  while (best.cut.count > islands.count) {
    const next = judge(polish(cloud, nearestJoined(judged, best.cut)));
    if (next.worth <= best.worth) break;
    best = next;
  }
  const partition = likeliest(all, judged, best.cut);
  const shares = new Map([...tried, best].map(({ cut, share }) => [cut.count, share]));
  // The curve starts at one group, though islands rule that out as a candidate.
  shares.set(1, explainedShare(judged, oneGroup(judged.points.rows)));
  return {
    cuts,
    terrain,
    partition,
    worth: best.worth,
    criterion: 'explained',
    counts: [...shares].map(([count, value]) => ({ count, value })).sort((a, b) => a.count - b.count),
    separation: gapsIn(terrain, partition).separation(),
    withCount: (count) => likeliest(all, judged, moved(cuts.at(count))),
  };
}

export function divideFeatures(
  responses: () => Promise<Responses>,
  clusters: number,
  source: PathSource,
  tight?: Tight,
): Promise<Division> {
  const rival = tight && {
    ...tight,
    worth: 1 - (FEATURE_PRICES.group / clusters) * (tight.partition.count - tight.parted.count),
  };
  return better(rival, async () => sliceFeatures(await responses(), source));
}

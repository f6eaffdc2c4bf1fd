// An axis without gaps: the fewest groups that explain the other axis's clusters.
import type { Matrix } from '../../base/types';
import { dot, pickRows, squaredDistance } from '../../math/dense';
import { centroids, groupSizes, oneGroup, type Partition, restrict, toPartition } from '../../math/partition';
import { indices } from '../../math/random';
import { mean } from '../../math/robust';
import { spreadSample } from '../../normalize/order';
import { nearestCenters, polish, search } from '../candidates/k-means';
import { WardTree } from '../candidates/ward';
import { type Division, MOST_ITEMS } from '../division';
import type { Profiles } from '../profiles';
import { separations, typicalSeparation } from '../separation';

/** What a further group must add, as a share of one cluster's contrast. */
const LEAST_GAIN = 0.05;
const MOST_SHORTFALL = 0.05;
/** Counts tried beyond the best so far. */
const PATIENCE = 3;
/** A cluster's mean counts by this power of its size. At ½ each cell would count alike, and a small cluster's markers little. */
const SIZE_POWER = 0.35;
/** The normal quantile of the test that an item is flat: nine in ten flat items pass. */
const FLAT_QUANTILE = 1.28;
/** An item's noise is pulled towards that of all cells as if by this many more. */
const PRIOR_CELLS = 4;
/** Enough items for the rarest markers. The search starts on fewer. */
const JUDGED_ITEMS = 5000;
const ROUNDS = 3;

/** Each item's profile less its own level, as a fold change where gains differ. */
interface Responses {
  points: Matrix;
  /** The variance of one of an item's cells, on that scale. */
  variances: Float64Array;
  weights: Float64Array;
  /** For each cluster, the weighted mean of what noise adds to an item's squared coordinate. */
  chances: Float64Array;
  /** 1 where a profile is no more uneven than noise would make it. */
  isFlat: Uint8Array;
}

function responsesOf(
  { filled, cells, means, squares, sizes, noise }: Profiles,
  gains?: Float64Array,
): Responses {
  const { rows, columns: width } = filled;
  const length = sizes.reduce((a, b) => a + b);
  const shares = Float64Array.from(sizes, (size) => size / length);
  const stretches = Float64Array.from(sizes, (size) => size ** SIZE_POWER);
  // Wilson and Hilferty's form of the χ² quantile.
  const spread = 2 / (9 * (width - 1));
  const flatLimit = (width - 1) * (1 - spread + FLAT_QUANTILE * Math.sqrt(spread)) ** 3;
  const data = new Float64Array(filled.data.length);
  const [variances, isFlat] = [new Float64Array(rows), new Uint8Array(rows)];
  const weights = gains ?? new Float64Array(rows).fill(1);
  const [spreads, freedoms, observed] = [0, 0, 0].map(() => new Float64Array(width));
  for (let item = 0; item < rows; item++) {
    const level = dot(filled.data, item * width, shares, 0, width);
    const gain = weights[item];
    let between = 0;
    let within = PRIOR_CELLS * noise * noise;
    let freedom = PRIOR_CELLS;
    for (let k = 0, at = item * width; k < width; k++, at++) {
      data[at] = ((filled.data[at] - level) * stretches[k]) / gain;
      between += cells.data[at] * (means.data[at] - level) ** 2;
      within += squares.data[at];
      freedom += Math.max(0, cells.data[at] - 1);
      spreads[k] += squares.data[at] / gain;
      freedoms[k] += Math.max(0, cells.data[at] - 1) * gain;
      observed[k] += cells.data[at] / rows;
    }
    variances[item] = within / freedom / gain ** 2;
    isFlat[item] = Number(between < (flatLimit * within) / freedom);
  }
  // Clusters of counts differ in their noise, and each mean's noise also enters the level.
  const ofMeans = spreads.map(
    (sum, k) => ((freedoms[k] > 0 ? sum / freedoms[k] : noise * noise) * observed[k]) / sizes[k] ** 2,
  );
  const ofLevel = ofMeans.reduce((sum, variance, k) => sum + variance * shares[k] ** 2, 0);
  const chances = ofMeans.map(
    (variance, k) => stretches[k] ** 2 * (variance * (1 - 2 * shares[k]) + ofLevel),
  );
  return { points: { data, rows, columns: width }, variances, isFlat, weights, chances };
}

const pick = ({ points, variances, weights, isFlat, chances }: Responses, picked: Int32Array): Responses => ({
  chances,
  points: pickRows(points, picked),
  variances: Float64Array.from(picked, (item) => variances[item]),
  weights: Float64Array.from(picked, (item) => weights[item]),
  isFlat: Uint8Array.from(picked, (item) => isFlat[item]),
});

/** Flat items are put at one point, so that no search spends a group on their noise. */
function toCloud({ points, weights, isFlat }: Responses) {
  const data = points.data.map((value, at) => (isFlat[Math.floor(at / points.columns)] ? 0 : value));
  return { points: { ...points, data }, weights, least: 1 };
}

/** Each item's likeliest group of `partition`. The noisier an item, the more it leans to the larger groups,
 * by half of what Bayes's rule asks, since real groups are wider than their noise. */
function likeliest(items: Responses, known: Responses, partition: Partition, sizes: Int32Array): Partition {
  const { data, rows, columns } = items.points;
  const centers = centroids(known.points, partition, known.weights).data;
  const noiseShare = mean(Float64Array.from(sizes, (size) => size ** (2 * SIZE_POWER - 1)));
  const rarities = Float64Array.from(groupSizes(partition), (size) => -noiseShare * Math.log(size));
  return toPartition(
    indices(rows).map((item) => {
      let best = 0;
      let least = Number.POSITIVE_INFINITY;
      for (let group = 0; group < partition.count; group++) {
        const cost =
          squaredDistance(data, item * columns, centers, group * columns, columns) +
          items.variances[item] * rarities[group];
        if (cost >= least) continue;
        least = cost;
        best = group;
      }
      return best;
    }),
  );
}

/** Of the variation in each cluster's contrast that is not noise, the share between groups: the mean over the clusters. */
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
  const judged = pick(all, picked);
  const wide = toCloud(judged);
  const narrow = toCloud(pick(all, spreadSample(order, MOST_ITEMS)));
  const tree = new WardTree(narrow.points, narrow.weights);
  const searched = (count: number): Partition => {
    const centers = centroids(narrow.points, search(narrow, tree.cut(count)), narrow.weights);
    return polish(wide, toPartition(nearestCenters(wide.points, centers)));
  };
  const settled = (start: Partition): Partition => {
    let partition = start;
    for (let round = 1; round < ROUNDS; round++) partition = likeliest(judged, judged, partition, sizes);
    return partition;
  };

  const counts: Division['counts'] = [];
  let best = { partition: oneGroup(picked.length), value: 0, worth: Number.NEGATIVE_INFINITY, count: 0 };
  const most = Math.min(3 * sizes.length + 3, picked.length);
  for (let count = 1; count <= Math.min(most, best.count + PATIENCE); count++) {
    const partition = settled(searched(count));
    const value = explainedShare(judged, partition);
    counts.push({ count, value });
    const worth = value - (LEAST_GAIN * partition.count) / sizes.length;
    if (worth > best.worth) best = { partition, value, worth, count };
  }
  if (gaps && explainedShare(judged, restrict(gaps.partition, picked)) >= best.value - MOST_SHORTFALL)
    return gaps;
  return {
    partition: likeliest(all, judged, best.partition, sizes),
    criterion: 'explained',
    counts,
    separation: typicalSeparation(separations(judged.points, best.partition), best.partition.labels),
    withCount(count) {
      const start = searched(count);
      const found = likeliest(all, judged, settled(start), sizes);
      // Groups that the data does not support fade out as items lean to larger ones.
      return found.count === count
        ? found
        : toPartition(nearestCenters(toCloud(all).points, centroids(wide.points, start, wide.weights)));
    },
  };
}

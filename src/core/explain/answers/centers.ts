// How near an item lies to each cluster's centre. For a member, the centre is that of the other members.

import { type AxisName, otherAxis, SINGULAR } from '../../base/axes';
import { forEachRow } from '../../math/lazy';
import { groupSizes, type Partition } from '../../math/partition';
import { indices } from '../../math/random';
import { median } from '../../math/robust';
import type { Board, Lines, Side } from './board';
import { pooled, scatterOf, type Tallies, talliesOf } from './tallies';

/** A fit at a small λ can leave thousands of groups. Only the largest are compared. */
const MOST_COMPARED = 200;

/** The clusters that answers are given for, in rising order. */
export function comparedClusters(partition: Partition): Int32Array {
  const sizes = groupSizes(partition);
  return indices(partition.count)
    .sort((a, b) => sizes[b] - sizes[a] || a - b)
    .slice(0, MOST_COMPARED)
    .sort();
}

/** A row for each item. */
export interface Nearness {
  /** For each compared cluster, the mean over the item's cells of c·(y − c/2). Higher is nearer. */
  scores: Float64Array;
  /** The share of its cells that are observed. */
  observed: Float64Array;
  profiles: Tallies;
}

export class Centers {
  readonly clusters: Int32Array;
  /** Each cluster's place among the compared ones, or −1. */
  readonly places: Int32Array;
  /** The variance of a cleaned cell about its block. */
  readonly variance: number;
  /** Each block's mean, less that of all blocks across from the same cluster. */
  readonly means: Float64Array;
  readonly own: Nearness;
  private readonly across: Side;
  /** Whether the clusters were chosen to explain the other axis's, which takes no notice of an item's level. */
  readonly isByProfile: boolean;
  /** What a cell of each of the other axis's clusters counts for. */
  private readonly weights: Float64Array;
  private readonly usualGain: number;
  private readonly origins: Float64Array;
  private readonly blocks: Tallies;
  /** Each of the other axis's items in each cluster of this one. */
  private readonly features: Tallies;
  /** How far each cluster's mean in a single feature is trusted beside its block's. */
  private readonly trust: Float64Array;
  /** For each compared cluster, what that trust adds to its block's mean in each feature. */
  private readonly details: Float32Array[];

  constructor(board: Board, axis: AxisName) {
    const [side, across] = [board.sides[axis], board.sides[otherAxis(axis)]];
    this.across = across;
    this.clusters = comparedClusters(side);
    this.places = new Int32Array(side.count).fill(-1);
    this.clusters.forEach((label, place) => {
      this.places[label] = place;
    });
    this.isByProfile =
      across.count > 1 && board.result[`${SINGULAR[axis]}Structure`]?.criterion === 'explained';
    this.weights = Float64Array.from(across.members, ({ length }) => (this.isByProfile ? length ** -0.5 : 1));
    this.usualGain = side.gains ? median(side.gains.slice()) : 1;
    this.features = board.tallies(otherAxis(axis));
    const raw = board.tallies(axis);
    const rawBlocks = pooled(raw, side);
    const overall = pooled(rawBlocks, { labels: new Int32Array(side.count), count: 1 });
    this.origins = overall.sums.map((sum, group) => sum / overall.counts[group] || 0);

    const [aboutBlocks, blockFreedom] = scatterOf(rawBlocks);
    const [aboutFeatures, featureFreedom] = scatterOf(this.features);
    this.variance = Math.max(aboutFeatures / featureFreedom || 0, 0.01 * board.noise ** 2);
    const detail = Math.max(0, aboutBlocks / blockFreedom - this.variance || 0);
    this.trust = Float64Array.from(side.members, ({ length }) =>
      this.isByProfile || length === 1 ? 0 : detail / (detail + this.variance / length),
    );
    this.details = Array.from(this.clusters, (label) => this.detailsOf(label, rawBlocks));
    const profiles = this.centered(raw, side.gains);
    this.blocks = pooled(profiles, side);
    this.means = this.blocks.sums.map((sum, block) => sum / this.blocks.counts[block] || 0);
    this.own = this.score(() => board.cleaned(axis), profiles, side.labels);
  }

  /** For new items' cleaned cells. */
  measure(lines: Lines, gains?: Float64Array): Nearness {
    return this.score(() => lines, this.centered(talliesOf(lines, this.across), gains));
  }

  /** The variance that noise alone gives the difference of two clusters' scores. */
  noiseBetween(first: number, second: number): number {
    const { across, means, clusters, details, weights } = this;
    let squares = 0;
    across.labels.forEach((group, at) => {
      const gap =
        means[clusters[first] * across.count + group] - means[clusters[second] * across.count + group];
      squares += (weights[group] * gap + (details[first][at] ?? 0) - (details[second][at] ?? 0)) ** 2;
    });
    return (this.variance * squares) / across.labels.length ** 2;
  }

  private detailsOf(label: number, blocks: Tallies): Float32Array {
    const { features, across } = this;
    if (this.trust[label] === 0) return new Float32Array(0);
    return Float32Array.from(across.labels, (group, feature) => {
      const [at, block] = [feature * features.width + label, label * across.count + group];
      return (
        this.trust[label] *
          (features.sums[at] / features.counts[at] - blocks.sums[block] / blocks.counts[block]) || 0
      );
    });
  }

  /** Takes out what all items share, and for profiles each item's own level and gain. */
  private centered(tallies: Tallies, gains?: Float64Array): Tallies {
    const [{ width, counts }, sums] = [tallies, tallies.sums.slice()];
    for (let first = 0; first < sums.length; first += width) {
      let total = 0;
      let cells = 0;
      for (let group = 0; group < width; group++) {
        sums[first + group] -= counts[first + group] * this.origins[group];
        total += sums[first + group];
        cells += counts[first + group];
      }
      for (let at = first; this.isByProfile && cells > 0 && at < first + width; at++)
        sums[at] =
          (sums[at] - (counts[at] * total) / cells) * (gains ? this.usualGain / gains[first / width] : 1);
    }
    return { ...tallies, sums };
  }

  /** `own` has the labels of the fit's own items. The cells are read only where clusters have details. */
  private score(linesOf: () => Lines, profiles: Tallies, own?: Int32Array): Nearness {
    const { clusters, means, weights, details } = this;
    const { width, counts, sums } = profiles;
    const { labels } = this.across;
    const [rows, columns] = [counts.length / width, labels.length];
    const [scores, observed] = [new Float64Array(rows * clusters.length), new Float64Array(rows)];
    const within = new Float64Array(columns);
    const isDetailed = details.some(({ length }) => length > 0);
    const scoreItem = (data: Lines['data'], start: number, item: number): void => {
      const first = item * width;
      let cells = 0;
      for (let at = first; at < first + width; at++) cells += counts[at];
      observed[item] = cells / columns;
      for (let at = 0; isDetailed && at < columns; at++) {
        const group = labels[at];
        within[at] = data[start + at] - this.origins[group] - sums[first + group] / counts[first + group];
      }
      for (let place = 0; cells > 0 && place < clusters.length; place++) {
        let score = 0;
        for (let group = 0; group < width; group++) {
          const center = means[clusters[place] * width + group];
          score += weights[group] * center * (sums[first + group] - (counts[first + group] * center) / 2);
        }
        const detail = details[place];
        for (let at = 0; at < detail.length; at++)
          if (!Number.isNaN(within[at])) score += detail[at] * (within[at] - detail[at] / 2);
        scores[item * clusters.length + place] = score / cells;
      }
      if (own && this.places[own[item]] >= 0)
        scores[item * clusters.length + this.places[own[item]]] +=
          this.ownPart(profiles, item, own[item], data, start) / (observed[item] * columns) || 0;
    };
    if (isDetailed) forEachRow(linesOf(), scoreItem);
    else for (let item = 0; item < rows; item++) scoreItem(within, 0, item);
    return { scores, observed, profiles };
  }

  /** What takes a member's own part in its cluster's centre out of its score, summed over its cells. */
  private ownPart(
    profiles: Tallies,
    item: number,
    label: number,
    data: Lines['data'],
    start: number,
  ): number {
    const { blocks, means, features, origins } = this;
    const { width, counts, sums } = profiles;
    const shifts = new Float64Array(width);
    let change = 0;
    for (let group = 0; group < width; group++) {
      const [at, block] = [item * width + group, label * width + group];
      if (counts[at] === 0) continue;
      const others = blocks.counts[block] - counts[at];
      // An item that is alone has only its noise to take out.
      if (others === 0) change -= this.weights[group] * this.variance;
      else shifts[group] = (blocks.sums[block] - sums[at]) / others - means[block];
      change += this.weights[group] * shifts[group] * sums[at];
    }
    const trust = this.trust[label];
    for (let feature = 0; trust > 0 && feature < this.across.labels.length; feature++) {
      const value = data[start + feature];
      if (Number.isNaN(value)) continue;
      const [group, at] = [this.across.labels[feature], feature * features.width + label];
      const within = value - origins[group] - sums[item * width + group] / counts[item * width + group];
      const others = features.counts[at] - 1;
      const without =
        others > 0 ? (features.sums[at] - value) / others : origins[group] + means[label * width + group];
      change += trust * (without - features.sums[at] / features.counts[at]) * within;
    }
    return change;
  }
}

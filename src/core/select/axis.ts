// One axis's clusters, chosen among the cuts of its path's tree.
import type { Pause } from '../backend/backend';
import type { Graph } from '../backend/graph';
import type { Matrix, MergeTree } from '../base/types';
import { NEIGHBORS } from '../graph/auto';
import { pickRows } from '../math/dense';
import {
  groupMembers,
  groupSizes,
  HANDFUL,
  leastSize,
  leastTightSize,
  type Partition,
  restrict,
  smallestSize,
} from '../math/partition';
import { type Random, sampleIndices } from '../math/random';
import { type AxisPath, buildTree } from '../path/tree/build';
import { adoptStrays, toPiece } from '../path/tree/pieces';
import { cutAtCount } from '../path/tree/walk';
import { climb, fitWhole, forceCount, MOST_CLUSTERS, MOST_POINTS } from './mixture/climb';
import { type Mixture, Mixtures } from './mixture/scores';
import { countIsolated } from './mixture/separation';
import { spread } from './mixture/spread';
import { modularity } from './modularity';

/** Cuts tried beyond the best so far. */
const PATIENCE = 4;
/** The spread up to which clusters count as tight, as nearly so, are worth sharpening, and might be hiding a missed split. */
const SPREAD = { tight: 2, nearlyTight: 3, promising: 4, hopeful: 30 };

const BLIND_SPLITS = 2;
/** In standard deviations. The halves of one normal cloud lie 2.7 apart, and of an even one 3.5. */
const CLEAR_GAP = 3.5;
/** Once clusters leave only this share of the spread, a pattern within them is too slight to be a cluster. */
const NEGLIGIBLE_SPREAD = 0.01;
/** How many clusters more than wanted the cuts that are merged down have. */
const FINER_CUTS = [0, 1, 3];

export interface Candidates {
  /** The cut that falls best on the graph's gaps. */
  coarse: Partition;
  /** The partition of least BIC, if its clusters are nearly tight. */
  fine?: Partition;
}

export class AxisChooser {
  readonly tree: MergeTree;
  private readonly sample: Int32Array;
  private readonly mixtures: Mixtures;

  constructor(
    private readonly path: AxisPath,
    private readonly scores: Matrix,
    private readonly graph: Graph,
    random: Random,
    private readonly pause: Pause,
  ) {
    this.tree = buildTree(path, scores);
    this.sample = sampleIndices(scores.rows, MOST_POINTS, random);
    this.mixtures = new Mixtures(pickRows(scores, this.sample), leastSize(this.sample.length));
  }

  /** The BIC of each partition on the path, with its strays joined to the nearest core. Null with no core. */
  pathScores(): (number | null)[] {
    const { points, least } = this.mixtures;
    return this.path.partitions.map((whole) => {
      const partition = restrict(whole, this.sample);
      if (
        groupSizes(partition).every((size) => size < least) ||
        (partition.count > 1 && partition.count === points.rows)
      )
        return null;
      const pieces = groupMembers(partition).map((members) => toPiece(Array.from(members), points));
      const families = adoptStrays(
        pieces.filter(({ items }) => items.length >= least),
        pieces.filter(({ items }) => items.length < least),
        points,
      );
      const labels = new Int32Array(points.rows);
      families.forEach(({ items }, label) => {
        for (const item of items) labels[item] = label;
      });
      return this.mixtures.fit({ labels, count: families.length }, 1).bic;
    });
  }

  /** `length` is the other axis's. */
  async candidates(length: number): Promise<Candidates> {
    const { points } = this.mixtures;
    // One item can be a cluster only if it is long enough to show its own noise.
    const most = points.rows <= HANDFUL && length > HANDFUL ? points.rows : Math.ceil(points.rows / 2);
    const cuts = await this.fitCuts(Math.min(MOST_CLUSTERS, most));
    const best = cuts.reduce((a, b) => (b.bic < a.bic ? b : a));
    const coarse = this.extend(this.cutAtGaps(cuts, best.partition.count));
    if (spread(points, best.partition) > SPREAD.hopeful) return { coarse };
    const fine = await climb(new Mixtures(points, leastTightSize(points.rows)), best, this.pause);
    return spread(points, fine.partition) > SPREAD.promising
      ? { coarse }
      : { coarse, fine: this.extend(fine) };
  }

  /** Whether clusters differ from their centres by little more than noise, and are not slices of one cloud. */
  isTight(partition: Partition, { coarse }: Candidates, sharpened: boolean): boolean {
    const { points } = this.mixtures;
    const sampled = restrict(partition, this.sample);
    if (spread(points, sampled) > SPREAD.tight) return false;
    // The cells can prove a split too weak for the scores and their graph. A few such splits need show no gap.
    const mayBeBlind = sharpened && spread(points, restrict(coarse, this.sample)) <= SPREAD.nearlyTight;
    if (partition.count <= coarse.count + (mayBeBlind ? BLIND_SPLITS : 0)) return true;
    return countIsolated(points, sampled, points.rows, CLEAR_GAP) > 0.6 * partition.count;
  }

  /**
   * `count` clusters. The path can leave a small outlying group to the last, so finer cuts are also merged down, as is
   * `chosen`, or split up. Of these the best is taken by the measure that counts such clusters.
   */
  async withCount(count: number, chosen: Partition, tight: boolean): Promise<Partition> {
    const { mixtures, tree } = this;
    if (count > MOST_CLUSTERS || count * mixtures.least > this.sample.length) return cutAtCount(tree, count);
    const found: { partition: Partition; quality: number }[] = [];
    for (const start of [...FINER_CUTS.map((more) => cutAtCount(tree, count + more)), chosen]) {
      const fit = await forceCount(mixtures, this.polish(restrict(start, this.sample)), count, this.pause);
      const partition = this.extend(fit);
      if (partition.count !== count || smallestSize(fit.partition) < mixtures.least) continue;
      found.push({ partition, quality: tight ? -fit.bic : modularity(this.graph, partition) });
    }
    return found.sort((a, b) => b.quality - a.quality)[0]?.partition ?? cutAtCount(tree, count);
  }

  /** The cut of best modularity up to `most` clusters, then finer ones while each frees a small cluster. */
  private cutAtGaps(cuts: Mixture[], most: number): Mixture {
    if (cuts.length === 1) return cuts[0];
    // BIC asks much of a few points in many dimensions, so two and three clusters always get a hearing.
    const qualities = cuts.slice(1, Math.max(3, most)).map((fit) => modularity(this.graph, this.extend(fit)));
    let at = 1 + Math.max(0, qualities.indexOf(Math.max(...qualities)));
    const spreadAt = (cut: number) => spread(this.mixtures.points, cuts[cut].partition);
    if (spreadAt(at) < NEGLIGIBLE_SPREAD * spreadAt(0)) return cuts[at];
    // A cluster with no more items than each has neighbours cannot show as a gap in the graph.
    const isolated = ({ partition }: Mixture) =>
      countIsolated(this.mixtures.points, partition, NEIGHBORS, CLEAR_GAP);
    while (at + 1 < cuts.length && isolated(cuts[at + 1]) > isolated(cuts[at])) at++;
    return cuts[at];
  }

  private polish(start: Partition): Mixture {
    return fitWhole(this.mixtures, start) ?? { ...this.mixtures.fit(start, 1), partition: start };
  }

  /** The tree's cuts at 1, 2, 3… clusters, each polished by its mixture, for as long as they improve. */
  private async fitCuts(most: number): Promise<Mixture[]> {
    const cuts: Mixture[] = [];

    for (let count = 1, best = 0; count <= most && count <= best + 1 + PATIENCE; count++) {
      await this.pause();
      const cut = cutAtCount(this.tree, count);
      // A cloud with one peak grows a single core on the path. It can only be divided by splitting.
      const start =
        smallestSize(cut) >= leastSize(this.scores.rows)
          ? restrict(cut, this.sample)
          : this.mixtures.splits(cuts[count - 2])[0];
      if (!start) break;
      cuts.push(this.polish(start));
      if (cuts[count - 1].bic < cuts[best].bic) best = count - 1;
    }
    return cuts;
  }

  /** From the sample to every item. */
  private extend(fit: Mixture): Partition {
    return this.sample.length === this.scores.rows ? fit.partition : fit.classify(this.scores);
  }
}

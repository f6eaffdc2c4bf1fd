// One axis's clusters, chosen among the cuts of its path's tree.
import type { Pause } from '../backend/backend';
import type { Graph } from '../graph/graph';
import { pickRows } from '../math/dense';
import {
  groupMembers,
  groupSizes,
  leastSize,
  type Partition,
  restrict,
  smallestSize,
} from '../math/partition';
import { type Random, sampleIndices } from '../math/random';
import type { Matrix, MergeTree } from '../types';
import { climb, fitWhole, forceCount } from './climb';
import { cutAtCount } from './cut-tree';
import { type Mixture, Mixtures } from './mixture';
import { modularity } from './modularity';
import { adoptStrays, toPiece } from './pieces';
import { spread } from './spread';
import { type AxisPath, buildTree } from './tree';

/** More points than this would only find finer slices of real data, at more cost. */
export const MOST_POINTS = 1000;
export const MOST_CLUSTERS = 50;
/** Cuts tried beyond the best so far. */
const PATIENCE = 4;
/** The spread up to which clusters count as tight, and up to which a missed split might explain the rest. */
const TIGHT_SPREAD = 2;
const HOPEFUL_SPREAD = 30;

export interface Choice {
  partition: Partition;
  /** Whether clusters differ from their centres by little more than noise, as in a true checkerboard. */
  tight: boolean;
}

/** Tight clusters stand out from noise even when they are rare. */
export const leastTightSize = (items: number): number =>
  Math.min(leastSize(items), Math.max(2, Math.ceil(0.004 * items)));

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

  /** Tight clusters are counted by BIC. Looser ones, which BIC would slice finely, by the gaps in the graph. */
  async choose(hasSignal: boolean): Promise<Choice> {
    if (!hasSignal) return { partition: cutAtCount(this.tree, 1), tight: true };
    const cuts = await this.fitCuts();
    const best = cuts.reduce((a, b) => (b.bic < a.bic ? b : a));
    const { points } = this.mixtures;
    if (spread(points, best.partition) <= HOPEFUL_SPREAD) {
      const tight = await climb<Mixture>(
        new Mixtures(points, leastTightSize(this.sample.length)),
        best,
        this.pause,
      );
      if (spread(points, tight.partition) <= TIGHT_SPREAD)
        return { partition: this.extend(tight), tight: true };
    }
    const candidates = cuts.slice(1, Math.max(3, best.partition.count)).map((fit) => this.extend(fit));
    const qualities = candidates.map((partition) => modularity(this.graph, partition));
    return {
      partition: candidates[qualities.indexOf(Math.max(...qualities))] ?? this.extend(best),
      tight: false,
    };
  }

  /** `count` clusters: the tree's cut, or if that has strays or a tight choice gives a better start, one from `choice`. */
  async withCount(count: number, choice: Choice): Promise<Partition> {
    const cut = cutAtCount(this.tree, count);
    if (count > MOST_CLUSTERS || count * this.mixtures.least > this.sample.length) return cut;
    if (choice.partition.count === count) return choice.partition;
    const fromCut = this.fitCut(cut);
    const isReal = (fit: Mixture) =>
      fit.partition.count === count && smallestSize(fit.partition) >= this.mixtures.least;
    if (isReal(fromCut) && !choice.tight) return this.extend(fromCut, cut);
    const start = this.mixtures.fit(restrict(choice.partition, this.sample));
    const forced = await forceCount<Mixture>(this.mixtures, start, count, this.pause);
    const [best] = [fromCut, forced].filter(isReal).sort((a, b) => a.bic - b.bic);
    return best ? this.extend(best, cut) : cut;
  }

  private fitCut(cut: Partition): Mixture {
    const start = restrict(cut, this.sample);
    return fitWhole<Mixture>(this.mixtures, start) ?? { ...this.mixtures.fit(start, 1), partition: start };
  }

  /** The tree's cuts at 1, 2, 3… clusters, each polished by its mixture, for as long as they improve. */
  private async fitCuts(): Promise<Mixture[]> {
    const cuts: Mixture[] = [];
    const most = Math.min(MOST_CLUSTERS, Math.ceil(this.scores.rows / 2));
    for (let count = 1, best = 0; count <= most && count <= best + 1 + PATIENCE; count++) {
      await this.pause();
      const cut = cutAtCount(this.tree, count);
      if (smallestSize(cut) < leastSize(this.scores.rows)) break;
      cuts.push(this.fitCut(cut));
      if (cuts[count - 1].bic < cuts[best].bic) best = count - 1;
    }
    return cuts;
  }

  /** From the sample to every item. If that loses a cluster, `fallback` is used. */
  private extend(fit: Mixture, fallback?: Partition): Partition {
    if (this.sample.length === this.scores.rows) return fit.partition;
    const partition = fit.classify(this.scores);
    return fallback && partition.count < fallback.count ? fallback : partition;
  }
}

// What the two checkerboard models share: each is a mixture over the rows, with the column clusters fixed.
import type { Cells } from '../../backend/backend';
import type { Matrix } from '../../base/types';
import { groupSizes, type Partition, toPartition } from '../../math/partition';
import { mean } from '../../math/robust';
import type { Family, Fit } from '../mixture/climb';
import { certainMemberships, clusterMasses, likeliest, toMemberships } from '../mixture/memberships';
import { proposeMerges, proposeSplits } from '../mixture/moves';

const ROUNDS = 12;
const LEAST_GAIN = 0.3;
/** BIC is too lenient with a handful of rows, so they are charged as if there were this many more. */
const FEW_ROWS = 30;

/** The parameters of every block, fitted to one matrix. */
export interface Blocks {
  /** Free parameters in each block. */
  readonly freedom: number;
  /** One step towards the likeliest parameters for these memberships. */
  improve(memberships: Float64Array): void;
  /** Writes log f(row | cluster), up to a constant, for each row of the fitted matrix or of `others`. */
  logLikelihoods(into: Float64Array, others?: Cells): void;
  /** Where a block lies, on a scale on which one cell's noise is about 1. */
  position(block: number): number;
  /** Each row's pull on each of its blocks, with mean 0 and variance 1 if the row belongs to its cluster. */
  leanings(clusters: Int32Array): Float64Array;
}

export interface BlockFit extends Fit {
  blocks: Blocks;
  /** Each row's cluster as `blocks` numbers them. */
  clusters: Int32Array;
  logShares: Float64Array;
}

/**
 * What one cluster adds to the BIC. Where rows lean more than independent cells would, as when columns repeat,
 * the likelihood overstates the evidence by that factor.
 */
function clusterCost(blocks: Blocks, clusters: Int32Array, width: number): number {
  const squares = blocks.leanings(clusters).map((leaning) => leaning * leaning);
  const dispersion = Math.max(1, mean(squares) - Math.sqrt(2 / squares.length));
  return dispersion * (width * blocks.freedom + 1) * Math.log(clusters.length + FEW_ROWS);
}

export class Checkerboards implements Family<BlockFit> {
  /** Set by the first fit, so that all fits compare. */
  private clusterCost?: number;
  constructor(
    private readonly across: Partition,
    private readonly startBlocks: (start: Partition) => Blocks,
    readonly least: number,
  ) {}

  fit(start: Partition): BlockFit {
    const rows = start.labels.length;
    const blocks = this.startBlocks(start);
    const memberships = certainMemberships(start);
    let logShares: Float64Array = new Float64Array(0);
    let logLikelihood = Number.NEGATIVE_INFINITY;
    for (let round = 0, gain = Number.POSITIVE_INFINITY; round < ROUNDS && gain > LEAST_GAIN; round++) {
      blocks.improve(memberships);
      logShares = clusterMasses(memberships, start.count).map((mass) => Math.log(mass / rows));
      blocks.logLikelihoods(memberships);
      const next = toMemberships(memberships, logShares);
      [gain, logLikelihood] = [next - logLikelihood, next];
    }
    const clusters = likeliest(memberships, start.count);
    this.clusterCost ??= clusterCost(blocks, clusters, this.across.count);
    const bic = -2 * logLikelihood + start.count * this.clusterCost;
    return { partition: toPartition(clusters), bic, blocks, clusters, logShares };
  }

  /** A split is worth fitting if its cluster's rows lean together more than independent noise would. */
  splits({ blocks, clusters, partition }: BlockFit, forced: boolean): Partition[] {
    return proposeSplits(this.points(blocks.leanings(clusters)), partition, this.least)
      .filter(({ size, variance }) => forced || variance > (1 + Math.sqrt(this.across.count / size)) ** 2)
      .map((split) => split.partition);
  }

  merges({ blocks, clusters, partition }: BlockFit, forced: boolean): Partition[] {
    const { count } = this.across;
    const widths = groupSizes(this.across);
    const positions = new Float64Array(clusters.length * count).map(
      (_, at) =>
        blocks.position(clusters[Math.floor(at / count)] * count + (at % count)) *
        Math.sqrt(widths[at % count]),
    );

    // Cutting one cloud in two removes up to 1 of variance for each of its rows, so only far more rules a merge out.
    return proposeMerges(this.points(positions), partition)
      .filter(({ cost, size }) => forced || cost < 2 * (size + (this.clusterCost ?? 0)))
      .map((merge) => merge.partition);
  }

  private points(data: Float64Array): Matrix {
    return { data, rows: data.length / this.across.count, columns: this.across.count };
  }
}

/** The likeliest clusters of rows that the fit has not seen. */
export function classify({ blocks, logShares }: BlockFit, others: Cells): Int32Array {
  const memberships = new Float64Array(others.rows * logShares.length);
  blocks.logLikelihoods(memberships, others);
  toMemberships(memberships, logShares);
  return likeliest(memberships, logShares.length);
}

// A mixture over the rows of a checkerboard whose column clusters are fixed: each cell is its block's value plus
// noise of one known density.
import type { Cells } from '../backend/backend';
import { type Partition, toPartition } from '../math/partition';
import type { Matrix } from '../types';
import { blockMedians } from './blocks';
import type { Family, Fit } from './climb';
import type { Density } from './density';
import { certainMemberships, likeliest, normaliseLogs } from './memberships';
import { proposeMerge, proposeSplits } from './moves';

const ROUNDS = 12;

export interface BlockFit extends Fit {
  /** For each item, its cluster's place in `values`. */
  places: Int32Array;
  /** One row of block values for each cluster. */
  values: Float64Array;
  logShares: Float64Array;
}

export class BlockMixtures implements Family<BlockFit> {
  constructor(
    private readonly cells: Cells,
    private readonly across: Partition,
    private readonly density: Density,
    readonly least: number,
  ) {}

  fit(start: Partition): BlockFit {
    const { cells, across } = this;
    const values = blockMedians(cells, { rows: start, columns: across });
    const logShares = new Float64Array(start.count);
    const memberships = certainMemberships(start);
    let logLikelihood = Number.NEGATIVE_INFINITY;
    for (let round = 0, gain = Number.POSITIVE_INFINITY; round < ROUNDS && gain > 0.3; round++) {
      this.improve(values, logShares, memberships);
      const next = this.expect(cells, values, logShares, memberships);
      [gain, logLikelihood] = [next - logLikelihood, next];
    }
    const places = likeliest(memberships, start.count);
    const bic = -2 * logLikelihood + start.count * (across.count + 1) * Math.log(cells.rows);
    return { partition: toPartition(places), bic, places, values, logShares };
  }

  /** The likeliest clusters of other rows. */
  classify({ values, logShares }: BlockFit, cells: Cells): Int32Array {
    const memberships = new Float64Array(cells.rows * logShares.length);
    this.expect(cells, values, logShares, memberships);
    return likeliest(memberships, logShares.length);
  }

  /** A split is worth fitting if its cluster's rows lean together more than independent noise would. */
  splits(fit: BlockFit, forced: boolean): Partition[] {
    const leanings = this.leanings(fit);
    return proposeSplits(leanings, fit.partition, this.least)
      .filter(({ size, variance }) => forced || variance > (1 + Math.sqrt(leanings.columns / size)) ** 2)
      .map((split) => split.partition);
  }

  merge({ partition, places, values }: BlockFit): Partition {
    const { labels, count } = this.across;
    const widths = new Float64Array(count);
    for (const label of labels) widths[label]++;
    const data = new Float64Array(places.length * count).map(
      (_, at) =>
        values[places[Math.floor(at / count)] * count + (at % count)] * Math.sqrt(widths[at % count]),
    );
    return proposeMerge({ data, rows: places.length, columns: count }, partition);
  }

  /** Each row's pull on each of its blocks, over that pull's own size, so that noisier rows do not stand out. */
  private leanings({ places, values }: BlockFit): Matrix {
    const { cells, across, density } = this;
    const sums = new Float64Array(cells.rows * across.count);
    const squares = new Float64Array(sums.length);
    for (let row = 0, at = 0; row < cells.rows; row++) {
      for (let column = 0; column < cells.columns; column++, at++) {
        const block = across.labels[column];
        const pull =
          density.pulls[density.stepOf(cells.data[at] - values[places[row] * across.count + block])];
        sums[row * across.count + block] += pull;
        squares[row * across.count + block] += pull * pull;
      }
    }
    return {
      data: sums.map((sum, at) => sum / Math.sqrt(squares[at]) || 0),
      rows: cells.rows,
      columns: across.count,
    };
  }

  /** One step of Fisher scoring on each block value. */
  private improve(values: Float64Array, logShares: Float64Array, memberships: Float64Array): void {
    const { cells, across, density } = this;
    const { data, rows, columns } = cells;
    const count = logShares.length;
    const pulls = new Float64Array(values.length);
    const weights = new Float64Array(values.length);
    const masses = new Float64Array(count);
    for (let row = 0; row < rows; row++) {
      for (let k = 0; k < count; k++) {
        const share = memberships[row * count + k];
        masses[k] += share;
        for (let column = 0; share > 1e-3 && column < columns; column++) {
          const block = k * across.count + across.labels[column];
          const residual = data[row * columns + column] - values[block];
          if (Number.isNaN(residual)) continue;
          pulls[block] += share * density.pulls[density.stepOf(residual)];
          weights[block] += share;
        }
      }
    }
    for (let block = 0; block < values.length; block++)
      values[block] += pulls[block] / ((weights[block] + 1) * density.information);
    logShares.set(masses.map((mass) => Math.log((mass + 1e-9) / rows)));
  }

  /** Writes each row's memberships, and returns the log-likelihood up to a constant. */
  private expect(
    { data, rows, columns }: Cells,
    values: Float64Array,
    logShares: Float64Array,
    memberships: Float64Array,
  ): number {
    const { across, density } = this;
    const count = logShares.length;
    const profiles = Array.from(logShares, (_, k) =>
      Float32Array.from(across.labels, (label) => values[k * across.count + label]),
    );
    let logLikelihood = 0;
    for (let row = 0; row < rows; row++) {
      for (let k = 0; k < count; k++) {
        const profile = profiles[k];
        let cost = 0;
        for (let column = 0; column < columns; column++)
          cost += density.costs[density.stepOf(data[row * columns + column] - profile[column])];
        memberships[row * count + k] = logShares[k] - cost;
      }
      logLikelihood += normaliseLogs(memberships, row * count, count);
    }
    return logLikelihood;
  }
}

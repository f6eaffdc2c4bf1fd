// The checkerboard of continuous data: each cell is its block's value plus noise of one density.
import type { Cells } from '../../backend/backend';
import { blockMedians } from '../../math/blocks';
import type { Partition } from '../../math/partition';
import type { Density } from './density';
import type { Blocks } from './family';

export class ShiftBlocks implements Blocks {
  readonly freedom = 1;
  private readonly values: Float64Array;
  private readonly count: number;

  constructor(
    private readonly cells: Cells,
    private readonly across: Partition,
    private readonly density: Density,
    start: Partition,
  ) {
    this.values = blockMedians(cells, { rows: start, columns: across });
    this.count = start.count;
  }

  /** Fisher scoring. */
  improve(memberships: Float64Array): void {
    const { across, density, values, count } = this;
    const { data, rows, columns } = this.cells;
    const pulls = new Float64Array(values.length);
    const weights = new Float64Array(values.length).fill(1);
    for (let row = 0; row < rows; row++) {
      for (let k = 0; k < count; k++) {
        const share = memberships[row * count + k];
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
      values[block] += pulls[block] / (weights[block] * density.information);
  }

  logLikelihoods(into: Float64Array, { data, rows, columns } = this.cells): void {
    const { across, density, values, count } = this;
    const profile = new Float64Array(columns);
    for (let k = 0; k < count; k++) {
      for (let column = 0; column < columns; column++)
        profile[column] = values[k * across.count + across.labels[column]];
      for (let row = 0; row < rows; row++) {
        let cost = 0;
        for (let column = 0; column < columns; column++)
          cost += density.costs[density.stepOf(data[row * columns + column] - profile[column])];
        into[row * count + k] = -cost;
      }
    }
  }

  position(block: number): number {
    return this.values[block] * Math.sqrt(this.density.information);
  }

  /** Each sum of pulls is divided by its own size, so that noisier rows do not stand out. */
  leanings(clusters: Int32Array): Float64Array {
    const { cells, across, density, values } = this;
    const sums = new Float64Array(cells.rows * across.count);
    const squares = new Float64Array(sums.length);
    for (let row = 0, at = 0; row < cells.rows; row++) {
      for (let column = 0; column < cells.columns; column++, at++) {
        const label = across.labels[column];
        const pull =
          density.pulls[density.stepOf(cells.data[at] - values[clusters[row] * across.count + label])];
        sums[row * across.count + label] += pull;
        squares[row * across.count + label] += pull * pull;
      }
    }
    return sums.map((sum, at) => sum / Math.sqrt(squares[at]) || 0);
  }
}

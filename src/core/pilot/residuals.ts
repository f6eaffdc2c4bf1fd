// What a sample of the residuals says of the noise.

import { type Cells, SKETCH_WIDTH } from '../backend/backend';
import { type Axes, perAxis } from '../base/axes';
import { dot } from '../math/dense';
import { type Random, sampleIndices } from '../math/random';
import { MAD_TO_SD, median } from '../math/robust';
import type { Order } from '../normalize/order';

const SAMPLED_CELLS = 32_768;

export interface Noise {
  /** The mean square of each item's clipped residuals, with missing cells as 0. Unbiased, but rough for one item. */
  variances: Axes<Float64Array>;
  /** The share of cells that are observed and not clipped: how much of a misfit one round removes. */
  slope: number;
}

export class Residuals {
  /** The share of cells that are observed. */
  readonly observedShare: number;
  private readonly drawn: number;
  readonly sample: Int32Array;
  private readonly sizes: Float64Array;
  /** Makes up for the part of the noise that the fit has absorbed. */
  private freedom = 1;

  constructor(
    private readonly cells: Cells,
    order: Order,
    random: Random,
  ) {
    const { columns } = cells;
    const drawn = sampleIndices(cells.data.length, SAMPLED_CELLS, random).map(
      (at) => order.rows[Math.floor(at / columns)] * columns + order.columns[at % columns],
    );
    this.drawn = drawn.length;
    this.sample = drawn.filter((at) => !Number.isNaN(cells.data[at]));
    this.sizes = new Float64Array(this.sample.length);
    this.observedShare = this.sample.length / drawn.length;
  }

  /** Takes the residuals from left·rightᵀ, and returns their MAD as a standard deviation. */
  measure([left, right]: Float32Array[], rank: number): number {
    const { sample, sizes } = this;
    const { data, rows, columns } = this.cells;
    for (let slot = 0; slot < sample.length; slot++) {
      const row = Math.floor(sample[slot] / columns);
      const column = sample[slot] - row * columns;
      sizes[slot] = Math.abs(
        data[sample[slot]] - dot(left, row * SKETCH_WIDTH, right, column * SKETCH_WIDTH, rank),
      );
    }
    this.freedom = Math.sqrt((rows * columns) / ((rows - rank) * (columns - rank)));
    return this.freedom * MAD_TO_SD * (median(sizes.slice()) || 0);
  }

  noiseWithin(limit: number): Noise {
    const { sample, sizes, cells, drawn } = this;
    const variances = perAxis((axis) => new Float64Array(cells[axis]));
    let within = 0;
    for (let slot = 0; slot < sample.length; slot++) {
      const row = Math.floor(sample[slot] / cells.columns);
      const share = (this.freedom * Math.min(sizes[slot], limit)) ** 2 / drawn;
      variances.rows[row] += share * cells.rows;
      variances.columns[sample[slot] - row * cells.columns] += share * cells.columns;
      if (sizes[slot] < limit) within++;
    }
    return { variances, slope: (within + 1) / (drawn + 1) };
  }
}

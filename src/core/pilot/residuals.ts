// What a sample of the residuals says of the noise.

import type { Cells } from '../backend/backend';
import { AXES, type Axes, perAxis } from '../base/axes';
import { Call } from '../math/call';
import { entriesAt, sizeOf } from '../math/lazy';
import { medianOf } from '../math/median';
import type { Random } from '../math/random';
import { MAD_TO_SD } from '../math/robust';
import { type Order, samplePlaces } from '../normalize/order';
import { SAMPLED_CELLS } from './constants';
import type { LowRank } from './low-rank';

export interface Noise {
  /**
   * The mean square of each item's clipped residuals, with missing cells as 0. Unbiased, but rough for one item. They
   * hold until the noise is next measured.
   */
  variances: Axes<Float64Array>;
  /** Their mean. */
  overall: number;
  /** The share of cells that are observed and not clipped: how much of a misfit one round removes. */
  slope: number;
}

/** Some observed cells, spread over the matrix. */
export interface CellSample extends Axes<Int32Array> {
  values: Float64Array;
}

/** Each sampled cell less the fit. */
export function residualsOf(
  sample: CellSample,
  fit: LowRank,
  into: Float64Array = new Float64Array(sample.values.length),
): Float64Array {
  const call = new Call();
  const [residuals, ...items] = [
    call.putDoubles(sample.values),
    ...AXES.map((axis) => call.put(sample[axis].length, sample[axis])),
  ];
  for (const { factors, rank } of fit.filter((term) => term.rank > 0)) {
    const [left, right] = AXES.map((axis, at) => {
      const { data, width } = factors[axis];
      return [call.put(data.length, data), items[at], width] as const;
    });
    // The rest of the last quad is no part of the fit.
    const { data, width } = factors.columns;
    const held = call.reals(right[0], data.length);
    for (let k = rank; k % 4 > 0; k++) for (let at = k; at < held.length; at += width) held[at] = 0;
    call.kernels.lessProducts(residuals, into.length, Math.ceil(rank / 4), ...left, ...right);
  }
  into.set(call.doubles(residuals, into.length));
  return into;
}

export class Residuals {
  /** The share of cells that are observed. */
  readonly observedShare: number;
  private readonly drawn: number;
  readonly sample: CellSample;
  private readonly residuals: Float64Array;
  private readonly variances: Axes<Float64Array>;
  /** Makes up for the part of the noise that the fit has absorbed. */
  private freedom = 1;

  constructor(
    private readonly cells: Cells,
    order: Order,
    private readonly free: Axes<number>,
    random: Random,
  ) {
    const { columns } = cells;
    const drawn = samplePlaces(order, SAMPLED_CELLS, random);
    const entries = entriesAt(cells, drawn);
    const [down, across, values] = [
      new Int32Array(drawn.length),
      new Int32Array(drawn.length),
      new Float64Array(drawn.length),
    ];
    let observed = 0;
    for (let slot = 0; slot < drawn.length; slot++) {
      if (Number.isNaN(entries[slot])) continue;
      down[observed] = drawn[slot] / columns;
      across[observed] = drawn[slot] % columns;
      values[observed++] = entries[slot];
    }
    this.drawn = drawn.length;
    this.sample = {
      rows: down.subarray(0, observed),
      columns: across.subarray(0, observed),
      values: values.subarray(0, observed),
    };
    this.residuals = new Float64Array(observed);
    this.variances = perAxis((axis) => new Float64Array(cells[axis]));
    this.observedShare = observed / drawn.length;
  }

  /** Takes the residuals from a fit, and returns their MAD as a standard deviation. */
  measure(fit: LowRank, rank: number): number {
    const { cells, free } = this;
    residualsOf(this.sample, fit, this.residuals);
    this.freedom = Math.sqrt(sizeOf(cells) / ((free.rows - rank) * (free.columns - rank)));
    return this.freedom * MAD_TO_SD * (medianOf(this.residuals, { origin: 0 }) || 0);
  }

  noiseWithin(limit: number): Noise {
    const { sample, residuals, cells, drawn, freedom } = this;
    const variances = perAxis((axis) => this.variances[axis].fill(0));
    let overall = 0;
    let within = 0;
    for (let slot = 0; slot < residuals.length; slot++) {
      const size = Math.abs(residuals[slot]);
      const share = (freedom * Math.min(size, limit)) ** 2 / drawn;
      variances.rows[sample.rows[slot]] += share * cells.rows;
      variances.columns[sample.columns[slot]] += share * cells.columns;
      overall += share;
      within += +(size < limit);
    }
    return { variances, overall, slope: (within + 1) / (drawn + 1) };
  }
}

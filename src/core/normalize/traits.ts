// What a normalisation leaves known about the values, for the stages after it.
import { type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import type { Matrix, Normalization } from '../base/types';
import { median, quantile } from '../math/robust';
import { itemMeans } from './margins';
import { countAround } from './scale';

/** Lower than the median, because in a sparse matrix gross errors can be nearly half of the cells that are not ties. */
export const STEP_QUANTILE = 0.35;
/** As a share of the median gain. Below it a feature has too few cells for its own to be known. */
const LEAST_GAIN = 0.25;
/** The relative error of a spread from n cells, times √n. It is 0.7 under normal noise, and more under heavy tails. */
const SCALE_ERROR = 1;
/** About how much a logarithm's offset damps the changes of the scarcer features. */
const DAMPING = 0.2;

export interface Traits {
  /** `Spread.step` for ties that normalising has pulled apart. */
  step: number;
  /** The axis that holds the features, where the values showed it. */
  features?: AxisName;
  /** Whether the items' own levels are gone. */
  levelled: Axes<boolean>;
  /** By what share the size of an item's changes may be off. */
  scaleErrors: Axes<number>;
  /** How far a given fold change moves each item's cells, where that differs among them. */
  gains: Partial<Axes<Float64Array>>;
}

export const NO_TRAITS: Traits = {
  step: 0,
  levelled: { rows: false, columns: false },
  scaleErrors: { rows: 0, columns: 0 },
  gains: {},
};

/** A mean square root follows a rare count's rate in full, and a common one's by half. */
export function rootGains(
  original: Matrix,
  levels: number[],
  features: AxisName,
  usual = levels,
): Float64Array {
  const least = LEAST_GAIN * median(Float64Array.from(usual).filter((level) => level > 0)) || 1;
  return itemMeans(original, features, (value) => Number(value > 0)).map(
    (filled, item) => Math.max(least, levels[item]) * (1 - filled / 2),
  );
}

function untiedSizes(original: Matrix, { data }: Matrix, tie: number): Float64Array {
  const { below, above } = countAround(original.data, tie);
  const sizes = new Float64Array(below + above);
  for (let at = 0, kept = 0; kept < sizes.length; at++) {
    // Every cell is written, and a tie is then written over.
    sizes[kept] = Math.abs(data[at]);
    kept += +(Math.abs(original.data[at] - tie) > 0);
  }
  return sizes;
}

/** `tie` is the value that many of the original cells share, if there is one. */
export function traitsOf(
  original: Matrix,
  values: Matrix,
  normalization: Normalization,
  tie: number | undefined,
  features: AxisName | undefined,
): Traits {
  const levels = features && normalization.transform === 'sqrt' && normalization[features].levels;
  return {
    step: tie === undefined ? 0 : quantile(untiedSizes(original, values, tie), STEP_QUANTILE) || 0,
    features,
    levelled: perAxis((axis) => normalization[axis].levels !== null),
    scaleErrors: perAxis((axis) => {
      if (normalization.transform === 'log' && axis === features) return DAMPING;
      return normalization[axis].scales ? SCALE_ERROR / Math.sqrt(original[otherAxis(axis)]) : 0;
    }),
    gains: levels ? { [features]: rootGains(original, levels, features) } : {},
  };
}

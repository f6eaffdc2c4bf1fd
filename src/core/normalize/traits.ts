// What a normalisation leaves known about the values, for the stages after it.
import { type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import type { Matrix, Normalization } from '../base/types';
import { median, quantile } from '../math/robust';
import { without } from './faint';
import { itemMeans } from './margins';
import { countAround, findTie } from './scale';

/** Lower than the median, because in a sparse matrix gross errors can be nearly half of the cells that are not ties. */
export const STEP_QUANTILE = 0.35;
/** As a share of the median gain. Below it a feature has too few cells for its own to be known. */
const LEAST_GAIN = 0.25;

export interface Traits {
  /** `Spread.step` for ties that normalising has pulled apart. */
  step: number;
  samples: AxisName;
  /** Whether the items' levels were removed, or are their own and so say nothing of their clusters. */
  levelled: Axes<boolean>;
  /** Whether they were removed. */
  removed: Axes<boolean>;
  /** By what share the size of an item's changes may be off, since it was divided by an estimate of its spread. */
  scaleErrors: Axes<number>;
  /** How far a given fold change moves each item's cells, where that differs among them. */
  gains: Partial<Axes<Float64Array>>;
  /** Whether both axes are the same items, and the diagonal is missing. */
  isSymmetric: boolean;
  /** Whether there are only two values. */
  isBinary: boolean;
  /** The features that are to have no say in the clusters, rising. */
  faint: Int32Array;
}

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

export function traitsOf(
  original: Matrix,
  values: Matrix,
  normalization: Normalization,
  samples: AxisName,
  ownLevels: Axes<boolean>,
  faint: Int32Array = new Int32Array(0),
): Traits {
  const features = otherAxis(samples);
  const heard = (matrix: Matrix) => without(matrix, features, faint);
  const counts = values === original ? undefined : heard(original);
  const tie = counts && findTie(counts.data);
  const levels = normalization.transform === 'sqrt' && normalization[features].levels;
  return {
    step:
      (counts && tie !== undefined && quantile(untiedSizes(counts, heard(values), tie), STEP_QUANTILE)) || 0,
    samples,
    removed: perAxis((axis) => normalization[axis].levels !== null),
    levelled: perAxis((axis) => ownLevels[axis] || normalization[axis].levels !== null),
    scaleErrors: perAxis((axis) =>
      normalization[axis].scales ? 1 / Math.sqrt(original[otherAxis(axis)]) : 0,
    ),
    gains: levels ? { [features]: rootGains(original, levels, features) } : {},
    isSymmetric: false,
    isBinary: false,
    faint,
  };
}

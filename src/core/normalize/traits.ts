// What a normalisation leaves known about the values, for the stages after it.
import { type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import type { Matrix, Normalization } from '../base/types';
import { totalsOf } from '../math/entries';
import { FEW, medianOf, sampleValues } from '../math/median';
import { median, quantile } from '../math/robust';
import { isOfAmounts } from './apply';
import { CONFOUNDING_LEVELS, HEAVY_TAILS, LARGE_CHANGE, LEAST_GAIN, STEP_QUANTILE } from './constants';
import { seenIn } from './faint';
import { hasOwnLevels } from './kinds';
import { firstCopies, type Order, typicalCells } from './order';
import { countAround, findTie } from './scale';
import type { Survey } from './survey';
import { restsAtZero } from './zero';

export interface Traits {
  /** `Spread.step` for ties that normalising has pulled apart, and for rare changes. */
  step: number;
  samples: AxisName;
  /** Whether the items' levels were removed, or are their own and so say nothing of their clusters. */
  levelled: Axes<boolean>;
  /** Whether they were removed. */
  removed: Axes<boolean>;
  /** Whether they are the items' own, were left in, and differ enough to confound the clusters. */
  confounded: Axes<boolean>;
  /** By what share the size of an item's changes may be off, since it was divided by an estimate of its spread. */
  scaleErrors: Axes<number>;
  /** How far a given fold change moves each item's cells, where that differs among them. */
  gains: Partial<Axes<Float64Array>>;
  /** Whether both axes are the same items, and the diagonal is missing. */
  isSymmetric: boolean;
  /** Whether there are only two values. */
  isBinary: boolean;
  /** Whether they are the logs or roots of counts or intensities. */
  areAmounts: boolean;
  /** The number of batches that were removed, each with one of the samples' degrees of freedom. */
  batches: number;
  /** The features that are to have no say in the clusters, rising. */
  faint: Int32Array;
  /** For each item that has a say, the first that is the same. */
  copies: Axes<Int32Array>;
}

/** A mean square root follows a rare count's rate in full, and a common one's by half. */
export function rootGains(
  original: Matrix,
  levels: number[],
  features: AxisName,
  usual = levels,
): Float64Array {
  const least = LEAST_GAIN * median(Float64Array.from(usual).filter((level) => level > 0)) || 1;
  const { filled, observed } = totalsOf(original, features);
  return filled.map((count, item) => Math.max(least, levels[item]) * (1 - (count / observed[item] || 0) / 2));
}

/** `counts` and `values` are the same cells, before and after normalising. */
function untiedSizes(counts: Float64Array, values: Float64Array, tie: number): Float64Array {
  const { below, above } = countAround(counts, tie);
  const sizes = new Float64Array(below + above);
  for (let at = 0, kept = 0; kept < sizes.length; at++) {
    // Every cell is written, and a tie is then written over.
    sizes[kept] = Math.abs(values[at]);
    kept += +(Math.abs(counts[at] - tie) > 0);
  }
  return sizes;
}

/** Quiet items, and entries at a floor, have next to no noise. Beside that, every change would pass for an outlier. */
function changeStep(values: Float64Array, hasFloor: boolean): number {
  const sizes = sampleValues(values, FEW, { origin: medianOf(values) });
  const [usual, high, large, extreme] = [0.5, 0.95, LARGE_CHANGE.quantile, 0.995].map((share) =>
    quantile(sizes, share),
  );
  const mayBeNoise = extreme > HEAVY_TAILS.rise * high && large < HEAVY_TAILS.reach * usual;
  const step = LARGE_CHANGE.share * large;
  // Where a typical entry changes by more than that, few are quiet.
  return mayBeNoise || (usual > step && !hasFloor) ? 0 : step;
}

export function traitsOf(
  original: Matrix,
  values: Matrix,
  normalization: Normalization,
  samples: AxisName,
  {
    order,
    survey,
    faint = new Int32Array(0),
    isSymmetric = false,
    mayRaiseNoise = true,
  }: { order: Order; survey?: Survey; faint?: Int32Array; isSymmetric?: boolean; mayRaiseNoise?: boolean },
): Traits {
  const removed = perAxis(
    (axis) =>
      normalization[axis].levels !== null || (axis !== samples && normalization.batches !== undefined),
  );
  const isOwn = (axis: AxisName) =>
    survey !== undefined && normalization.kind !== 'changes' && hasOwnLevels(original, survey, axis, samples);
  const features = otherAxis(samples);
  const informative = (matrix: Matrix) => typicalCells(matrix, seenIn(order, features, faint));
  const counts = values === original ? undefined : informative(original);
  const tie = counts && findTie(counts);
  const areChangesRare =
    normalization.floor || (normalization.kind === 'changes' && survey && restsAtZero(original, survey));
  const levels = normalization.transform === 'sqrt' && normalization[features].levels;
  return {
    step: Math.max(
      (counts &&
        tie !== undefined &&
        quantile(untiedSizes(counts, informative(values), tie), STEP_QUANTILE)) ||
        0,
      areChangesRare && mayRaiseNoise ? changeStep(informative(values), Boolean(normalization.floor)) : 0,
    ),
    samples,
    removed,
    levelled: perAxis((axis) => removed[axis] || isOwn(axis)),
    confounded: perAxis(
      (axis) => !removed[axis] && isOwn(axis) && (survey?.[axis].levelSpread ?? 0) > CONFOUNDING_LEVELS,
    ),
    scaleErrors: perAxis((axis) =>
      normalization[axis].scales ? 1 / Math.sqrt(original[otherAxis(axis)]) : 0,
    ),
    gains: levels ? { [features]: rootGains(original, levels, features) } : {},
    isSymmetric,
    isBinary: values === original && Boolean(survey?.isBinary),
    areAmounts: isOfAmounts(normalization),
    batches: normalization.batches?.names.length ?? 0,
    faint,
    // Samples that are the same in the file differ once their batches or baselines are taken out.
    copies: perAxis((axis) =>
      firstCopies(
        original,
        axis,
        order[axis],
        axis === samples && (normalization.batches || normalization.baseline !== undefined)
          ? values
          : undefined,
      ),
    ),
  };
}

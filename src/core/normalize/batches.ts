// Each feature's level in each batch of samples.
import { group, mean } from 'd3-array';
import { type AxisName, otherAxis } from '../base/axes';
import { quote } from '../base/errors';
import { refuseOption } from '../base/option-rules';
import type { Batches, Matrix } from '../base/types';
import { toList } from '../math/dense';
import { indices } from '../math/random';
import { median } from '../math/robust';
import { levelsWithin } from './margins';
import { spreadSample } from './order';
import { REACH, summariseItems } from './summaries';

const SPREAD_SAMPLES = 200;

type Names = readonly (string | number)[];

export function checkPerSample(
  option: string,
  { length }: readonly unknown[],
  matrix: Matrix,
  samples: AxisName,
): void {
  if (length !== matrix[samples])
    refuseOption(
      `Option ${option} has ${length} values, but the samples are the ${matrix[samples]} ${samples}.`,
    );
}

/** Names each batch in order of appearance, and finds its levels. NaN where it has no entry of a feature. */
function measureBatches(values: Matrix, samples: AxisName, batch: Names, order: Int32Array): Batches {
  checkPerSample('batch', batch, values, samples);
  const features = otherAxis(samples);
  // A threshold from one batch's few values would take a small cluster in it for errors.
  const { spreads } = summariseItems(
    values,
    features,
    indices(values[features]),
    spreadSample(order, SPREAD_SAMPLES),
  );
  const usual = median(spreads.slice());
  const limitOf = (feature: number) => REACH * Math.max(usual, spreads[feature]);
  const members = group(batch.keys(), (sample) => String(batch[sample]));
  const labels = new Array<number>(batch.length);
  const levels = Array.from(members.values(), (each, label) => {
    for (const sample of each) labels[sample] = label;
    return toList(levelsWithin(values, features, Int32Array.from(each), limitOf));
  });
  return { axis: samples, names: [...members.keys()], labels, levels };
}

/** Each feature's mean over the batches that have it. */
const overallLevels = ({ levels }: Batches): number[] =>
  levels[0].map((_, feature) => mean(levels, (each) => each[feature]) ?? 0);

const lessThose = (levels: number[], overall: number[]): number[] =>
  levels.map((level, feature) => level - overall[feature] || 0);

/** A feature keeps its mean over the batches, which may be signal. */
export function fitBatches(values: Matrix, samples: AxisName, batch: Names, order: Int32Array): Batches {
  const batches = measureBatches(values, samples, batch, order);
  const overall = overallLevels(batches);
  return { ...batches, levels: batches.levels.map((levels) => lessThose(levels, overall)) };
}

/** The batches of new samples. One that the fit has not seen takes its levels from those samples, as if they were a like mix. */
export function extendBatches(added: Matrix, batch: Names, fitted: Matrix, known: Batches): Batches {
  const { axis } = known;
  const own = measureBatches(added, axis, batch, indices(added[axis]));
  const overall = overallLevels(measureBatches(fitted, axis, known.labels, indices(fitted[axis])));
  const levels = own.names.map((name, label) => {
    const at = known.names.indexOf(name);
    if (at >= 0) return known.levels[at];
    if (own.labels.filter((each) => each === label).length < 2)
      refuseOption(
        `The new batch ${quote(name)} has only one sample, so nothing would be left of it. The fit's batches are ${known.names.map((each) => quote(each)).join(', ')}.`,
      );
    return lessThose(own.levels[label], overall);
  });
  return { ...own, levels };
}

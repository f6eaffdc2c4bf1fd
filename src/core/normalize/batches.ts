// Each feature's level in each batch of samples.
import { group } from 'd3-array';
import { type AxisName, otherAxis } from '../base/axes';
import { quote } from '../base/errors';
import { refuseOption } from '../base/option-rules';
import type { Batches, Matrix } from '../base/types';
import { toList } from '../math/dense';
import { indices } from '../math/random';
import { HUBER_K, median } from '../math/robust';
import { noNormalization, normalized } from './apply';
import { SPREAD_SAMPLES } from './constants';
import { levelsWithin } from './margins';
import { spreadSample } from './order';
import { summariseItems } from './summaries';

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

/** Names each batch in order of appearance, and finds its levels. */
export function fitBatches(values: Matrix, samples: AxisName, batch: Names, order: Int32Array): Batches {
  checkPerSample('batch', batch, values, samples);
  const features = otherAxis(samples);
  const members = group(batch.keys(), (sample) => String(batch[sample]));
  const labels = new Array<number>(batch.length);
  for (const [label, each] of [...members.values()].entries())
    for (const sample of each) labels[sample] = label;
  const batches: Batches = { axis: samples, names: [...members.keys()], labels, levels: [] };
  // A threshold from one batch's few values would take a small cluster in it for errors. The first one still holds the
  // batches' differences, so it is found again without them.
  for (let round = 0; round < 2; round++) {
    const rest = round === 0 ? values : normalized(values, { ...noNormalization(), batches });
    const { spreads } = summariseItems(
      rest,
      features,
      indices(values[features]),
      spreadSample(order, SPREAD_SAMPLES),
    );
    const usual = median(spreads.slice());
    const limitOf = (feature: number) => HUBER_K * Math.max(usual, spreads[feature]);
    batches.levels = Array.from(members.values(), (each) =>
      toList(levelsWithin(values, features, Int32Array.from(each), limitOf)),
    );
  }
  return batches;
}

/** The batches of new samples. One that the fit has not seen takes its levels from those samples, as if they were a like mix. */
export function extendBatches(added: Matrix, batch: Names, known: Batches): Batches {
  const { axis } = known;
  const own = fitBatches(added, axis, batch, indices(added[axis]));
  const levels = own.names.map((name, label) => {
    const at = known.names.indexOf(name);
    if (at >= 0) return known.levels[at];
    if (own.labels.filter((each) => each === label).length < 2)
      refuseOption(
        `The new batch ${quote(name)} has only one sample, so nothing would be left of it. The fit's batches are ${known.names.map((each) => quote(each)).join(', ')}.`,
      );
    return own.levels[label];
  });
  return { ...own, levels };
}

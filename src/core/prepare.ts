// From the caller's matrix to the one that is fitted: a survey of a sample, a diagnosis, and a transform.
import type { Backend } from './backend/backend';
import { AXES, type AxisName, otherAxis, perAxis } from './base/axes';
import type { Matrix, Normalization } from './base/types';
import type { Settings } from './input/options';
import { indices } from './math/random';
import { lazilyNormalized, noNormalization, normalized, withFloor } from './normalize/apply';
import { onHost } from './normalize/asking';
import { checkPerSample, fitBatches } from './normalize/batches';
import { chooseFloor, chooseNormalization } from './normalize/choose';
import { withFaintFeatures } from './normalize/extend';
import { faintFeatures, orderWith, orderWithout, without } from './normalize/faint';
import { type Diagnosis, diagnose } from './normalize/kinds';
import type { Examined } from './normalize/normalize';
import { contentOrder } from './normalize/order';
import { Resident } from './normalize/resident';
import { inferSamples } from './normalize/samples-axis';
import { survey } from './normalize/survey';
import { isSymmetric, offDiagonal, withOneCount } from './normalize/symmetric';
import { traitsOf } from './normalize/traits';
import { type Observations, toObservations } from './pilot/observations';

/** A caller who scales one axis has said that it holds the features. */
const SAMPLES_UNDER: Record<string, AxisName> = { 'scale-rows': 'columns', 'scale-columns': 'rows' };

export interface Prepared {
  input: Matrix;
  normalization: Normalization;
  /** What the values call for, whether or not it was done. */
  diagnosis?: Diagnosis;
  observations: Observations;
  settings: Settings;
}

function namedSamples(
  matrix: Matrix,
  { samples, normalize = 'none', batch }: Settings,
): AxisName | undefined {
  const batched = AXES.filter((axis) => matrix[axis] === batch?.length);
  return samples ?? (batched.length === 1 ? batched[0] : SAMPLES_UNDER[normalize]);
}

/** A caller who sets the problem, transforms the values or treats the axes differently gets just that. */
function treatsAxesAlike(settings: Settings): boolean {
  const { weights, axes, normalize = 'none', batch, rowClusters, columnClusters } = withOneCount(settings);
  const isEven = ['none', 'auto', 'changes', 'correlations'].includes(normalize) && !batch;
  return weights === 'auto' && axes === 'both' && isEven && rowClusters === columnClusters;
}

/** Values that are taken as they are keep the noise that is measured. So do the paper's weights and τ, which the MAD defines. */
const mayRaiseNoise = ({ normalize = 'none', missingMeans, weights, tau }: Settings): boolean =>
  (normalize !== 'none' || missingMeans === 'low') && weights === 'auto' && tau !== 'tuning-free';

function asGiven(backend: Backend, input: Matrix, settings: Settings): Prepared {
  const normalization = noNormalization();
  const order = perAxis((axis) => indices(input[axis]));
  const traits = traitsOf(input, input, normalization, settings.samples ?? 'columns', { order });
  return {
    input,
    normalization,
    settings,
    observations: toObservations(backend, input, settings, { order, traits }),
  };
}

function asSymmetric(backend: Backend, input: Matrix, settings: Settings): Prepared {
  const { samples = 'columns' } = settings;
  const common = contentOrder(offDiagonal(input)).columns;
  const order = perAxis(() => common);
  const examined = { matrix: input, order, samples, survey: survey(input, order) };
  const diagnosis = diagnose({ ...examined, isSymmetric: true });
  const normalization = onHost(chooseNormalization(examined, diagnosis, settings));
  const values = offDiagonal(normalized(input, normalization));
  const traits = traitsOf(values, values, normalization, samples, { order, isSymmetric: true });
  return {
    input,
    normalization,
    diagnosis,
    settings,
    observations: toObservations(backend, values, settings, { order, traits }),
  };
}

export async function prepare(backend: Backend, input: Matrix, settings: Settings): Promise<Prepared> {
  if (treatsAxesAlike(settings) && isSymmetric(input))
    return asSymmetric(backend, input, withOneCount(settings));
  const wholeOrder = contentOrder(input);
  const whole = survey(input, wholeOrder);
  const samples = namedSamples(input, settings) ?? inferSamples(input, whole);
  const features = otherAxis(samples);
  const baseline = settings.baseline?.axis === samples ? settings.baseline : undefined;
  if (baseline) checkPerSample('baseline', baseline.values, input, samples);

  const faint = faintFeatures(input, features, whole);
  const order =
    faint.length > 0 ? orderWith(contentOrder(without(input, features, faint)), features, faint) : wholeOrder;
  const examine = (matrix: Matrix): Examined => {
    const seen = { matrix: without(matrix, features, faint), order: orderWithout(order, features, faint) };
    return { ...seen, samples, survey: seen.matrix === input ? whole : survey(seen.matrix, seen.order) };
  };
  const asRead = examine(input);
  const diagnosis = diagnose({ ...asRead, baseline, isSymmetric: false });
  const floor = chooseFloor({ matrix: input, order, samples, survey: whole }, diagnosis, settings);
  const matrix = withFloor(input, floor);
  const examined = floor ? examine(matrix) : asRead;
  // A logarithm's offset would otherwise close the distance to the floor.
  if (floor && floor.value > 0) examined.survey.small = Math.min(examined.survey.small, floor.value);
  const resident = new Resident(backend, examined);
  const chosen = await resident.answer(chooseNormalization(examined, diagnosis, { ...settings, baseline }));
  const normalization = withFaintFeatures(chosen, matrix, examined.matrix, features, faint);
  if (settings.batch)
    normalization.batches = fitBatches(
      normalized(matrix, normalization),
      samples,
      settings.batch,
      order[samples],
    );

  const values = lazilyNormalized(matrix, normalization);
  const seen = faint.length > 0 && !settings.batch ? lazilyNormalized(examined.matrix, chosen) : undefined;
  if (floor) normalization.floor = floor;
  const setAside = settings.weights === 'auto' ? faint : undefined;
  const traits = traitsOf(matrix, values, normalization, samples, {
    order,
    survey: examined.survey,
    faint: setAside,
    mayRaiseNoise: mayRaiseNoise(settings),
  });
  return {
    input,
    observations: toObservations(backend, values, settings, { order, traits, seen, resident }),
    settings,
    normalization,
    diagnosis,
  };
}

/** A path gives no advice. So where the caller has set the whole problem, nothing would read the survey. */
export async function prepareForPath(
  backend: Backend,
  matrix: Matrix,
  settings: Settings,
): Promise<Prepared> {
  const { normalize = 'none', weights, tau, batch, missingMeans } = settings;
  const isSet =
    normalize === 'none' && weights !== 'auto' && tau !== 'auto' && !batch && missingMeans !== 'low';
  return isSet ? asGiven(backend, matrix, settings) : prepare(backend, matrix, settings);
}

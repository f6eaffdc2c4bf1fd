// From the caller's matrix to the one that is fitted: a survey of a sample, a diagnosis, and a transform.
import type { Backend } from './backend/backend';
import { AXES, type AxisName, otherAxis, perAxis } from './base/axes';
import type { Matrix } from './base/types';
import type { Preparation } from './explain/result';
import type { Settings } from './input/options';
import { indices } from './math/random';
import { noNormalization, normalized } from './normalize/apply';
import { checkPerSample, fitBatches } from './normalize/batches';
import { chooseNormalization } from './normalize/choose';
import { diagnose, inferSamples } from './normalize/diagnose';
import { withFaintFeatures } from './normalize/extend';
import { faintFeatures, orderWithout, without } from './normalize/faint';
import type { Examined } from './normalize/normalize';
import { contentOrder } from './normalize/order';
import { survey } from './normalize/survey';
import { isSymmetric, offDiagonal, withOneCount } from './normalize/symmetric';
import { traitsOf } from './normalize/traits';
import { type Observations, toObservations } from './pilot/observations';

/** A caller who scales one axis has said that it holds the features. */
const SAMPLES_UNDER: Record<string, AxisName> = { 'scale-rows': 'columns', 'scale-columns': 'rows' };

type Prepared = Preparation & { observations: Observations; settings: Settings };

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
  const isAsGiven = (normalize === 'none' || normalize === 'auto') && !batch;
  return weights === 'auto' && axes === 'both' && isAsGiven && rowClusters === columnClusters;
}

function asGiven(backend: Backend, input: Matrix, settings: Settings, isSymmetric: boolean): Prepared {
  const { samples = 'columns', normalize } = settings;
  const matrix = isSymmetric ? offDiagonal(input) : input;
  const normalization = noNormalization(
    isSymmetric && normalize === 'auto'
      ? 'The matrix is symmetric, so its values are taken as they are.'
      : '',
  );
  const common = isSymmetric ? contentOrder(matrix).columns : undefined;
  const order = perAxis((axis) => common ?? indices(matrix[axis]));
  const traits = traitsOf(matrix, matrix, normalization, samples, { order, isSymmetric });
  return {
    input,
    normalization,
    settings,
    observations: toObservations(backend, matrix, settings, { order, traits }),
  };
}

export function prepare(backend: Backend, matrix: Matrix, settings: Settings): Prepared {
  if (treatsAxesAlike(settings) && isSymmetric(matrix))
    return asGiven(backend, matrix, withOneCount(settings), true);
  const order = contentOrder(matrix);
  const facts = survey(matrix, order);
  const samples = namedSamples(matrix, settings) ?? inferSamples(matrix, facts);
  const features = otherAxis(samples);
  const baseline = settings.baseline?.axis === samples ? settings.baseline : undefined;
  if (baseline) checkPerSample('baseline', baseline.values, matrix, samples);

  const faint = faintFeatures(matrix, features, facts);
  const seen = { matrix: without(matrix, features, faint), order: orderWithout(order, features, faint) };
  const examined: Examined = {
    ...seen,
    samples,
    survey: faint.length > 0 ? survey(seen.matrix, seen.order) : facts,
  };
  const diagnosis = diagnose(seen.matrix, examined.survey, samples, baseline);
  const chosen = chooseNormalization(examined, diagnosis, { ...settings, baseline });
  const normalization = withFaintFeatures(chosen, matrix, seen.matrix, features, faint);
  if (settings.batch)
    normalization.batches = fitBatches(
      normalized(matrix, normalization),
      samples,
      settings.batch,
      order[samples],
    );

  const values = normalized(matrix, normalization);
  const setAside = settings.weights === 'auto' ? faint : undefined;
  const traits = traitsOf(matrix, values, normalization, samples, {
    order,
    survey: examined.survey,
    faint: setAside,
  });
  return {
    input: matrix,
    observations: toObservations(backend, values, settings, { order, traits }),
    settings,
    normalization,
    diagnosis,
  };
}

/** A path gives no advice. So where the caller has set the whole problem, nothing would read the survey. */
export function prepareForPath(backend: Backend, matrix: Matrix, settings: Settings): Prepared {
  const { normalize = 'none', weights, tau, batch } = settings;
  const isSet = normalize === 'none' && weights !== 'auto' && tau !== 'auto' && !batch;
  return isSet ? asGiven(backend, matrix, settings, false) : prepare(backend, matrix, settings);
}

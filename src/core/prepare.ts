// From the caller's matrix to the one that is fitted: a survey of a sample, a diagnosis, and a transform.
import type { Backend } from './backend/backend';
import { type AxisName, perAxis } from './base/axes';
import type { Matrix } from './base/types';
import type { Preparation } from './explain/result';
import type { Settings } from './input/options';
import { indices } from './math/random';
import { noNormalization, normalized } from './normalize/apply';
import { diagnose, hasOwnLevels, inferSamples } from './normalize/diagnose';
import { fitNormalization } from './normalize/normalize';
import { contentOrder } from './normalize/order';
import { survey } from './normalize/survey';
import { traitsOf } from './normalize/traits';
import { type Subject, toSubject } from './pilot/subject';

/** A caller who scales one axis has said that it holds the features. */
const SAMPLES_UNDER: Record<string, AxisName> = { 'scale-rows': 'columns', 'scale-columns': 'rows' };

export function prepare(
  backend: Backend,
  matrix: Matrix,
  settings: Settings,
): Preparation & { subject: Subject } {
  const { normalize = 'none' } = settings;
  const order = contentOrder(matrix);
  const facts = survey(matrix, order);
  const samples = settings.samples ?? SAMPLES_UNDER[normalize] ?? inferSamples(matrix, facts);
  const diagnosis = diagnose(matrix, facts, samples);
  const { transform, reason } = normalize === 'auto' ? diagnosis : { transform: normalize, reason: '' };
  const normalization =
    transform === 'none'
      ? noNormalization(reason)
      : { ...fitNormalization(matrix, transform, samples, order, facts), reason };
  const values = normalized(matrix, normalization);
  const ownLevels = perAxis((axis) => hasOwnLevels(matrix, facts, axis, samples));
  const traits = traitsOf(matrix, values, normalization, samples, ownLevels);
  return {
    input: matrix,
    subject: toSubject(backend, values, settings, { order, traits }),
    normalization,
    advised: settings.normalize === undefined && diagnosis.transform !== 'none' ? diagnosis : undefined,
  };
}

/** A path gives no advice. So where the caller has set the whole problem, nothing would read the survey. */
export function prepareForPath(
  backend: Backend,
  matrix: Matrix,
  settings: Settings,
): Pick<Preparation, 'normalization'> & { subject: Subject } {
  const { normalize = 'none', weights, tau, samples = 'columns' } = settings;
  if (normalize !== 'none' || weights === 'auto' || tau === 'auto') return prepare(backend, matrix, settings);
  const normalization = noNormalization('');
  const order = perAxis((axis) => indices(matrix[axis]));
  const traits = traitsOf(matrix, matrix, normalization, samples, { rows: false, columns: false });
  return { normalization, subject: toSubject(backend, matrix, settings, { order, traits }) };
}

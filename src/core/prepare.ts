// Chooses a normalisation and applies it. This spans stages, since only selection can recognise a checkerboard.
import type { Backend } from './backend/backend';
import { AXES, otherAxis, SINGULAR } from './base/axes';
import type { Matrix, Normalization, Transform } from './base/types';
import type { Job } from './input/job';
import type { Settings } from './input/options';
import { noNormalization, normalized } from './normalize/apply';
import { asUnits, type Diagnosis, diagnose, featuresUnder } from './normalize/diagnose';
import { fitNormalization } from './normalize/normalize';
import { type Survey, survey } from './normalize/survey';
import { traitsOf } from './normalize/traits';
import { type Subject, toSubject } from './pilot/subject';
import { byScores, findCheckerboard } from './select/checkerboard';
import { hasGaps } from './select/division';
import { hasPlainBlocks } from './select/plain-blocks';
import type { Selection } from './select/select';

export interface Prepared {
  subject: Subject;
  normalization: Normalization;
}

/** Transforms that the values only hint at. One is taken if it uncovers a checkerboard. */
async function alternativesToLevels(given: Subject, facts: Survey): Promise<Diagnosis[]> {
  const units = asUnits(facts);
  // One axis's levels may be all that hides a checkerboard, and then the other's belong to it.
  const axis = facts.rows.levelSpread >= facts.columns.levelSpread ? 'rows' : 'columns';
  const other = await byScores(given, otherAxis(axis));
  const reason = `The ${axis} have levels of their own, over a checkerboard.`;
  const oneAxis: Diagnosis = { transform: `${SINGULAR[axis]}-levels`, reason, isPlain: false };
  return [...(units ? [units] : []), ...(other && hasGaps(other) ? [oneAxis] : [])];
}

export async function prepare(
  backend: Backend,
  matrix: Matrix,
  settings: Settings,
  job: Job,
): Promise<Prepared> {
  job.begin('pilot', 0.2);
  const { normalize = 'none' } = settings;
  const given = toSubject(backend, matrix, settings);
  const asGiven = (reason?: string) => ({ subject: given, normalization: noNormalization(reason) });
  if (normalize === 'none') return asGiven();

  const facts = survey(matrix, given.order());
  const transformed = (transform: Exclude<Transform, 'none'>, reason = ''): Prepared => {
    const normalization = { ...fitNormalization(matrix, transform, given.order(), facts), reason };
    const values = normalized(matrix, normalization);
    const traits = traitsOf(matrix, values, normalization, given.tie, featuresUnder(transform, facts));
    return { subject: toSubject(backend, values, settings, { order: given.order, traits }), normalization };
  };
  if (normalize !== 'auto') return transformed(normalize);

  const diagnosis = diagnose(matrix, facts);
  if (!diagnosis) return asGiven('The matrix is too small to tell levels from clusters.');
  if ((await given.pilot()).rank === 0 && !diagnosis.isPlain) return asGiven('The values show only noise.');
  if ((await findCheckerboard(given, job.pause)) || (await hasPlainBlocks(given)))
    return asGiven('The values are a checkerboard already, so their levels are the signal.');
  const alternatives = diagnosis.transform === 'levels' ? await alternativesToLevels(given, facts) : [];
  await given.release();
  for (const { transform, reason } of alternatives) {
    const tried = transformed(transform, reason);
    if (await findCheckerboard(tried.subject, job.pause)) return tried;
    await tried.subject.release();
  }
  return transformed(diagnosis.transform, diagnosis.reason);
}

/** A warning for a caller who left the option unset, where the values plainly need it. */
export async function adviseNormalizing(
  subject: Subject,
  { normalize }: Settings,
  { structures }: Selection,
): Promise<string[]> {
  const isLoose = AXES.some(
    (axis) => structures[axis] && structures[axis].criterion !== 'bic' && structures[axis].kind !== 'none',
  );
  if (normalize !== undefined || !isLoose) return [];
  const diagnosis = diagnose(subject.matrix, survey(subject.matrix, subject.order()));
  return diagnosis?.isPlain && !(await hasPlainBlocks(subject))
    ? [`${diagnosis.reason} As they are, the clusters may show little else: set normalize: 'auto'.`]
    : [];
}

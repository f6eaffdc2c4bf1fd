// The treatment that the options ask for, or else that of the diagnosis.
import { otherAxis } from '../base/axes';
import type { BiclusterOptions, Floor, Normalization } from '../base/types';
import { lazilyNormalized } from './apply';
import type { Asking } from './asking';
import { MOST_CHOSEN } from './constants';
import { followPattern, shiftsOf } from './depths';
import { findFloor } from './floor';
import type { Diagnosis } from './kinds';
import { type Examined, fitNormalization, type Treatment } from './normalize';
import { isSparse } from './survey';

type Choices = Pick<BiclusterOptions, 'normalize' | 'keepDepths' | 'baseline' | 'missingMeans'>;

export function chooseFloor(examined: Examined, { kind }: Diagnosis, choices: Choices): Floor | undefined {
  const { missingMeans = choices.normalize === 'auto' ? 'auto' : 'random' } = choices;
  return missingMeans === 'random' ? undefined : findFloor(examined, kind, missingMeans === 'low');
}

/** Values that are left as they are keep their kind, since it says whether their levels are signal. */
function treatmentOf(diagnosis: Diagnosis, { normalize = 'none' }: Choices): Treatment {
  if (normalize === 'auto') return diagnosis;
  if (normalize === 'changes' || (normalize === 'none' && diagnosis.kind === 'changes'))
    return { kind: 'changes', transform: 'none', reason: '' };
  return { transform: normalize, reason: '' };
}

export function* chooseNormalization(
  examined: Examined,
  diagnosis: Diagnosis,
  choices: Choices,
): Asking<Normalization> {
  const { matrix, order, samples, survey } = examined;
  const { normalize, keepDepths, baseline } = choices;
  const features = otherAxis(samples);
  const named = treatmentOf(diagnosis, choices);
  const made = yield* fitNormalization(examined, named, keepDepths ? 'keep' : baseline);
  const isOpen = normalize === 'auto' && keepDepths === undefined && made.baseline === undefined;
  const shifts = isOpen && matrix[features] <= MOST_CHOSEN && !isSparse(survey) && shiftsOf(made, samples);
  if (!shifts || !followPattern(shifts, lazilyNormalized(matrix, made), samples, order)) return made;
  const kind = made[samples].depths ? 'depths' : 'levels';
  const reason =
    `${named.reason} The ${samples}' ${kind} follow their pattern, so they were kept as a change that the ${features} share. ` +
    'To remove them, set keepDepths: false.';
  return yield* fitNormalization(examined, { ...named, reason }, 'keep');
}

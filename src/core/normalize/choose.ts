// The transform that the options ask for, and whether it takes the samples' depths out.
import { otherAxis } from '../base/axes';
import type { BiclusterOptions, Normalization } from '../base/types';
import { normalized } from './apply';
import { MOST_CHOSEN } from './constants';
import { followPattern, shiftsOf } from './depths';
import { type Diagnosis, isSparse } from './diagnose';
import { type Examined, fitNormalization } from './normalize';

export function chooseNormalization(
  examined: Examined,
  diagnosis: Diagnosis,
  {
    normalize = 'none',
    keepDepths,
    baseline,
  }: Pick<BiclusterOptions, 'normalize' | 'keepDepths' | 'baseline'>,
): Normalization {
  const { matrix, order, samples, survey } = examined;
  const features = otherAxis(samples);
  const named = normalize === 'auto' ? diagnosis : { transform: normalize, reason: '' };
  const made = fitNormalization(examined, named, keepDepths ? 'keep' : baseline);
  const isOpen = normalize === 'auto' && keepDepths === undefined && made.baseline === undefined;
  const shifts = isOpen && matrix[features] <= MOST_CHOSEN && !isSparse(survey) && shiftsOf(made, samples);
  if (!shifts || !followPattern(shifts, normalized(matrix, made), samples, order)) return made;
  const kind = made[samples].depths ? 'depths' : 'levels';
  const reason =
    `${named.reason} The ${samples}' ${kind} follow their pattern, so they were kept as a change that the ${features} share. ` +
    'To remove them, set keepDepths: false.';
  return fitNormalization(examined, { ...named, reason }, 'keep');
}

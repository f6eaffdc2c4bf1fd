import type { FitSettings } from './dataset';
import type { PrepareSettings } from './prepare';

/** The command and the app rank counts by their dispersion. */
export const withDefaultRanking = (settings: PrepareSettings): PrepareSettings =>
  settings.top === undefined ? settings : { topBy: 'auto', ...settings };

/** The command and the app normalise, unless the user has prepared the values or set the problem in their units. */
export function withDefaultNormalize(fit: FitSettings, { log, scale }: PrepareSettings = {}): FitSettings {
  const { normalize, lambda, lambdas, tau, weights = 'auto', preset } = fit;
  const isOwnProblem =
    typeof lambda === 'number' || lambdas || typeof tau === 'number' || weights !== 'auto' || preset;
  return normalize || log || scale || isOwnProblem ? fit : { ...fit, normalize: 'auto' };
}

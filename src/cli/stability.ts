import { checkOptions, refuseOption, wholeFrom } from '../core/shared';
import { isQuickToResample, resamplingOptions } from '../io/resampling';
import { isRepeatable, type SavedResult } from '../io/saved/format';
import type { Printing } from './flags/output';
import type { Reporting } from './flags/reporting';
import { withProgress } from './progress';

/** For before the fit, so that a mistyped flag need not wait for it. */
export function checkResamples({ stability, resamples, consensus }: Reporting): void {
  checkOptions({ resamples }, { resamples: wholeFrom(1) });
  if ((resamples || consensus) && stability === false)
    refuseOption(`Option ${resamples ? 'resamples' : 'consensus'} has no effect with --no-stability.`);
}

/** Adds the clusters' stability, if that was asked for or is quick. What was saved is kept, unless the flags ask for other. */
export async function withStability(saved: SavedResult, values: Reporting & Printing): Promise<SavedResult> {
  const { resamples = saved.stability?.resamples, consensus } = values;
  if (values.stability === false) return { ...saved, stability: undefined };
  const isLacking = !saved.stability || consensus || resamples !== saved.stability.resamples;
  if (!isLacking || !(values.stability ?? isQuickToResample(saved))) return saved;
  if (!isRepeatable(saved))
    refuseOption(
      '--stability repeats the fit, but this result is from an earlier release or was saved without its options. Fit the data again.',
    );
  const { stability } = await import('../core');
  const options = { ...resamplingOptions(saved), resamples, consensus };
  const measured = await withProgress(!values.quiet, (onProgress) =>
    stability(saved.result, saved.dataset.matrix, { ...options, onProgress }),
  );
  return { ...saved, stability: measured };
}

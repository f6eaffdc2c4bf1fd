// The search for a fit's layers, as the command and the app ask for it.
import type { LayerOptions, LayersResult } from '../../core/shared';
import type { Layering } from '../dataset';
import type { SavedResult } from '../saved/format';

/** The options under which the search sees the matrix as the fit did. */
export function layerOptions({ result, settings }: SavedResult): LayerOptions {
  const { normalize, missingMeans, keepDepths, baseline, batch, backend, threads, seed } = settings.fit ?? {};
  const samples = result.samples ?? undefined;
  return { normalize, samples, missingMeans, keepDepths, baseline, batch, backend, threads, seed };
}

/** The transforms can differ for a symmetric matrix whose fit treated the two axes differently. */
export function toLayering({ result }: SavedResult, found: LayersResult): Layering {
  const { layers, samples, warnings } = found;
  const [own, fits] = [found, result].map(({ normalization }) => normalization.transform);
  const caveat = `The layers were looked for under another transform (${own}) than the fit's (${fits}).`;
  return { layers, samples, warnings: own === fits ? warnings : [...warnings, caveat] };
}

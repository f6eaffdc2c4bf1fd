import type { Layering } from '../io/dataset';
import { layerOptions, toLayering } from '../io/layers/search';
import { isOfRatings } from '../io/ratings';
import type { SavedResult } from '../io/saved/format';
import type { Printing } from './flags/output';
import type { Printer } from './printer';
import { withProgress } from './progress';

/** Only the fit tells that a table is of ratings. It is then kept, so this warns and does not refuse. */
export async function searchLayers(
  saved: SavedResult,
  { quiet }: Printing,
  printer: Printer,
): Promise<Layering | undefined> {
  if (isOfRatings(saved.result)) {
    printer.warn(['The values were taken as ratings, in which layers are not looked for.']);
    return undefined;
  }
  const { findLayers } = await import('../core/find-layers');
  const found = await withProgress(
    !quiet,
    (onProgress) => findLayers(saved.dataset.matrix, { ...layerOptions(saved), onProgress }),
    'looking for layers',
  );
  return toLayering(saved, found);
}

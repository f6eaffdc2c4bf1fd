// When a saved result's stability is measured, and with what options. The command and the app share it.
import type { StabilityOptions } from '../core/shared';
import { isRepeatable, type SavedResult } from './saved/format';

/** Within these, twenty more fits take a few seconds. A fit's time follows its longer axis more than its entries. */
const QUICK = { entries: 50_000, items: 1000 };

/** Whether to measure it unasked. Any other fit than the default solves the whole matrix, at many times the cost. */
export function isQuickToResample(saved: SavedResult): boolean {
  const { rows, columns } = saved.dataset.matrix;
  const { lambda = 'auto', backend } = saved.settings.fit ?? {};
  return (
    isRepeatable(saved) &&
    saved.result.pathSolvedFrom !== null &&
    lambda === 'auto' &&
    backend !== 'gpu' &&
    rows * columns <= QUICK.entries &&
    Math.max(rows, columns) <= QUICK.items
  );
}

/**
 * The options of `stability` for a result that `isRepeatable`. A cut is repeated by the counts that it gave, so the same
 * clusters get the same figures however they were reached.
 */
export function resamplingOptions({
  result,
  origin,
  settings: { fit, cuts = [] },
}: SavedResult): StabilityOptions {
  const countOn = (axis: 'row' | 'column') => {
    const count = result.blocks[`${axis}s`];
    const isCut = origin
      ? count !== origin.blocks[`${axis}s`]
      : cuts.some((cut) => (cut[`${axis}Clusters`] ?? cut.lambda) !== undefined);
    return isCut && result[`${axis}Tree`] ? count : undefined;
  };
  const cut = { rowClusters: countOn('row'), columnClusters: countOn('column') };
  return cut.rowClusters || cut.columnClusters ? { ...fit, cut } : { ...fit };
}

/** The default of `stability`. */
const UNASKED_RESAMPLES = 10;

/** Whether its stability is just what opening it would measure unasked. */
export const hasUnaskedStability = (saved: SavedResult): boolean =>
  saved.stability?.resamples === UNASKED_RESAMPLES &&
  isQuickToResample(saved) &&
  !resamplingOptions(saved).cut;

// Which values a figure of a normalised fit shows.
import { huberBlocks, isNormalized, noNormalization, normalized, type Transform } from '../../core/shared';
import type { Analysis } from '../../io/dataset';
import { type ColorScale, centeredScale, colorScale } from './color-scale';

export type Values = 'normalized' | 'original';

/** An analysis in the units to draw. */
export interface Shown extends Analysis {
  /** What gave those units, if they are not the input's. */
  transform?: Transform;
}

/** The choices that differ for an analysis, the default first. */
export const valuesOf = ({ result }: Analysis): Values[] =>
  isNormalized(result.normalization) ? ['normalized', 'original'] : ['original'];

/** For `'normalized'`, as if the normalised matrix had been the input. */
export function inValues({ dataset, result }: Analysis, values: Values = 'normalized'): Shown {
  const { normalization } = result;
  if (values === 'original' || !isNormalized(normalization)) return { dataset, result };
  const matrix = normalized(dataset.matrix, normalization);
  const partitions = {
    rows: { labels: Int32Array.from(result.rowLabels), count: result.blocks.rows },
    columns: { labels: Int32Array.from(result.columnLabels), count: result.blocks.columns },
  };
  return {
    dataset: { ...dataset, matrix },
    result: {
      ...result,
      fitted: normalized(result.fitted, normalization),
      blocks: huberBlocks(matrix, partitions, result.tau),
      normalization: noNormalization(),
    },
    transform: normalization.transform,
  };
}

export function scaleOf(
  { dataset, result, transform }: Shown,
  limits?: readonly [number, number],
): ColorScale {
  const { data } = dataset.matrix;
  if (limits || !transform) return colorScale(data, limits);
  // The bulk of sparse counts is their zeros, which levels have spread a little. τ knows the size of the other cells.
  return centeredScale(data, Number.isFinite(result.tau) ? result.tau / 4 : 0);
}

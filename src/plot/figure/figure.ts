import type { BiclusterResult } from '../../core/shared';
import { separateTau } from '../../io/describe-fit';
import { withCommas } from '../../io/phrases';
import { formatNumber } from '../format';
import { type Axis, type Outline, type PerAxis, perAxis } from './axis';
import type { Cells, ItemValues } from './cells';
import type { ColorScale } from './color-scale';

/** A result without its largest part. */
export type Clustering = Omit<BiclusterResult, 'fitted'>;

export interface Panel {
  title: string;
  cells: Cells;
  /** Whether it shows a fit, and not the data. */
  isFit?: boolean;
  /** Another fit of the same data, to which the figure's clusters and trees do not belong. */
  isRival?: boolean;
}

/** As drawn positions, the furthest out first. */
export interface OutlierMarks {
  cells: PerAxis<number>[];
  /** Those that fit no cluster. */
  items: PerAxis<number[]>;
}

/** What a heatmap shows, at no particular size: panels that share their axes and their colours. */
export interface Figure {
  axes: PerAxis<Axis>;
  panels: Panel[];
  scale: ColorScale;
  legendTitle?: string;
  /** What the legend says of the layers. */
  layersNote?: string;
  /** They are marked on the first panel. */
  outliers?: OutlierMarks;
}

export const panelTitles = { data: 'Data', fitted: 'Convex fit', blocks: 'Biclusters' };

/** U says its own λ where the clusters that are drawn over it need not be its groups. */
export const fitTitle = (fit: 'blocks' | 'fitted', { solved, lambda }: Outline['result']): string =>
  panelTitles[fit] + (fit === 'fitted' && !solved ? ` at λ = ${formatNumber(lambda)}` : '');

export const dataTitle = (transform?: string): string => (transform ? 'Normalised data' : panelTitles.data);

/** Each entry as the value of its bicluster. */
export const blockValues = (result: Clustering): ItemValues => ({
  matrix: result.blocks,
  index: perAxis((kind) => result[`${kind}Labels`]),
});

/** The shape, the cluster counts and the settings of a fit, as a few phrases. */
export function factsOf(result: Clustering, transform?: string): string[] {
  const by = (rows: number, columns: number) => `${withCommas(rows)} × ${withCommas(columns)}`;
  const lambda = `λ = ${formatNumber(result.lambda)}`;
  const choosing = separateTau(result);
  return [
    `${by(result.rowOrder.length, result.columnOrder.length)} entries`,
    `${by(result.blocks.rows, result.blocks.columns)} clusters${result.solved ? `, fused at ${lambda}` : ''}`,
    ...(transform ? [`normalised (${transform})`] : []),
    ...(result.solved ? [] : [`the convex fit (${lambda}) may have other groups`]),
    `τ = ${formatNumber(result.tau)}${choosing ? `, clusters chosen at τ = ${formatNumber(choosing)}` : ''}`,
    ...(result.converged ? [] : ['not converged']),
  ];
}

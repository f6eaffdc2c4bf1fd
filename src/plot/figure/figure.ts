import type { BiclusterResult, Matrix, Transform } from '../../core/shared';
import type { Analysis } from '../../io/dataset';
import { withCommas } from '../../io/phrases';
import { formatNumber } from '../format';
import { type Axis, type Outline, type PerAxis, perAxis } from './axis';
import type { Cells } from './cells';
import type { ColorScale } from './color-scale';

export interface Panel {
  title: string;
  cells: Cells;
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
  /** They are marked on the first panel. */
  outliers?: OutlierMarks;
}

export const panelTitles = { data: 'Data', fitted: 'Convex fit', blocks: 'Biclusters' };

export type PanelKind = keyof typeof panelTitles;

/** U says its own λ where the clusters that are drawn over it need not be its groups. */
export const fitTitle = (fit: 'blocks' | 'fitted', { solved, lambda }: Outline['result']): string =>
  panelTitles[fit] + (fit === 'fitted' && !solved ? ` at λ = ${formatNumber(lambda)}` : '');

export const dataTitle = (transform?: Transform): string =>
  transform ? 'Normalised data' : panelTitles.data;

/** A matrix in the data's order, as it is drawn. */
export const inDrawnOrder = (matrix: Matrix, result: Outline['result']): Cells => ({
  matrix,
  index: perAxis((kind) => result[`${kind}Order`]),
});

/** Each cell as the value of its bicluster. */
export const blockCells = (
  result: Omit<BiclusterResult, 'fitted'>,
  drawn: Outline['result'] = result,
): Cells => ({
  matrix: result.blocks,
  index: perAxis((kind) => drawn[`${kind}Order`].map((item) => result[`${kind}Labels`][item])),
});

export const cellsOf = ({ dataset, result }: Analysis): Record<PanelKind, Cells> => ({
  data: inDrawnOrder(dataset.matrix, result),
  fitted: inDrawnOrder(result.fitted, result),
  blocks: blockCells(result),
});

/** The shape, the cluster counts and the settings of a fit, as a few phrases. */
export function factsOf(
  { row, column }: PerAxis<Axis>,
  result: Outline['result'],
  transform?: Transform,
): string[] {
  const by = (rows: unknown[], columns: unknown[]) =>
    `${withCommas(rows.length)} × ${withCommas(columns.length)}`;
  const lambda = `λ = ${formatNumber(result.lambda)}`;
  return [
    `${by(row.order, column.order)} cells`,
    `${by(row.clusters, column.clusters)} clusters${result.solved ? `, fused at ${lambda}` : ''}`,
    ...(transform ? [`normalised (${transform})`] : []),
    ...(result.solved ? [] : [`the convex fit (${lambda}) may have other groups`]),
    `τ = ${formatNumber(result.tau)}`,
    ...(result.converged ? [] : ['not converged']),
  ];
}

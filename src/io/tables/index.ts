import { checkOptions, isNormalized, type Matrix, median, normalized, yesOrNo } from '../../core/shared';
import { inChunks } from '../chunks';
import { type LineWriter, lineWriter, matrixLines } from '../csv';
import type { Analysis } from '../dataset';
import { edgeRows } from '../edges';
import { findingsOf } from '../findings';
import { type Unnamed, withDefaultNames } from '../unnamed';
import { clusterRows, countRows, markerRows, outlierRows } from './answers';
import { entryLines, hasLongForm } from './entries';
import { layerMemberRows, layerRows } from './layers';
import { blockLines, memberRows } from './members';
import { treeRows } from './trees';

/** A file that is produced only when, and as fast as, it is read. */
export interface OutputFile {
  name: string;
  chunks(): Iterable<string>;
}

export interface TableOptions {
  /** Writes a name such as `+Dox` as it is, for scripts. By default an apostrophe keeps a spreadsheet from running it. */
  rawNames?: boolean | undefined;
}

interface Table {
  lines(analysis: Analysis, line: LineWriter): Iterable<string>;
  /** Absent for a table that every result has. */
  applies?(analysis: Analysis): boolean;
}

export function* written(rows: Iterable<Parameters<LineWriter>[0]>, line: LineWriter): Generator<string> {
  for (const cells of rows) yield line(cells);
}

const ofRows = (rows: (analysis: Analysis) => Iterable<Parameters<LineWriter>[0]>): Table => ({
  lines: (analysis, line) => written(rows(analysis), line),
});

const ordered = (values: (analysis: Analysis) => Analysis['dataset']['matrix']): Table => ({
  lines(analysis, line) {
    const { dataset, result } = analysis;
    const order = { rows: result.rowOrder, columns: result.columnOrder };
    return matrixLines(values(analysis), dataset.rowNames, dataset.columnNames, line, order);
  },
});

/** In place, and of a typical value. All 17 would only double the file. */
function toSevenDigits(matrix: Matrix): Matrix {
  const unit =
    10 ** (6 - Math.floor(Math.log10(median(matrix.data.slice(0, 10_000).filter(Boolean).map(Math.abs)))));
  if (unit >= 1 && unit < 1e20)
    matrix.data.forEach((value, at, data) => {
      if (Math.abs(value) < 1e9) data[at] = Math.round(value * unit) / unit;
    });
  return matrix;
}

const tree = (axis: 'row' | 'column'): Table => ({
  ...ofRows(({ result }) => treeRows(result, axis)),
  applies: ({ result }) => Boolean(result[`${axis}Tree`]?.left.length),
});

const edges = (axis: 'row' | 'column'): Table => ({
  ...ofRows(({ result }) => edgeRows(result.weights?.[`${axis}Edges`])),
  applies: ({ result }) => Boolean(result.weights),
});

const hasLayering = ({ layering }: Analysis): boolean => Boolean(layering);

const tables = {
  'rows.csv': ofRows((analysis) => memberRows(analysis, findingsOf(analysis), 'row')),
  'columns.csv': ofRows((analysis) => memberRows(analysis, findingsOf(analysis), 'column')),
  'blocks.csv': { lines: blockLines },
  'fitted.csv': {
    lines: ({ dataset, result }, line) =>
      matrixLines(result.fitted, dataset.rowNames, dataset.columnNames, line),
  },
  'clusters.csv': ofRows((analysis) => clusterRows(analysis, findingsOf(analysis))),
  'counts.csv': ofRows(countRows),
  'markers.csv': ofRows((analysis) => markerRows(analysis, findingsOf(analysis))),
  'outliers.csv': ofRows((analysis) => outlierRows(analysis, findingsOf(analysis))),
  'layers.csv': { ...ofRows(layerRows), applies: hasLayering },
  'layer-members.csv': { ...ofRows(layerMemberRows), applies: hasLayering },
  'ordered.csv': ordered(({ dataset }) => dataset.matrix),
  'ordered-normalized.csv': {
    ...ordered(({ dataset, result }) => toSevenDigits(normalized(dataset.matrix, result.normalization))),
    applies: ({ result }) => isNormalized(result.normalization),
  },
  'entries.csv': { lines: entryLines, applies: ({ result }) => hasLongForm(result) },
  'row-tree.csv': tree('row'),
  'column-tree.csv': tree('column'),
  'validation.csv': {
    ...ofRows(({ result }) => [
      ['lambda', 'loss', 'standard_error'],
      ...result.validation.map(({ lambda, loss, standardError }) => [lambda, loss, standardError]),
    ]),
    applies: ({ result }) => result.validation.length > 0,
  },
  'row-edges.csv': edges('row'),
  'column-edges.csv': edges('column'),
} satisfies Record<string, Table>;

export type TableName = keyof typeof tables;

/** Those that are as large as the matrix. */
export const matrixTableNames: string[] = [
  'fitted.csv',
  'ordered.csv',
  'ordered-normalized.csv',
] satisfies TableName[];

/** Those that a result has only with its `weights`. */
export const edgeTableNames: string[] = ['row-edges.csv', 'column-edges.csv'] satisfies TableName[];

/** Every table that a result can have. */
export const tableNames = Object.keys(tables) as TableName[];

/**
 * The tables of an analysis as CSV: its clusters, blocks and fit, how sure it is, its markers and outliers, the ordered
 * matrix, the trees, any `weights` or layers, and the long form of ratings or of a vast sparse matrix.
 * Clusters and drawn positions are counted from 1, as in the figures.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,4\n');
 * const result = await bicluster(dataset.matrix);
 * for (const { name, chunks } of resultTables({ dataset, result })) console.log(name, [...chunks()].join(''));
 */
export function resultTables(given: Unnamed, options: TableOptions = {}): OutputFile[] {
  const analysis = withDefaultNames(given);
  const line = lineWriter(checkOptions(options, { rawNames: yesOrNo }).rawNames);
  return Object.entries<Table>(tables)
    .filter(([, { applies }]) => applies?.(analysis) ?? true)
    .map(([name, { lines }]) => ({ name, chunks: () => inChunks(lines(analysis, line)) }));
}

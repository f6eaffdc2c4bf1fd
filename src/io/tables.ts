import { inChunks } from './chunks';
import { csvLine, matrixLines } from './csv';
import type { Analysis } from './dataset';

/** A file that is produced only when, and as fast as, it is read. */
export interface OutputFile {
  name: string;
  chunks(): Iterable<string>;
}

const tables: Record<string, (analysis: Analysis) => Iterable<string>> = {
  'rows.csv': (analysis) => memberLines(analysis, 'row'),
  'columns.csv': (analysis) => memberLines(analysis, 'column'),
  'blocks.csv': blockLines,
  'fitted.csv': ({ dataset, result }) => matrixLines(result.fitted, dataset.rowNames, dataset.columnNames),
};

export const tableNames = Object.keys(tables);

/**
 * The tables of an analysis as CSV: rows.csv, columns.csv, blocks.csv and fitted.csv. Lines keep the order of the
 * input. Clusters and drawn positions are counted from 1, as in the figures.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,4\n');
 * const result = await bicluster(dataset.matrix);
 * for (const { name, chunks } of resultTables({ dataset, result })) console.log(name, [...chunks()].join(''));
 */
export function resultTables(analysis: Analysis): OutputFile[] {
  return Object.entries(tables).map(([name, lines]) => ({ name, chunks: () => inChunks(lines(analysis)) }));
}

function* memberLines({ dataset, result }: Analysis, axis: 'row' | 'column'): Generator<string> {
  const names = dataset[`${axis}Names`];
  const annotations = dataset[`${axis}Annotations`];
  const positions = new Uint32Array(names.length);
  for (const [position, item] of result[`${axis}Order`].entries()) positions[item] = position;

  const own = ['name', 'cluster', 'position'];
  yield csvLine([
    ...own,
    ...annotations.map(({ name }) => (own.includes(name) ? `${name} (annotation)` : name)),
  ]);
  for (const [item, label] of result[`${axis}Labels`].entries())
    yield csvLine([
      names[item],
      label + 1,
      positions[item] + 1,
      ...annotations.map(({ values }) => values[item]),
    ]);
}

function* blockLines({ result }: Analysis): Generator<string> {
  const { data, rows, columns } = result.blocks;
  const [heights, widths] = [
    clusterSizes(result.rowLabels, rows),
    clusterSizes(result.columnLabels, columns),
  ];
  yield 'row_cluster,column_cluster,rows,columns,value\n';
  for (let row = 0; row < rows; row++)
    for (let column = 0; column < columns; column++) {
      const value = data[row * columns + column];
      yield `${row + 1},${column + 1},${heights[row]},${widths[column]},${Number.isNaN(value) ? 'NA' : value}\n`;
    }
}

export function clusterSizes(labels: number[], clusters: number): number[] {
  const sizes = new Array<number>(clusters).fill(0);
  for (const label of labels) sizes[label]++;
  return sizes;
}

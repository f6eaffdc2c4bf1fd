// Who is in which cluster, and what each bicluster's value is.
import type { Cell } from '../csv';
import type { Analysis, Outline } from '../dataset';
import type { Findings } from '../findings';
import { rounded } from './answers';

export function* memberRows(
  { dataset, result }: Outline,
  findings: Findings,
  axis: 'row' | 'column',
): Generator<Cell[]> {
  const names = dataset[`${axis}Names`];
  const annotations = dataset[`${axis}Annotations`];
  const confidence = findings.confidence[`${axis}s`];
  const positions = new Uint32Array(names.length);
  for (const [position, item] of result[`${axis}Order`].entries()) positions[item] = position;

  const own = ['name', 'cluster', 'position'];
  const headers = annotations.map(({ name }) => (own.includes(name) ? `${name} (annotation)` : name));
  // It comes last, and gives way to an annotation of its name, so that older programs find their columns.
  yield [...own, ...headers, headers.includes('confidence') ? 'confidence (rcbc)' : 'confidence'];
  for (const [item, label] of result[`${axis}Labels`].entries())
    yield [
      names[item],
      label + 1,
      positions[item] + 1,
      ...annotations.map(({ values }) => values[item]),
      rounded(confidence[item]),
    ];
}

export function* blockLines({ result }: Analysis): Generator<string> {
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

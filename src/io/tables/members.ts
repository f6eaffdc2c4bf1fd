// Who is in which cluster, and what each bicluster's value is.
import type { Cell } from '../csv';
import type { Analysis, Outline } from '../dataset';
import type { Findings } from '../findings';
import { isOfRatings } from '../ratings';
import { rounded } from './answers';
import { blockEntries } from './entries';

export function* memberRows(
  { dataset, result }: Outline,
  findings: Findings,
  axis: 'row' | 'column',
): Generator<Cell[]> {
  const names = dataset[`${axis}Names`];
  const annotations = dataset[`${axis}Annotations`];
  const confidence = findings.confidence[`${axis}s`];
  const entries = findings.entries?.[`${axis}s`];
  const positions = new Uint32Array(names.length);
  for (const [position, item] of result[`${axis}Order`].entries()) positions[item] = position;

  const own = ['name', 'cluster', 'position'];
  const headers = annotations.map(({ name }) => (own.includes(name) ? `${name} (annotation)` : name));
  // These come last, and give way to annotations of their names, so that older programs find their columns.
  const later = ['confidence', ...(entries ? ['entries'] : [])];
  yield [...own, ...headers, ...later.map((name) => (headers.includes(name) ? `${name} (rcbc)` : name))];
  for (const [item, label] of result[`${axis}Labels`].entries())
    yield [
      names[item],
      label + 1,
      positions[item] + 1,
      ...annotations.map(({ values }) => values[item]),
      rounded(confidence[item]),
      ...(entries ? [entries[item]] : []),
    ];
}

export function* blockLines({ dataset, result }: Analysis): Generator<string> {
  const entries = isOfRatings(result) && blockEntries({ dataset, result });
  const { data, rows, columns } = result.blocks;
  const [heights, widths] = [
    clusterSizes(result.rowLabels, rows),
    clusterSizes(result.columnLabels, columns),
  ];
  yield `row_cluster,column_cluster,rows,columns,value${entries ? ',entries' : ''}\n`;
  for (let row = 0; row < rows; row++)
    for (let column = 0; column < columns; column++) {
      const value = data[row * columns + column];
      const counted = entries ? `,${entries[row * columns + column]}` : '';
      yield `${row + 1},${column + 1},${heights[row]},${widths[column]},${Number.isNaN(value) ? 'NA' : value}${counted}\n`;
    }
}

export function clusterSizes(labels: number[], clusters: number): number[] {
  const sizes = new Array<number>(clusters).fill(0);
  for (const label of labels) sizes[label]++;
  return sizes;
}

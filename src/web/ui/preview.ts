import { range } from 'd3-array';
import type { Dataset } from '../../io';
import { formatNumber } from '../../plot/format';
import { card, h } from '../../plot/viewer/dom';

/** The top left corner of a dataset, to check how it was read while there is no fit to show. */
export function previewCard({ matrix, rowNames, columnNames }: Dataset): HTMLElement {
  const columns = range(Math.min(12, matrix.columns));
  const heading = (text: string, scope: string) => h('th', { scope, title: text }, text);
  const line = (row: number) =>
    h(
      'tr',
      {},
      heading(rowNames[row], 'row'),
      ...columns.map((column) => h('td', {}, formatNumber(matrix.data[row * matrix.columns + column], 4))),
    );
  const table = h(
    'table',
    {},
    h('tr', {}, h('td'), ...columns.map((column) => heading(columnNames[column], 'col'))),
    ...range(Math.min(16, matrix.rows)).map(line),
  );
  return card('The first rows and columns', h('div.preview', { tabIndex: 0 }, table));
}

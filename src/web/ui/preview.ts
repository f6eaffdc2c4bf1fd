import { range } from 'd3-array';
import { withCommas } from '../../io/phrases';
import { keepRows, type Stored, toDense, transpose } from '../../io/sparse';
import { formatNumber } from '../../plot/format';
import { card, h } from '../../plot/viewer/dom';

/** The top left corner of a dataset, to check how it was read. */
export function previewTable(whole: Stored, mostRows: number, mostColumns: number): HTMLElement {
  const first = (dataset: Stored, most: number) =>
    keepRows(dataset, range(Math.min(most, dataset.matrix.rows)));
  const { rowNames, columnNames, ...corner } = transpose(
    first(transpose(first(whole, mostRows)), mostColumns),
  );
  const { data, rows, columns } = toDense(corner.matrix);
  const heading = (text: string, scope: string) => h('th', { scope, title: text }, text);
  const line = (name: string, row: number) =>
    h(
      'tr',
      {},
      heading(name, 'row'),
      ...range(columns).map((column) => h('td', {}, formatNumber(data[row * columns + column], 7))),
    );
  const table = h(
    'table',
    {},
    h(
      'caption.hint',
      {},
      `${rows} of ${withCommas(whole.matrix.rows)} rows, and ${columns} of ${withCommas(whole.matrix.columns)} columns`,
    ),
    h('tr', {}, h('td'), ...columnNames.map((name) => heading(name, 'col'))),
    ...rowNames.map(line),
  );
  return h('div.preview', { tabIndex: 0 }, table);
}

/** For while there is no fit to show. */
export const previewCard = (dataset: Stored): HTMLElement =>
  card('The first rows and columns', previewTable(dataset, 16, 12));

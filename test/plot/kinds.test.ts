// Tables that get a colour scale of their own kind.
import { range } from 'd3-array';
import { rgb } from 'd3-color';
import { expect, test } from 'vitest';
import { heatmapSvg } from '../../src/plot';
import { shareOn } from '../../src/plot/figure/color-scale';
import { outlierMarks } from '../../src/plot/figure/highlights';
import { scaleOf } from '../../src/plot/figure/values';
import { analysisOf, levelled, matrixOf, withBarelySeen } from './analyses';
import { parseSvg } from './reading';

const draw = (analysis, options) => parseSvg(heatmapSvg(analysis, options));
const scaleFor = (analysis) => scaleOf(analysis, analysis.dataset.matrix);
const halves = (count) => range(count).map((item) => +(item >= count / 2));

function tableOf(count, entry) {
  const rows = range(count).map((row) => range(count).map((column) => entry(row, column)));
  return analysisOf(
    matrixOf(rows),
    halves(count),
    halves(count),
    matrixOf([rows[1], rows.at(-2)].map((row) => [row[0], row.at(-1)])),
  );
}

function symmetric(diagonal, within, between) {
  const analysis = tableOf(4, (row, column) =>
    row === column ? diagonal : row < 2 === column < 2 ? within : between,
  );
  analysis.result.symmetric = true;
  return analysis;
}

test.each([
  ['high correlations', [1, 0.94, 0.82], { kind: 'sequential', low: 0.82, high: 0.94, most: 1 }],
  ['weak correlations of both signs', [1, 0.3, -0.1], { kind: 'diverging', low: -0.3, high: 0.3 }],
  ['distances', [0, 40, 56], { kind: 'sequential', low: 40, high: 56, least: 0 }],
])('the scale of %s spans them, but not their diagonal', (_, values, scale) => {
  expect(scaleFor(symmetric(...values))).toMatchObject(scale);
});

test('a symmetric table is drawn as it is even if it was normalised, and sorted on both axes at once', () => {
  const analysis = symmetric(1, 0.94, 0.82);
  const { normalization } = levelled().result;
  analysis.result.normalization = { ...normalization, rows: { ...normalization.rows, levels: [1, 1, 1, 1] } };
  analysis.dataset.columnAnnotations = [{ name: 'day', values: [3, 1, 4, 2] }];
  const { texts } = draw(analysis, { panels: 'data', orderColumnsBy: ['day'] });
  expect(texts).toEqual(expect.arrayContaining(['Data', '0.82', '≥ 0.94']));
  expect(texts.flatMap((text) => /^(?:gene|sample)(\d)/.exec(text)?.[1] ?? []).join('')).toBe('24132413');
  expect(draw(analysis, { values: 'normalized' }).texts).toContain('Normalised data');
});

test('its diagonal has no outlier marks', () => {
  const axis = { order: [1, 0], leftOut: [] };
  const outliers = { cells: [0, 1].map((column) => ({ row: 0, column })), rows: [], columns: [] };
  const marked = (symmetric) => outlierMarks({ row: axis, column: axis }, { outliers }, { symmetric }).cells;
  expect([marked(true), marked(false).length]).toEqual([[{ row: 1, column: 0 }], 2]);
});

test('a table of 0 and 1 has two colours, and a legend of those two', () => {
  const analysis = tableOf(6, (row, column) => +((row * column) % 4 === 1));
  const { panels, images, elements, texts } = draw(analysis, { panels: 'data' });
  const hexAt = (row, column) =>
    `#${Buffer.from(panels[0].at((column + 0.5) / 6, (row + 0.5) / 6)).toString('hex')}`;
  const swatches = ['0', '1'].map((name) =>
    rgb(elements[elements.findLastIndex(({ text }) => text === name) - 1].fill).formatHex(),
  );
  expect(range(36).map((cell) => swatches.indexOf(hexAt(Math.floor(cell / 6), cell % 6)))).toEqual([
    ...analysis.dataset.matrix.data,
  ]);
  expect([texts.slice(texts.indexOf('Value'), -1), images.length]).toEqual([['Value', '0', '1'], 1]);
});

test('of sparse counts few saturate, a 1 is still plain to see, and gross errors change little', () => {
  // Nine in ten are 0, and of the rest a share of 1 / k is k or more.
  const count = (cell) => (cell % 10 > 0 ? 0 : Math.floor(1000 / (cell / 10 + 1)));
  const analysis = tableOf(100, (row, column) => count(100 * row + column));
  const scale = scaleFor(analysis);
  const { data } = analysis.dataset.matrix;
  expect(data.filter((value) => value > scale.high).length).toBeLessThan(30);
  expect(shareOn(scale)(1)).toBeGreaterThan(0.15);
  for (const cell of range(1, 10_000, 100)) data[cell] = 1e9;
  expect(shareOn(scaleFor(analysis))(1)).toBeGreaterThan(0.1);
  expect(draw(analysis, { colorRange: [0, 8], labelRows: 'none' }).texts.slice(-6, -1)).toEqual([
    '0',
    '≥ 8',
    '2',
    '4',
    '6',
  ]);
});

test('barely seen rows have no say in the scale', () => {
  const analysis = withBarelySeen();
  const { low, high } = scaleFor(analysis);
  analysis.dataset.matrix.data.fill(500, 20 * 12, 40 * 12);
  expect(scaleFor(analysis)).toMatchObject({ low, high });
});

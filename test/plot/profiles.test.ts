import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { drawProfiles } from '../../src/plot/draw/profiles';
import { lightTheme } from '../../src/plot/draw/theme';
import { profileRows, profilesOf } from '../../src/plot/figure/profiles';
import { analysisOf, matrixOf, simulated, withBarelySeen } from './analyses';

/** Eleven rows at levels 0 to 10 rise by 100 from the first three columns to the last three. Two more are flat. */
function stepped() {
  const cells = [
    ...range(11).map((level) => range(6).map((at) => level + (at < 3 ? 0 : 100))),
    ...range(2).map(() => Array(6).fill(-5)),
  ];
  cells[4][0] = 1e9;
  cells[5][1] = Number.NaN;
  return analysisOf(
    matrixOf(cells),
    range(13).map((row) => +(row > 10)),
    [0, 0, 0, 1, 1, 1],
    matrixOf([
      [5, 105],
      [-5, -5],
    ]),
  );
}
const profiles = (analysis, ordering = {}) => profilesOf(analysis, analysis.dataset.matrix, ordering);

test("a profile is the quantiles of its rows' medians, whatever the outliers and gaps", () =>
  expect(profileRows(profiles(stepped())).slice(1)).toEqual([
    ['row', 1, 11, '1', 3, 1, 2.5, 5, 7.5, 9],
    ['row', 1, 11, '2', 3, 101, 102.5, 105, 107.5, 109],
    ['row', 2, 2, '1', 3, -5, -5, -5, -5, -5],
    ['row', 2, 2, '2', 3, -5, -5, -5, -5, -5],
  ]));

test.each([
  [{}, true, ['2 h', '12 h', '1 d']],
  [{ orderColumnsBy: ['clusters'] }, false, ['1', '2']],
  [{ orderColumnsBy: ['age'] }, true, ['9', '10', 'unknown']],
  [{ splitColumnsBy: 'age' }, false, ['9', '10', 'unknown']],
])("its steps follow the heatmap's order: %j", (ordering, isOrdered, steps) => {
  const analysis = stepped();
  analysis.dataset.columnAnnotations = [
    { name: 'time', values: ['1 d', '2 h', '12 h', '12 h', '2 h', '1 d'] },
    { name: 'age', values: [10, 10, null, 9, 9, 9] },
  ];
  const found = profiles(analysis, ordering);
  expect([found.isOrdered, found.steps.map(({ text }) => text)]).toEqual([isOrdered, steps]);
});

test('barely seen rows have none, and that of a very large cluster says that it is an estimate', () => {
  expect(profiles(withBarelySeen()).clusters.map(({ label }) => label)).toEqual([0, 2]);
  const large = profiles(simulated({ rows: 3000, columns: 1000, noise: 'none', sigma: 0 }));
  const texts = drawProfiles(large, { width: 2000, theme: lightTheme, values: 'Data' }).shapes.map(
    ({ text }) => text,
  );
  expect(texts.join()).toMatch(/estimated from.*Cluster 1: 625 of 750 rows/);
});

test('replicates that are named by their time are one step, under the words that they share', () => {
  const analysis = stepped();
  analysis.dataset.columnNames = ['WT_8h_1', 'WT_0h_1', 'WT_2h_1', 'KO_8h_2', 'WT_0h_2', 'WT_2h_2'];
  expect(profiles(analysis).steps.map(({ text }) => text)).toEqual(['WT 0h', 'WT 2h', '8h']);
});

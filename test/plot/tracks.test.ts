import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { heatmapSvg } from '../../src/plot';
import { axesOf } from '../../src/plot/figure/axis';
import { simulated } from './analyses';

const items = range(40);
const annotated = (columnAnnotations, columnClusters = 4) => {
  const analysis = simulated({ rows: 8, columns: 40, columnClusters });
  analysis.dataset.columnAnnotations = columnAnnotations(analysis.result.columnLabels);
  return analysis;
};

test('numbered clusters that are text are classes, and are drawn even after many measures', () => {
  const measures = range(9).map((at) => ({ name: `qc${at}`, values: items.map((item) => item * at + 0.5) }));
  const leiden = { name: 'leiden', values: items.map((item) => String(item % 11)) };
  const [first] = axesOf(annotated(() => [...measures, leiden], 1)).column.tracks;
  expect(first).toMatchObject({ name: 'leiden', key: range(11).map(String) });
});

test('of more than eight annotations, those that follow the clusters are drawn, be they classes or measures', () => {
  const analysis = annotated((labels) => [
    ...range(2, 12).map((kinds) => ({
      name: `chance${kinds}`,
      values: items.map((item) => `k${item % kinds}`),
    })),
    { name: 'score', values: items.map((item) => (item === 0 ? 1e9 : labels[item] + Math.sin(item))) },
    { name: 'subtype', values: labels.map((label, item) => (item < 5 ? null : 'abcd'[label])) },
  ]);
  const names = axesOf(analysis).column.tracks.map(({ name }) => name);
  expect([names.length, ...names.slice(0, 2)]).toEqual([8, 'subtype', 'score']);
});

test("a split axis has a named part for each value, with the tree's order and a tree of its own inside", () => {
  const sexes = items.map((item) => (item === 7 ? null : item % 3 ? 'male' : 'female'));
  const analysis = annotated(() => [
    { name: 'sex', values: sexes },
    { name: 'age', values: items },
  ]);
  const { order, parts, trees } = axesOf(analysis, { splitColumnsBy: 'sex' }).column;
  expect(order).toEqual(
    ['female', 'male', null].flatMap((sex) =>
      analysis.result.columnOrder.filter((item) => sexes[item] === sex),
    ),
  );
  expect(parts).toEqual([
    { text: 'female', start: 0, end: 14 },
    { text: 'male', start: 14, end: 39 },
    { text: 'unknown', start: 39, end: 40 },
  ]);
  expect(trees).toMatchObject(parts.slice(0, 2).map(({ start, end }) => ({ start, end })));

  const sorted = axesOf(analysis, { splitColumnsBy: 'sex', orderColumnsBy: ['age'] }).column;
  expect([sorted.order.slice(0, 14), sorted.trees]).toEqual([range(0, 40, 3), []]);
  expect(heatmapSvg(analysis, { splitColumnsBy: 'sex', columnTracks: 'none' })).toContain('>female<');
  expect(() => heatmapSvg(analysis, { splitColumnsBy: 'sx' })).toThrow('annotations are "sex", "age"');
});

import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { crossTables } from '../../src/io/cross-tables';

const tablesOf = (columnLabels, facts) =>
  crossTables({
    dataset: {
      rowAnnotations: [{ name: 'of rows that stand alone', values: ['a', 'a', 'b'] }],
      columnAnnotations: Object.entries(facts).map(([name, values]) => ({ name, values })),
    },
    result: { rowLabels: [0, 1, 2], columnLabels },
  });

test('classes are counted in each cluster, in natural order with the unknown last', () => {
  expect(tablesOf([0, 0, 1, 2, 0], { day: ['d10', 'd10', 'd9', 'd9', null] })).toEqual([
    {
      axis: 'column',
      annotation: 'day',
      values: ['d9', 'd10', null],
      counts: [
        [0, 1, 1],
        [2, 0, 0],
        [1, 0, 0],
      ],
      // Of 6 pairs, 2 share a day, 1 a cluster and 1 both: (1 − 1/3) / (3/2 − 1/3).
      agreement: expect.closeTo(4 / 7, 12),
    },
  ]);
});

test('measurements, names and constants get no table, and a mark gets one with no agreement', () => {
  const each = (value) => range(60).map(value);
  const tables = tablesOf(
    each((at) => at % 2),
    {
      age: each((at) => 20 + (at % 25)),
      id: each((at) => `s${at}`),
      site: each(() => 'here'),
      dose: each((at) => [10, -1, 2.5][at % 3]),
      decoy: each((at) => (at < 2 ? '+' : null)),
    },
  );
  expect(tables).toMatchObject([
    { annotation: 'dose', values: [-1, 2.5, 10] },
    { annotation: 'decoy', values: ['+', null], agreement: null },
  ]);
});

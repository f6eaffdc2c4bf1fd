import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { colorScale } from '../../src/plot/figure/color-scale';
import { digitsFor, formatNumber } from '../../src/plot/format';

const scaleOf = (values, limits) => colorScale(Float64Array.from(values), limits);
const evenlyOver = (low, high) => range(1001).map((k) => low + ((high - low) * k) / 1000);

test.each([
  ['values around zero', evenlyOver(-4, 4), { kind: 'diverging', low: -4, high: 4, least: -4 }],
  ['negative values', evenlyOver(-30, -10), { kind: 'diverging', low: -30, high: -10 }],
  ['positive values', evenlyOver(2, 14), { kind: 'sequential', low: 2, high: 14 }],
  ['binary values', [...Array(999).fill(0), 1], { kind: 'sequential', low: 0, high: 1, most: 1 }],
  ['sparse counts', [...Array(950).fill(0), ...range(50).map((k) => 1 + (k % 5))], { low: 0, high: 5 }],
  ['all zero', [0, 0], { low: 0, high: 1 }],
  ['a constant', [7, 7], { low: 0, high: 14 }],
  ['gaps', [1, Number.NaN, Number.NaN, 3], { low: 1, high: 3, missing: 0.5 }],
  ['tiny units', evenlyOver(-4e-9, 4e-9), { low: -4e-9, high: 4e-9 }],
  ['a large offset', evenlyOver(1e12, 1e12 + 8), { low: 1e12, high: 1e12 + 8 }],
])('the scale of %s', (_, values, expected) => {
  expect(scaleOf(values)).toMatchObject(expected);
});

test('a tenth of the cells at ±1e300 barely widens the scale', () => {
  const scale = scaleOf([...evenlyOver(-4, 4), ...range(100).map((k) => (k % 2 ? 1e300 : -1e300))]);
  expect(scale).toMatchObject({ least: -1e300, most: 1e300, low: -scale.high });
  expect(scale.high).toBeLessThan(6);
});

test('the sample of a large matrix sees every column', () => {
  expect(scaleOf(range(1_000_000).map((cell) => cell % 20))).toMatchObject({ low: 0, high: 19 });
});

test('given limits are kept', () => {
  expect(scaleOf([0, 5], [-1.23, 1])).toMatchObject({
    kind: 'diverging',
    low: -1.23,
    high: 1,
    most: 5,
  });
});

test.each([
  [-1.23456, 3, '−1.23'],
  [12345.6, 3, '12346'],
  [1e300, 3, '1e300'],
  [0.000012345, 2, '1.2e-5'],
  [0, digitsFor(0, 0.1), '0'],
  [1e12 + 8, digitsFor(1e12 + 8, 0.1), '1.000000000008e12'],
  [Infinity, 3, '∞'],
])('%d to %d digits reads %s', (value, digits, text) => {
  expect(formatNumber(value, digits)).toBe(text);
});

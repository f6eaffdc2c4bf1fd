// The vote among the slices of a cloud.
import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { toPartition } from '../../src/core/math/partition';
import { elected } from '../../src/core/select/vote';

const cutAt = (border) => toPartition(range(100).map((item) => Number(item >= border)));
const [best, ...alike] = [15, 48, 50, 52].map(cutAt);
const voters = (lead) => [{ cut: best, worth: 0.5 + lead }, ...alike.map((cut) => ({ cut, worth: 0.5 }))];

test('cuts that agree outvote one that is worth a little more, and their middle one is taken', () => {
  expect(elected(voters(0.005), 0.03)).toBe(alike[1]);
});

test('a cut that is worth much more wins alone', () => {
  expect(elected(voters(0.09), 0.03)).toBe(best);
});

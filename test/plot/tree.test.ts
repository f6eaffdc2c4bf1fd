import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { Ruler } from '../../src/plot/draw/ruler';
import { treePath } from '../../src/plot/draw/tree';
import { branchesOf } from '../../src/plot/figure/branches';

/** The lines of a column tree 64 pixels tall over a panel 400 wide, as "x height x height". */
function linesOf(tree, order, span = { start: 0, end: order.length }) {
  const ruler = new Ruler('column', span, { x: 0, y: 0, width: 400, height: 100 });
  const path = treePath(branchesOf(tree, order), ruler, 0, 64);
  return path.slice(1).replaceAll('-', '').replaceAll('L', ' ').split('M');
}

// Items 3 and 0 join first, then 1 and 2, then the pairs.
const pairs = { left: [3, 1, 4], right: [0, 2, 5], height: [1, 10, 100] };

test('merges are drawn over their leaves, at heights half by log λ and half by log groups', () => {
  // Of the 62 pixels above the least, the first merge has (0 + 1 − log 3 / log 4) / 2, and the second (½ + ½) / 2.
  expect(linesOf(pairs, [3, 0, 1, 2]).sort()).toEqual(
    [
      ...['50 8 150 8', '50 8 50 0', '150 8 150 0'],
      ...['250 33 350 33', '250 33 250 0', '350 33 350 0'],
      ...['100 64 300 64', '100 64 100 8', '300 64 300 33'],
    ].sort(),
  );
});

test('merges in a narrow band of λ are still told apart', () => {
  const { children } = branchesOf({ ...pairs, height: [1, 1.001, 1000] }, [3, 0, 1, 2]);
  expect(children[1].height - children[0].height).toBeGreaterThan(0.1);
});

test('a zoomed view keeps only what is in it', () => {
  expect(linesOf(pairs, [3, 0, 1, 2], { start: 0, end: 2 }).sort()).toEqual(
    ['100 8 300 8', '100 8 100 0', '300 8 300 0', '200 64 400 64', '200 64 200 8'].sort(),
  );
});

test.each([
  [5, 64],
  [0, 2],
])('merges all at λ = %d are one bar', (lambda, y) => {
  expect(linesOf({ ...pairs, height: Array(3).fill(lambda) }, [3, 0, 1, 2]).sort()).toEqual(
    [`50 ${y} 350 ${y}`, ...[50, 150, 250, 350].map((x) => `${x} ${y} ${x} 0`)].sort(),
  );
});

test('a chain 200,000 deep needs no stack, and no more lines than there are pixels', () => {
  const leaves = 200_000;
  const merges = range(leaves - 1);
  const chain = {
    left: merges.map((merge) => (merge === 0 ? 0 : leaves + merge - 1)),
    right: merges.map((merge) => merge + 1),
    height: merges.map((merge) => merge + 1),
  };
  const { length } = linesOf(chain, range(leaves));
  expect(length).toBeGreaterThan(100);
  expect(length).toBeLessThan(400);
});

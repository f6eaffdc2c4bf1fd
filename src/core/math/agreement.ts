import { sum } from 'd3-array';
import { RcbcError } from '../base/errors';

/** One label for each item. Only which labels are equal matters. */
export type Labels = ArrayLike<number | string>;

/** The partition of a matrix's cells into biclusters. A fit and a simulation are both one. */
export interface CellPartition {
  rowLabels: Labels;
  columnLabels: Labels;
}

export type Partition = Labels | CellPartition;

/**
 * The share of pairs of items on which two partitions agree: together in both, or apart in both.
 * Given row and column labels, the items are the cells, at the cost of the labels alone.
 *
 * @example
 * randIndex([0, 0, 1, 1], ['a', 'a', 'b', 'c']); // 0.833…
 */
export function randIndex(a: Partition, b: Partition): number {
  const pairs = countPairs(a, b);
  return pairs.all === 0 ? 1 : 1 - (pairs.first + pairs.second - 2 * pairs.both) / pairs.all;
}

/**
 * The Rand index corrected for chance (Hubert and Arabie): 1 for equal partitions, near 0 for unrelated ones.
 *
 * @example
 * const truth = simulate({ seed: 1 });
 * adjustedRandIndex(await bicluster(truth.matrix), truth); // over cells
 */
export function adjustedRandIndex(a: Partition, b: Partition): number {
  const { first, second, both, all } = countPairs(a, b);
  if (first === both && second === both) return 1;
  const expected = (first * second) / all;
  return (both - expected) / ((first + second) / 2 - expected);
}

/**
 * Meilă's variation of information divided by the joint entropy: 0 for equal partitions, 1 for independent ones.
 *
 * @example
 * variationOfInformation([0, 0, 1, 1], [0, 1, 0, 1]); // 1
 */
export function variationOfInformation(a: Partition, b: Partition): number {
  const axes = tabulate(a, b);
  // A cell's bicluster is the pair of its row's and its column's clusters, so the axes' entropies add.
  const entropyOf = (groups: keyof GroupSizes) => sum(axes, (sizes) => entropy(sizes[groups]));
  const joint = entropyOf('both');
  return joint === 0 ? 0 : Math.min(1, (2 * joint - entropyOf('first') - entropyOf('second')) / joint);
}

/** The sizes of the clusters of each partition, and of their non-empty intersections. */
interface GroupSizes {
  first: number[];
  second: number[];
  both: number[];
}

/** How many ordered pairs of items are together in the first partition, in the second, and in both. */
function countPairs(a: Partition, b: Partition) {
  const axes = tabulate(a, b);
  const product = (of: (sizes: GroupSizes) => number) => axes.reduce((total, sizes) => total * of(sizes), 1);
  const items = product((sizes) => sum(sizes.both));
  // A bicluster's size is a product, so the sum of squared sizes factors by axis.
  const together = (groups: keyof GroupSizes) =>
    product((sizes) => sum(sizes[groups], (size) => size * size)) - items;
  return {
    first: together('first'),
    second: together('second'),
    both: together('both'),
    all: items * (items - 1),
  };
}

function entropy(sizes: number[]): number {
  const items = sum(sizes);
  return sum(sizes, (size) => (size / items) * Math.log(items / size));
}

function tabulate(a: Partition, b: Partition): GroupSizes[] {
  if ('rowLabels' in a && 'rowLabels' in b)
    return [groupSizes(a.rowLabels, b.rowLabels), groupSizes(a.columnLabels, b.columnLabels)];
  if ('length' in a && 'length' in b) return [groupSizes(a, b)];
  throw new RcbcError('invalid-option', 'Compare two lists of labels, or two { rowLabels, columnLabels }.');
}

function groupSizes(a: Labels, b: Labels): GroupSizes {
  if (a.length !== b.length)
    throw new RcbcError('invalid-option', `The partitions have ${a.length} and ${b.length} labels.`);
  const first = numberGroups(a);
  const second = numberGroups(b);
  const both = numberGroups(
    first.groups.map((group, item) => group * second.sizes.length + second.groups[item]),
  );
  return { first: first.sizes, second: second.sizes, both: both.sizes };
}

function numberGroups(labels: Labels): { groups: number[]; sizes: number[] } {
  const numbers = new Map<number | string, number>();
  const sizes: number[] = [];
  const groups = Array.from(labels, (label) => {
    const group = numbers.get(label) ?? sizes.push(0) - 1;
    numbers.set(label, group);
    sizes[group]++;
    return group;
  });
  return { groups, sizes };
}

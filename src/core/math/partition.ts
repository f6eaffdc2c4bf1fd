import type { Axes } from '../base/axes';
import type { Matrix } from '../base/types';
import { picked, squaredDistance } from './dense';
import { indices } from './random';

/** A division of an axis's items into groups, numbered from 0 with none empty. */
export interface Partition {
  labels: Int32Array;
  count: number;
}

/** Numbers the groups in order of first appearance. Keys are not negative. */
export function toPartition(keys: ArrayLike<number>): Partition {
  let largest = 0;
  for (let item = 0; item < keys.length; item++) largest = Math.max(largest, keys[item]);
  const numbers = new Int32Array(largest + 1).fill(-1);
  const labels = new Int32Array(keys.length);
  let count = 0;
  for (let item = 0; item < keys.length; item++) {
    if (numbers[keys[item]] < 0) numbers[keys[item]] = count++;
    labels[item] = numbers[keys[item]];
  }
  return { labels, count };
}

export const singletons = (count: number): Partition => ({ labels: indices(count), count });

export function groupSizes({ labels, count }: Partition): Int32Array {
  const sizes = new Int32Array(count);
  for (let item = 0; item < labels.length; item++) sizes[labels[item]]++;
  return sizes;
}

/** The items, group after group, and rising in each. */
export function inGroups({ labels, count }: Partition, sizes = groupSizes({ labels, count })): Int32Array {
  const all = new Int32Array(labels.length);
  const next = new Int32Array(count);
  for (let group = 1; group < count; group++) next[group] = next[group - 1] + sizes[group - 1];
  for (let item = 0; item < labels.length; item++) all[next[labels[item]]++] = item;
  return all;
}

/** Each group's items in rising order, as views of one array. */
export function groupMembers(partition: Partition): Int32Array[] {
  const sizes = groupSizes(partition);
  const all = inGroups(partition, sizes);
  let end = 0;
  return Array.from(sizes, (size) => {
    end += size;
    return all.subarray(end - size, end);
  });
}

export function firstMembers({ labels, count }: Partition): Int32Array {
  const firsts = new Int32Array(count);
  for (let item = labels.length - 1; item >= 0; item--) firsts[labels[item]] = item;
  return firsts;
}

/** The mean of each group's points. */
export function centroids(points: Matrix, { labels, count }: Partition, weights?: Float64Array): Matrix {
  const { data: coordinates, columns } = points;
  const masses = new Float64Array(count);
  const data = new Float64Array(count * columns);
  for (let item = 0; item < labels.length; item++) {
    const weight = weights ? weights[item] : 1;
    masses[labels[item]] += weight;
    for (let from = item * columns, to = labels[item] * columns, end = to + columns; to < end; )
      data[to++] += weight * coordinates[from++];
  }
  for (let group = 0, at = 0; group < count; group++)
    for (let k = 0; k < columns; k++) data[at++] /= masses[group];
  return { data, rows: count, columns };
}

export const oneGroup = (items: number): Partition => ({ labels: new Int32Array(items), count: 1 });

/** Whether two partitions have the same groups, however they are numbered. */
export function isSamePartition(a: Partition, b: Partition): boolean {
  if (a.count !== b.count) return false;
  const partners = new Int32Array(a.count).fill(-1);
  for (let item = 0; item < a.labels.length; item++) {
    if (partners[a.labels[item]] < 0) partners[a.labels[item]] = b.labels[item];
    if (partners[a.labels[item]] !== b.labels[item]) return false;
  }
  return new Set(partners).size === a.count;
}

/** The point nearest to each group's mean. */
export function representatives(points: Matrix, partition: Partition): Int32Array {
  const { data, columns } = points;
  const centers = centroids(points, partition).data;
  const least = new Float64Array(partition.count).fill(Number.POSITIVE_INFINITY);
  const chosen = new Int32Array(partition.count);
  const { labels } = partition;
  for (let item = 0; item < labels.length; item++) {
    const distance = squaredDistance(data, item * columns, centers, labels[item] * columns, columns);
    if (distance < least[labels[item]]) [least[labels[item]], chosen[labels[item]]] = [distance, item];
  }
  return chosen;
}

export const smallestSize = (partition: Partition): number =>
  groupSizes(partition).reduce((a, b) => Math.min(a, b));

/** The partition of the picked items. */
export const restrict = ({ labels }: Partition, items: Int32Array): Partition =>
  toPartition(picked(labels, items));

/** The items' groups, once those of `fine` have merged as `ofGroups` says. */
export const coarsened = (fine: Partition, ofGroups: Partition): Partition => ({
  labels: picked(ofGroups.labels, fine.labels),
  count: ofGroups.count,
});

/** The groups of items that are together in both. */
export function meet(a: Partition, b: Partition): Partition {
  const keys = new Int32Array(a.labels.length);
  const firsts = new Int32Array(b.count).fill(-1);
  for (const members of groupMembers(a)) {
    for (const item of members) {
      const first = firsts[b.labels[item]];
      if (first < 0 || a.labels[first] !== a.labels[item]) firsts[b.labels[item]] = item;
      keys[item] = firsts[b.labels[item]];
    }
  }
  return toPartition(keys);
}

/** An axis this short is a handful. */
export const HANDFUL = 11;

/** The fewest items of a real cluster: 2% of them. Among a handful, one is enough. */
export const leastSize = (items: number): number =>
  items <= HANDFUL ? 1 : Math.max(2, Math.ceil(0.02 * items));

/** The groups of that size, and at least 1. The others are strays. */
export const countCores = (partition: Partition): number =>
  Math.max(1, groupSizes(partition).filter((size) => size >= leastSize(partition.labels.length)).length);

/** Clusters that differ from their centres by noise alone can be told apart even when they are rare. */
export const leastTightSize = (items: number): number =>
  Math.min(leastSize(items), Math.max(2, Math.ceil(0.004 * items)));

/** The squared distances of the points from their groups' means, added up. */
export function sumOfSquares(points: Matrix, partition: Partition): number {
  const { data, columns } = points;
  const centers = centroids(points, partition).data;
  const { labels } = partition;
  let sum = 0;
  for (let item = 0; item < labels.length; item++)
    sum += squaredDistance(data, item * columns, centers, labels[item] * columns, columns);
  return sum;
}

export const largestSize = (partition: Partition): number =>
  groupSizes(partition).reduce((a, b) => Math.max(a, b));

/** The place among the blocks of the cell at `at`. Both are in row-major order. */
export function blockOf({ rows, columns }: Axes<Partition>, at: number): number {
  const width = columns.labels.length;
  return rows.labels[Math.floor(at / width)] * columns.count + columns.labels[at % width];
}

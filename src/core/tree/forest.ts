// Ward's rule on any number of points, in about linear time.
import type { Matrix } from '../base/types';
import { picked, pickRows } from '../math/dense';
import { nearestCenters, wardMerges } from '../math/kernels';
import type { Table } from '../math/lazy';
import { centroids, groupMembers, largestSize, type Partition, toPartition } from '../math/partition';
import { indices } from '../math/random';
import { spreadSample } from '../normalize/order';

/** More nodes than this are first shared out among parts of about `PART_SIZE`, since the exact rule is quadratic. */
const MOST_EXACT = 600;
const PART_SIZE = 80;
const MOST_PARTS = 128;

/** The n points are nodes 0 to n − 1. Every array has an entry for each node. */
export class Forest {
  readonly leaves: number;
  readonly width: number;
  readonly left: Int32Array;
  readonly right: Int32Array;
  readonly sizes: Int32Array;
  readonly centers: Float32Array;
  /** The sum of squares that a merge adds, but no less than its children's in the same tier. */
  readonly costs: Float32Array;
  /** A merge of a higher tier comes after all of a lower one. */
  readonly tiers: Int32Array;
  private made: number;
  private gathered = new Float32Array(0);

  constructor({ data, rows, columns }: Matrix) {
    const nodes = 2 * rows - 1;
    this.leaves = this.made = rows;
    this.width = columns;
    this.left = new Int32Array(nodes);
    this.right = new Int32Array(nodes);
    this.sizes = new Int32Array(nodes).fill(1);
    this.centers = new Float32Array(nodes * columns);
    this.centers.set(data);
    this.costs = new Float32Array(nodes);
    this.tiers = new Int32Array(nodes);
  }

  /** The squared distance between two nodes' centres. */
  gap(a: number, b: number): number {
    const { centers, width } = this;
    let sum = 0;
    for (let from = a * width, to = b * width, end = from + width; from < end; ) {
      const step = centers[from++] - centers[to++];
      sum += step * step;
    }
    return sum;
  }

  /** Brings a merge's size, centre and cost up to date with its children. */
  settle(node: number): void {
    const { centers, costs, sizes, tiers, width } = this;
    const a = this.left[node];
    const b = this.right[node];
    sizes[node] = sizes[a] + sizes[b];
    const share = sizes[b] / sizes[node];
    for (let at = node * width, from = a * width, to = b * width, end = at + width; at < end; from++)
      centers[at++] = centers[from] + share * (centers[to++] - centers[from]);
    if (tiers[a] === tiers[node] && costs[a] > costs[node]) costs[node] = costs[a];
    if (tiers[b] === tiers[node] && costs[b] > costs[node]) costs[node] = costs[b];
  }

  /** Joins some roots into one tree, and returns its root. */
  join(roots: Int32Array, tier: number): number {
    if (roots.length === 1) return roots[0];
    if (roots.length > MOST_EXACT) {
      const parts = groupMembers(this.shareOut(roots));
      return this.join(
        Int32Array.from(parts, (part) => this.join(picked(roots, part), tier)),
        tier,
      );
    }
    const { left, right, costs } = wardMerges(this.centersOf(roots), picked(this.sizes, roots));
    const offset = this.made - roots.length;
    for (let merge = 0; merge < left.length; merge++, this.made++) {
      this.left[this.made] = left[merge] < roots.length ? roots[left[merge]] : offset + left[merge];
      this.right[this.made] = right[merge] < roots.length ? roots[right[merge]] : offset + right[merge];
      this.costs[this.made] = costs[merge];
      this.tiers[this.made] = tier;
      this.settle(this.made);
    }
    return this.made - 1;
  }

  /** They hold until it is next called. */
  private centersOf(nodes: Int32Array): Table<Float32Array> {
    const { centers, width } = this;
    if (this.gathered.length < nodes.length * width) this.gathered = new Float32Array(nodes.length * width);
    const data = this.gathered.subarray(0, nodes.length * width);
    return pickRows({ data: centers, rows: this.left.length, columns: width }, nodes, data);
  }

  /** One step of k-means from evenly spread seeds. */
  private shareOut(roots: Int32Array): Partition {
    const points = this.centersOf(roots);
    const wanted = Math.ceil(roots.length / PART_SIZE);
    // More than that many are reached in two even steps.
    const count = wanted <= MOST_PARTS ? wanted : Math.min(MOST_PARTS, Math.ceil(Math.sqrt(wanted)));
    const around = (centers: Table) => toPartition(nearestCenters(points, centers));
    const parts = around(
      centroids(points, around(pickRows(points, spreadSample(indices(roots.length), count)))),
    );
    if (largestSize(parts) <= 0.9 * roots.length) return parts;
    // Copies of one point have to be parted somehow.
    return toPartition(indices(roots.length).map((at) => (at * count) / roots.length));
  }
}

/** The merges under `root`, each before its children. Trees can be as deep as they are wide, so nothing recurses. */
export function fromTheTop({ left, right, leaves }: Forest, root: number): Int32Array {
  const merges = new Int32Array(leaves - 1).fill(root);
  for (let at = 0, end = 1; at < merges.length; at++) {
    if (left[merges[at]] >= leaves) merges[end++] = left[merges[at]];
    if (right[merges[at]] >= leaves) merges[end++] = right[merges[at]];
  }
  return merges;
}

// Ward's rule on any number of points, in about linear time.
import type { Matrix } from '../base/types';
import { Call, PANEL } from '../math/call';
import { picked } from '../math/dense';
import { groupMembers, largestSize, type Partition, toPartition } from '../math/partition';
import { indices } from '../math/random';

/** More nodes than this are first shared out among parts of about `PART_SIZE`, since the exact rule is quadratic. */
const MOST_EXACT = 600;
const PART_SIZE = 80;
const MOST_PARTS = 128;

/** The n points are nodes 0 to n − 1. Every array has an entry for each node. They lie in the memory of one `Call`. */
export class Forest {
  readonly leaves: number;
  readonly left: Int32Array;
  readonly right: Int32Array;
  readonly sizes: Int32Array;
  /** The sum of squares that a merge adds, but no less than its children's in the same tier. */
  readonly costs: Float32Array;
  /** A merge of a higher tier comes after all of a lower one. */
  readonly tiers: Int32Array;
  private readonly call = new Call();
  private readonly at: Record<'roots' | 'labels' | 'firsts' | 'scratch' | 'step', number>;
  private made: number;

  constructor({ data, rows, columns }: Matrix) {
    const { call } = this;
    const nodes = 2 * rows - 1;
    const pitch = 4 * Math.ceil(columns / 4);
    const step = PANEL * Math.ceil(Math.max(columns, Math.min(rows, MOST_EXACT)) / PANEL + 2);
    const [centers, lists] = [call.reserve(nodes * pitch), call.put(5 * nodes)];
    this.at = {
      roots: call.reserve(rows),
      labels: call.reserve(rows),
      firsts: call.reserve(nodes),
      scratch: call.reserve((columns + 5) * step),
      step: 4 * step,
    };
    this.leaves = this.made = rows;
    [this.left, this.right, this.sizes, , this.tiers] = [0, 1, 2, 3, 4].map((list) =>
      call.integers(lists + 4 * list * nodes, nodes),
    );
    this.costs = call.reals(lists + 12 * nodes, nodes);
    this.sizes.fill(1);
    const points = call.reals(centers, rows * pitch).fill(0);
    for (let row = 0, from = 0; row < rows; row++)
      for (let to = row * pitch, end = to + columns; to < end; ) points[to++] = data[from++];
    call.kernels.openForest(centers, rows, columns, lists, 4 * nodes);
  }

  /** Between two nodes' centres. */
  distance(a: number, b: number): number {
    return this.call.kernels.distance(a, b);
  }

  /** Brings a merge's size, centre and cost up to date with its children. */
  settle(node: number): void {
    this.call.kernels.settle(node);
  }

  /** Joins some roots into one tree, and returns its root. */
  join(roots: Int32Array, tier: number): number {
    if (roots.length === 1) return roots[0];
    const { call, at } = this;
    call.integers(at.roots, roots.length).set(roots);
    if (roots.length > MOST_EXACT) {
      const parts = groupMembers(this.shareOut(roots.length));
      return this.join(
        Int32Array.from(parts, (part) => this.join(picked(roots, part), tier)),
        tier,
      );
    }
    call.kernels.joinExactly(at.roots, roots.length, this.made, tier, at.scratch, at.step);
    this.made += roots.length - 1;
    return this.made - 1;
  }

  /** Turns each merge so that neighbouring leaves look alike. `merges` lists each after its children. */
  orient(merges: Int32Array): void {
    const { call, at } = this;
    call.integers(at.roots, merges.length).set(merges);
    call.kernels.orient(at.roots, at.labels, at.firsts);
  }

  /** One step of k-means on the roots that are being joined, from evenly spread seeds. */
  private shareOut(roots: number): Partition {
    const { call, at } = this;
    const wanted = Math.ceil(roots / PART_SIZE);
    // More than that many are reached in two even steps, of which the first need not be close.
    const count = wanted <= MOST_PARTS ? wanted : Math.min(MOST_PARTS, Math.ceil(Math.sqrt(wanted)));
    call.kernels.shareOut(
      at.roots,
      roots,
      count,
      wanted <= MOST_PARTS ? 2 : 1,
      at.labels,
      at.scratch,
      at.step,
    );
    const parts = toPartition(call.integers(at.labels, roots));
    if (largestSize(parts) <= 0.9 * roots) return parts;
    // Copies of one point have to be parted somehow.
    return toPartition(indices(roots).map((slot) => (slot * count) / roots));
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

// Ward's tree of some points, and its cuts.
import type { Matrix } from '../../base/types';
import { wardMerges } from '../../math/kernels';
import type { Partition } from '../../math/partition';
import { indices } from '../../math/random';

/** A merge, as the run of `size` leaves from `first` on that it took in, and the size of the group that took them. */
interface Merge {
  cost: number;
  first: number;
  size: number;
  hostSize: number;
}

export class WardTree {
  /** The dearest first. */
  private readonly merges: Merge[] = [];
  /** The leaf that follows each. A group is one run, which starts at the leaf that names it. */
  private readonly next: Int32Array;

  constructor(points: Matrix, weights?: Float64Array) {
    const { rows } = points;
    const { left, right, costs } = wardMerges(points, weights);
    const [first, last] = [indices(2 * rows), indices(2 * rows)];
    const sizes = new Int32Array(2 * rows).fill(1);
    const heights = new Float64Array(2 * rows);
    this.next = new Int32Array(rows);
    for (let merge = 0, node = rows; merge < rows - 1; merge++, node++) {
      const [a, b] = [left[merge], right[merge]];
      // Rounding must not put a merge below its children.
      heights[node] = Math.max(costs[merge], heights[a], heights[b]);
      this.merges.push({ cost: heights[node], first: first[b], size: sizes[b], hostSize: sizes[a] });
      this.next[last[a]] = first[b];
      [first[node], last[node], sizes[node]] = [first[a], last[b], sizes[a] + sizes[b]];
    }
    this.merges.reverse().sort((a, b) => b.cost - a.cost);
  }

  /** Up to `count` groups. A branch of fewer than `least` points stays with the group that it hangs from. */
  cut(count: number, least = 1): Partition {
    const labels = new Int32Array(this.next.length);
    let made = 1;
    for (const { first, size, hostSize } of this.merges) {
      if (made >= count) break;
      if (Math.min(size, hostSize) < least) continue;
      for (let leaf = first, step = 0; step < size; leaf = this.next[leaf], step++) labels[leaf] = made;
      made++;
    }
    return { labels, count: made };
  }
}

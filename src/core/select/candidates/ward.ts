// Ward's tree of some points, by the nearest-neighbour chain, and its cuts.
import type { Matrix } from '../../base/types';
import { squaredDistance } from '../../math/dense';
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

  constructor({ data, rows, columns }: Matrix, weights?: Float64Array) {
    const centers = data.slice();
    const masses = weights?.slice() ?? new Float64Array(rows).fill(1);
    const sizes = new Int32Array(rows).fill(1);
    const heights = new Float64Array(rows);
    const [active, last] = [indices(rows), indices(rows)];
    this.next = new Int32Array(rows);
    const costOf = (a: number, b: number) =>
      (squaredDistance(centers, a * columns, centers, b * columns, columns) * masses[a] * masses[b]) /
      (masses[a] + masses[b]);

    const chain: number[] = [];
    for (let left = rows; left > 1; ) {
      if (chain.length === 0) chain.push(active[0]);
      const [a, before] = [chain[chain.length - 1], chain[chain.length - 2] ?? -1];
      let b = before;
      let least = b < 0 ? Number.POSITIVE_INFINITY : costOf(a, b);
      for (let at = 0; at < left; at++) {
        const cost = costOf(a, active[at]);
        if (cost < least && active[at] !== a) {
          least = cost;
          b = active[at];
        }
      }
      if (b !== before) {
        chain.push(b);
        continue;
      }
      chain.length -= 2;
      // Rounding must not put a merge below its children.
      heights[a] = Math.max(least, heights[a], heights[b]);
      this.merges.push({ cost: heights[a], first: b, size: sizes[b], hostSize: sizes[a] });
      const share = masses[b] / (masses[a] + masses[b]);
      for (let k = 0; k < columns; k++)
        centers[a * columns + k] += share * (centers[b * columns + k] - centers[a * columns + k]);
      masses[a] += masses[b];
      sizes[a] += sizes[b];
      this.next[last[a]] = b;
      last[a] = last[b];
      active[active.indexOf(b)] = active[--left];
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

// The Huber loss of each block as a function of the block's one value, in a table. After one pass over the cells, no
// solve needs them again.
import type { Cells } from '../../backend/backend';
import type { Axes } from '../../base/axes';
import { groupMembers, type Partition } from '../../math/partition';
import { clamp, median } from '../../math/robust';

/**
 * A block with more cells than bins is summed into them. A bin near the block's middle is then a few thousandths of τ
 * wide, which moves the block's value by about τ/10⁶.
 */
const BINS = { inAll: 2 ** 21, least: 256, most: 2048 };
const MIDDLE_CELLS = 31;

/** Each block's values in rising order, each standing for `counts` cells. Block b has `starts[b]` to `starts[b + 1]`. */
interface Points {
  starts: Int32Array;
  values: Float64Array;
  counts: Float64Array;
  range: number;
}

/** The median of a few of a block's cells. */
function middleOf({ data, columns }: Cells, tall: Int32Array, wide: Int32Array): number {
  const some: number[] = [];
  for (let step = 0; step < 100 * MIDDLE_CELLS && some.length < MIDDLE_CELLS; step++) {
    const pick = (items: Int32Array, pace: number) => items[Math.floor(((step * pace) % 1) * items.length)];
    const value = data[pick(tall, 0.7548777) * columns + pick(wide, 0.5698403)];
    if (!Number.isNaN(value)) some.push(value);
  }
  return median(Float64Array.from(some)) || 0;
}

function gather(cells: Cells, partitions: Axes<Partition>, tau: number): Points {
  const { data, rows, columns } = cells;
  const [tall, wide] = [groupMembers(partitions.rows), groupMembers(partitions.columns)];
  const blocks = tall.length * wide.length;
  const most =
    data instanceof Float64Array
      ? data.length
      : clamp(Math.floor(BINS.inAll / blocks), BINS.least, BINS.most);
  const starts = new Int32Array(blocks + 1);
  /** NaN for a block that keeps its cells. */
  const middles = new Float64Array(blocks);
  for (let block = 0; block < blocks; block++) {
    const [down, across] = [tall[Math.floor(block / wide.length)], wide[block % wide.length]];
    const size = down.length * across.length;
    starts[block + 1] = starts[block] + Math.min(size, most);
    middles[block] = size > most ? middleOf(cells, down, across) : Number.NaN;
  }
  const [values, counts] = [new Float64Array(starts[blocks]), new Float64Array(starts[blocks])];
  const ends = starts.slice();
  const labels = partitions.columns.labels;
  const half = (most - 1) / 2;
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (let row = 0, at = 0; row < rows; row++) {
    const first = partitions.rows.labels[row] * wide.length;
    for (let column = 0; column < columns; column++) {
      const value = data[at++];
      if (Number.isNaN(value)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
      const block = first + labels[column];
      const offset = value - middles[block];
      const slot = Number.isNaN(offset)
        ? ends[block]++
        : starts[block] + ((half + (half * offset) / (2 * tau + Math.abs(offset))) | 0);
      values[slot] += value;
      counts[slot]++;
    }
  }
  // Empty places are closed up.
  for (let block = 0, kept = 0, from = 0; block < blocks; block++) {
    const first = kept;
    for (const end = starts[block + 1]; from < end; from++) {
      if (counts[from] === 0) continue;
      values[kept] = values[from] / counts[from];
      counts[kept++] = counts[from];
    }
    if (ends[block] > first && Number.isNaN(middles[block])) values.subarray(first, kept).sort();
    starts[block + 1] = kept;
  }
  return { starts, values, counts, range: high - low };
}

export class TableLoss {
  /** From the least cell to the greatest. */
  readonly range: number;
  /** No residual can be longer than the range, so a greater τ is the same as that. */
  readonly tau: number;
  /** Each block's Huber location, row-major. It is 0, the cells' centre, for a block with no cells. */
  readonly locations: Float64Array;
  /** Whether it was made from every cell in f64, with no bins. */
  readonly isExact: boolean;
  /** A block's pull, the sum of its residuals held to ±τ, is linear between these knots. */
  private readonly knots: Float64Array;
  private readonly pulls: Float64Array;
  private readonly starts: Int32Array;

  /** Each cell counts `times` over. */
  constructor(cells: Cells, partitions: Axes<Partition>, givenTau: number, times: number) {
    const { starts, values, counts, range } = gather(cells, partitions, givenTau);
    const tau = Math.min(givenTau, range || 1);
    const knots = new Float64Array(2 * starts[starts.length - 1]);
    const pulls = new Float64Array(knots.length);
    for (let block = 0, at = 0; block + 1 < starts.length; block++) {
      const end = starts[block + 1];
      let balance = 0;
      for (let point = starts[block]; point < end; point++) balance += counts[point];
      // As the block's value rises, each point comes within τ of it and then leaves.
      for (let coming = starts[block], leaving = coming, within = 0, sum = 0; leaving < end; at++) {
        const comes = coming < end && values[coming] - tau <= values[leaving] + tau;
        const point = comes ? coming++ : leaving++;
        const sign = comes ? 1 : -1;
        balance -= counts[point];
        within += sign * counts[point];
        sum = within > 0 ? sum + sign * counts[point] * values[point] : 0;
        knots[at] = values[point] - sign * tau;
        pulls[at] = times * (balance * tau + sum - within * knots[at]);
      }
    }
    this.range = range;
    this.tau = tau;
    this.knots = knots;
    this.pulls = pulls;
    this.starts = starts.map((start) => 2 * start);
    this.isExact = cells.data instanceof Float64Array;
    this.locations = new Float64Array(starts.length - 1).map((_, block) =>
      this.prox(block, 0, 1e-12 * Math.min(1, tau)),
    );
  }

  /** The value at which the block's pull balances a spring of stiffness `rho` to `anchor`. */
  prox(block: number, anchor: number, rho: number): number {
    const { knots, pulls, starts } = this;
    let low = starts[block];
    let high = starts[block + 1] - 1;
    if (high < low) return anchor;
    let below = rho * (knots[low] - anchor) - pulls[low];
    let above = rho * (knots[high] - anchor) - pulls[high];
    if (below >= 0) return anchor + pulls[low] / rho;
    if (above <= 0) return anchor + pulls[high] / rho;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      const excess = rho * (knots[middle] - anchor) - pulls[middle];
      if (excess < 0) {
        low = middle;
        below = excess;
      } else {
        high = middle;
        above = excess;
      }
    }
    return knots[low] + ((knots[high] - knots[low]) * below) / (below - above);
  }

  /** The slope of the pull between the block's location and as far either side of it as `value` is. */
  curvature(block: number, value: number): number {
    const location = this.locations[block];
    const reach = Math.max(Math.abs(value - location), this.tau / 2);
    const most = this.pulls[this.starts[block]] / this.tau;
    if (this.starts[block] === this.starts[block + 1]) return 0;
    // A spring this stiff gives way by a thousandth of the reach at most, and so measures the pull.
    const rho = 1000 * most;
    const pull = (at: number) => rho * (this.prox(block, at, rho) - at);
    return (pull(location - reach) - pull(location + reach)) / (2 * reach);
  }
}

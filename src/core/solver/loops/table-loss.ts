// The Huber loss of each block as a function of the block's one value, in a table. After one pass over the cells, no
// solve needs them again.
import type { Points } from './table-points';

export class TableLoss {
  /** From the least cell to the greatest, or some length over 2τ if that is one. */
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
  constructor({ starts, values, counts, range, isExact }: Points, givenTau: number, times = 1) {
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
    this.isExact = isExact;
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

// The chance that an item belongs to a cluster, from where the members of each two clusters lie along the line between them.
// Their real spread is used, so features that vary together do not count as separate evidence.
import type { AxisName } from '../../base/axes';
import { clamp } from '../../math/robust';
import type { Board, Items } from './board';
import { Centers, type Nearness } from './centers';

export class Judge {
  readonly centers: Centers;
  private readonly sizes: Float64Array;
  private readonly priors: Float64Array;
  /** Over the members of a cluster, the mean of its score less another's. */
  private readonly leads: Float64Array;
  /** The variance of that lead, for an item of precision 1. */
  private readonly variances: Float64Array;

  constructor(
    private readonly board: Board,
    axis: AxisName,
  ) {
    const side = board.sides[axis];
    this.centers = new Centers(board, axis);
    const { clusters, own } = this.centers;
    const count = clusters.length;
    const precisions = this.precisions(side, own);
    const squares = new Float64Array(count * count);
    this.sizes = Float64Array.from(clusters, (label) => side.members[label].length);
    // Groups of profiles were chosen with half of Bayes's lean to the larger.
    this.priors = this.centers.isByProfile ? this.sizes.map(Math.sqrt) : this.sizes;
    this.leads = new Float64Array(count * count);
    clusters.forEach((label, place) => {
      const members = side.members[label];
      const mass = members.reduce((sum, item) => sum + precisions[item], 0);
      for (let rival = 0, pair = place * count; rival < count; rival++, pair++) {
        let sum = 0;
        let square = 0;
        for (const item of members) {
          const lead = own.scores[item * count + place] - own.scores[item * count + rival];
          sum += precisions[item] * lead;
          square += precisions[item] * lead * lead;
        }
        this.leads[pair] = sum / mass || 0;
        squares[pair] = square - sum * this.leads[pair];
      }
    });
    this.variances = squares.map((square, pair) => {
      const [place, rival] = [Math.floor(pair / count), pair % count];
      const freedom = Math.max(1, this.sizes[place] + this.sizes[rival] - 2);
      return Math.max(
        (square + squares[rival * count + place]) / freedom,
        this.centers.noiseBetween(place, rival),
      );
    });
  }

  /** Gaps and noise make an item's scores less precise. */
  precisions(items: Items, { observed }: Nearness): Float64Array {
    return this.board.noisinessOf(items).map((noisiness, item) => observed[item] / noisiness ** 2);
  }

  /** `place` is a cluster's place among the compared ones. */
  chance({ scores }: Nearness, item: number, precision: number, place: number): number {
    const { sizes, leads, variances } = this;
    const count = sizes.length;
    let odds = 0;
    for (let rival = 0; rival < count; rival++) {
      const [high, low] = [leads[place * count + rival], -leads[rival * count + place]];
      let ratio = 1;
      if (high > low) {
        // Student's tails allow for a spread that few members show. Beyond either centre they would level off again.
        const lead = clamp(
          scores[item * count + place] - scores[item * count + rival],
          low - (high - low),
          high + (high - low),
        );
        const freedom = sizes[place] + sizes[rival] + 2;
        const unit = precision / (freedom * variances[place * count + rival]);
        ratio = ((1 + unit * (lead - high) ** 2) / (1 + unit * (lead - low) ** 2)) ** ((freedom + 1) / 2);
      }
      odds += ((Number.isNaN(ratio) ? 1 : ratio) * this.priors[rival]) / this.priors[place];
    }
    return 1 / odds;
  }

  /** How far an item has strayed from a cluster towards any other, in normal standard deviations. */
  straying({ scores }: Nearness, item: number, precision: number, place: number): number {
    const { sizes, leads, variances } = this;
    let most = 0;
    for (let rival = 0, pair = place * sizes.length; rival < sizes.length; rival++, pair++) {
      const short = leads[pair] - scores[item * sizes.length + place] + scores[item * sizes.length + rival];
      const freedom = sizes[place] + sizes[rival] + 2;
      if (short > 0)
        most = Math.max(
          most,
          freedom * Math.log1p((precision * short * short) / variances[pair] / freedom) || 0,
        );
    }
    return Math.sqrt(most);
  }
}

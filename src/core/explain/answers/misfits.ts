// Whether an item fits even its own cluster: it may lie in a gap, have another profile, or have far noisier cells.

import { type AxisName, otherAxis } from '../../base/axes';
import { MAD_TO_SD, median } from '../../math/robust';
import type { Board, Items, Side } from './board';
import type { Nearness } from './centers';
import type { Judge } from './judge';

/** In standard deviations: well beyond the worst that chance gives among this many. An item past it fits nowhere. */
export const fenceAmong = (items: number): number => Math.max(3, Math.sqrt(2 * Math.log(items)) + 0.75);

/** A cluster's usual misfit is pulled towards the whole axis's as if by this many more members. */
const PRIOR_ITEMS = 5;
/** How many times as strongly an item may show its cluster's pattern. */
const MOST_GAIN = 4;
/** Items may agree so well that a slight misfit stands out. The spread is taken as at least this share of the usual. */
const LEAST_SPREAD = { profile: 0.2, roughness: 0.04 };
/** The usual misfit is taken as at least what noise gives. */
const LEAST_USUAL = { profile: 0.9, roughness: 0 };
/** Fewer items than this do not show what is usual. */
const LEAST_ITEMS = 8;
/** A quiet item of the other axis is still allowed this share of the usual noise. */
const LEAST_ROUGHNESS = 0.25;

/** One kind of misfit, as it is among the fit's own items. */
class Norm {
  private readonly usual: Float64Array;
  private readonly spread: number;

  constructor(values: Float64Array, { labels, members }: Side, kind: keyof typeof LEAST_SPREAD) {
    const middle = (some: Float64Array) => median(some.filter(Number.isFinite)) || 0;
    const overall = Math.max(LEAST_USUAL[kind], middle(values));
    this.usual = Float64Array.from(members, (items) => {
      const own = middle(Float64Array.from(items, (item) => values[item]));
      // A loose cluster excuses its members, but a tight one does not condemn them.
      return Math.max(overall, overall + ((own - overall) * items.length) / (items.length + PRIOR_ITEMS));
    });
    const excesses = values.map((value, item) => Math.abs(value / this.usual[labels[item]] - 1));
    this.spread =
      values.length < LEAST_ITEMS
        ? Number.POSITIVE_INFINITY
        : Math.max(LEAST_SPREAD[kind], MAD_TO_SD * middle(excesses));
  }

  size(value: number, label: number): number {
    return (value / this.usual[label] - 1) / this.spread || 0;
  }
}

export class Misfits {
  private readonly norms: { profile: Norm; roughness: Norm };

  /** The sizes of the fit's own items. */
  readonly own: Float64Array;

  constructor(
    private readonly board: Board,
    private readonly axis: AxisName,
    private readonly judge: Judge,
  ) {
    const side = board.sides[axis];
    const [profiles, roughness] = [this.profileMisfits(side, judge.centers.own), this.roughness(side)];
    this.norms = {
      profile: new Norm(profiles, side, 'profile'),
      roughness: new Norm(roughness, side, 'roughness'),
    };
    this.own = this.worst(side, judge.centers.own, profiles, roughness);
  }

  /** How much worse than usual each item fits its cluster, in standard deviations. */
  sizes(items: Items, nearness: Nearness): Float64Array {
    return this.worst(items, nearness, this.profileMisfits(items, nearness), this.roughness(items));
  }

  private worst(
    items: Items,
    nearness: Nearness,
    profiles: Float64Array,
    roughness: Float64Array,
  ): Float64Array {
    const { norms, judge } = this;
    return judge.precisions(items, nearness).map((precision, item) => {
      const label = items.labels[item];
      const place = judge.centers.places[label];
      return Math.max(
        place < 0 ? 0 : judge.straying(nearness, item, precision, place),
        norms.profile.size(profiles[item], label),
        norms.roughness.size(roughness[item], label),
      );
    });
  }

  /** The root evens out a size that varies by factors. The constant is for data with no noise at all. */
  private roughness(items: Items): Float64Array {
    const across = this.board.sides[otherAxis(this.axis)].roughness.map((each) =>
      Math.max(LEAST_ROUGHNESS, each || 1),
    );
    return this.board.roughnessOf(this.axis, items, across).map((each) => Math.sqrt(each + 0.1));
  }

  /** The cube root of a χ², which is close to normal. To show a cluster's pattern more strongly is no misfit. */
  private profileMisfits({ labels, roughness }: Items, { profiles }: Nearness): Float64Array {
    const { width, counts, sums } = profiles;
    const { means, variance } = this.judge.centers;
    return roughness.map((_, item) => {
      let [own, shared, pattern, groups] = [0, 0, 0, 0];
      for (let group = 0, at = item * width; group < width; group++, at++) {
        if (counts[at] === 0) continue;
        const center = means[labels[item] * width + group];
        own += sums[at] ** 2 / counts[at];
        shared += sums[at] * center;
        pattern += counts[at] * center * center;
        groups++;
      }
      const gain = Math.min(MOST_GAIN, Math.max(1, shared / pattern || 1));
      return Math.cbrt(
        0.1 +
          Math.max(0, own - 2 * gain * shared + gain * gain * pattern) / (groups * variance * gain * gain),
      );
    });
  }
}

// Whether an item fits even its own cluster: it may lie in a gap, have another profile, or have far noisier cells.

import { type AxisName, otherAxis } from '../../base/axes';
import { clamp, MAD_TO_SD, median } from '../../math/robust';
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
const LEAST_SPREAD = { profile: 0.3, roughness: 0.04 };
/** The usual misfit is taken as at least what noise gives. */
const LEAST_USUAL = { profile: 0.9, roughness: 0 };
/** Fewer items than this do not show what is usual. */
const LEAST_ITEMS = 8;
/** A quiet item of the other axis is still allowed this share of the usual noise. */
const LEAST_ROUGHNESS = 0.25;

/** Added to each measure, for data with no noise at all. */
const SLIGHT = 0.1;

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

/** Each is close to normal among items that fit. */
type Measures = Record<keyof typeof LEAST_SPREAD, Float64Array>;

export class Misfits {
  /** The sizes of the fit's own items. */
  readonly own: Float64Array;
  private readonly norms: Record<keyof Measures, Norm>;

  constructor(
    private readonly board: Board,
    private readonly axis: AxisName,
    private readonly judge: Judge,
  ) {
    const side = board.sides[axis];
    const measures = this.measure(side, judge.centers.own);
    this.norms = {
      profile: new Norm(measures.profile, side, 'profile'),
      roughness: new Norm(measures.roughness, side, 'roughness'),
    };
    this.own = this.worst(side, judge.centers.own, measures);
  }

  /** How much worse than usual each new item fits its cluster, in standard deviations. */
  sizes(items: Items, nearness: Nearness): Float64Array {
    // The fit's own items helped to set what is expected of them, and so lie closer to it than new ones can.
    const { labels, count } = this.board.sides[this.axis];
    const advantage = ((labels.length + count + 2) / Math.max(1, labels.length - count - 2)) ** 0.25;
    const { profile, roughness } = this.measure(items, nearness);
    return this.worst(items, nearness, { profile, roughness: roughness.map((each) => each / advantage) });
  }

  private worst(items: Items, nearness: Nearness, { profile, roughness }: Measures): Float64Array {
    const { norms, judge } = this;
    return judge.precisions(items, nearness).map((precision, item) => {
      const label = items.labels[item];
      const place = judge.centers.places[label];
      return Math.max(
        place < 0 ? 0 : judge.straying(nearness, item, precision, place),
        norms.profile.size(profile[item], label),
        norms.roughness.size(roughness[item], label),
      );
    });
  }

  /** To show a cluster's pattern more strongly is no misfit, so both measures are taken at the item's own gain. */
  private measure(items: Items, { profiles }: Nearness): Measures {
    const { board, axis } = this;
    const { width, counts, sums } = profiles;
    const { means, variance } = this.judge.centers;
    const across = board.sides[otherAxis(axis)].roughness.map((each) => Math.max(LEAST_ROUGHNESS, each || 1));
    const roughness = board.roughnessOf(axis, items, across);
    const profile = roughness.map((_, item) => {
      let own = 0;
      let shared = 0;
      let pattern = 0;
      let groups = 0;
      for (let group = 0, at = item * width; group < width; group++, at++) {
        if (counts[at] === 0) continue;
        const center = means[items.labels[item] * width + group];
        own += sums[at] ** 2 / counts[at];
        shared += sums[at] * center;
        pattern += counts[at] * center * center;
        groups++;
      }
      const gain = clamp(shared / pattern || 1, 1, MOST_GAIN);
      const left = Math.max(0, own - 2 * gain * shared + gain * gain * pattern);
      // Wild cells can pass for a gain too, but then leave much of the profile unexplained.
      roughness[item] = Math.sqrt(roughness[item] / (left < own / 4 ? gain : 1) + SLIGHT);
      return Math.cbrt(left / (gain * gain * groups * variance) + SLIGHT);
    });
    return { profile, roughness };
  }
}

// How many clusters each axis has. Some entries are held out, and more clusters are taken only if they predict those better.
import { least } from 'd3-array';
import { AXES, type Axes, perAxis } from '../base/axes';
import { memoized } from '../base/memo';
import type { Partition } from '../math/partition';
import { clamp, huberLoss, mean } from '../math/robust';
import type { Lists } from '../math/stored';
import type { Counts } from '../select/select';
import { LEAST_GAIN, LEAST_SHARE, LEAST_SIZE, PATIENCE, ROUNDS } from './constants';
import type { Passes } from './passes';
import type { Tastes } from './tastes';

/** Each axis's clusters to start from, at any count up to its `most`. */
export type Starts = Axes<{ at(count: number): Partition; most: number }>;

export interface Trial {
  counts: Axes<number>;
  /** Of each held-out entry, with gross errors drawn back. */
  losses: Float64Array;
  loss: number;
  /** The root mean square of the plain errors. */
  error: number;
  /** Whether a cluster holds so few of the items that it only stands for some of those with the most entries. */
  hasCrumbs: boolean;
}

export const startsAt = (starts: Starts, counts: Axes<number>): Axes<Partition> =>
  perAxis((axis) => starts[axis].at(counts[axis]));

/** The mean gain of one trial over another, in standard errors. */
function gainOver(base: Trial, trial: Trial): number {
  const gain = base.loss - trial.loss;
  const variance = mean(base.losses.map((loss, at) => (loss - trial.losses[at] - gain) ** 2));
  return gain / Math.sqrt(variance / base.losses.length) || 0;
}

export class Search {
  readonly tried: Trial[] = [];
  private readonly trial = memoized(async (key: string) => {
    const [rows, columns] = key.split(' ').map(Number);
    return this.judged(await this.candidate({ rows, columns }));
  });

  /** `levels` is fitted to the entries that are not `hidden`. Predictions are held to `range`. */
  constructor(
    private readonly levels: Tastes,
    private readonly starts: Starts,
    private readonly hidden: Lists,
    private readonly range: [number, number],
    private readonly passes: Passes,
  ) {}

  at({ rows, columns }: Axes<number>): Promise<Trial> {
    return this.trial(`${rows} ${columns}`);
  }

  /** Climbs from 2 × 2, by one cluster on either axis or on both. A count that is `given` stays. */
  async choose(given: Counts = { rows: undefined, columns: undefined }): Promise<Trial> {
    const within = (counts: Axes<number>) =>
      perAxis((axis) => given[axis] ?? Math.min(counts[axis], this.starts[axis].most));
    const alone = await this.at(within({ rows: 1, columns: 1 }));
    const beats = (trial: Trial, base: Trial): boolean =>
      gainOver(base, trial) > LEAST_GAIN.more &&
      base.loss - trial.loss >
        Math.max(LEAST_SHARE.gain * (alone.loss - trial.loss), LEAST_SHARE.loss * alone.loss);
    let last = await this.at(within({ rows: 2, columns: 2 }));
    let best = beats(last, alone) && !last.hasCrumbs ? last : alone;
    for (let idle = 0; idle < PATIENCE; idle++) {
      const { rows, columns } = last.counts;
      const next: Trial[] = [];
      for (const [down, across] of [
        [1, 0],
        [0, 1],
        [1, 1],
      ])
        next.push(await this.at(within({ rows: rows + down, columns: columns + across })));
      const sound = next.filter(({ hasCrumbs }) => !hasCrumbs);
      const leader = least(sound, ({ loss }) => loss) ?? best;
      const simplest = sound.find((trial) => beats(trial, best) && !beats(leader, trial));
      // Where nothing gains, more on both axes may.
      last = simplest ?? next[2];
      if (simplest) [best, idle] = [simplest, -1];
    }
    if (!(gainOver(alone, best) > LEAST_GAIN.any)) return alone;
    // A climb can pass the count of one axis on its way to that of the other.
    let kept = best;
    for (const axis of AXES) {
      while (kept.counts[axis] > 2) {
        const fewer = await this.at(within({ ...kept.counts, [axis]: kept.counts[axis] - 1 }));
        if (fewer === kept || beats(best, fewer)) break;
        kept = fewer;
      }
    }
    return kept;
  }

  /** A trial once its items have all been moved to the clusters that are `kept`. */
  async keeping(trial: Trial, kept: Axes<Int32Array>): Promise<Trial> {
    if (AXES.every((axis) => kept[axis].length === trial.counts[axis])) return trial;
    const model = await this.candidate(trial.counts);
    const partitions = perAxis((axis) => ({
      labels: model.labelsOf(axis, model.sides[axis], kept[axis]),
      count: kept[axis].length,
    }));
    return this.judged(await this.passes.answer(this.levels.fittedFrom(partitions, ROUNDS.given)));
  }

  private candidate(counts: Axes<number>): Promise<Tastes> {
    return this.passes.answer(this.levels.fittedFrom(startsAt(this.starts, counts), ROUNDS.candidate));
  }

  private judged(model: Tastes): Trial {
    const { starts, others, values } = this.hidden;
    const [expected, { limit }] = [model.predictor('rows'), this.levels];
    const losses = new Float64Array(values.length);
    let squares = 0;
    for (let row = 0; row + 1 < starts.length; row++) {
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        const residual = values[at] - clamp(expected(row, others[at]), ...this.range);
        losses[at] = huberLoss(residual, limit);
        squares += residual * residual;
      }
    }
    const hasCrumbs = AXES.some((axis) => model.sides[axis].sizes.some((size) => size < LEAST_SIZE));
    const trial = {
      counts: perAxis((axis) => model.sides[axis].count),
      hasCrumbs,
      losses,
      loss: mean(losses),
      error: Math.sqrt(squares / values.length),
    };
    this.tried.push(trial);
    return trial;
  }
}

// A rating at an end of its scale says only that the liking lay beyond that end. Without this, the users who reach an end would
// seem to have milder tastes than the rest, and would make clusters of their own.
import { memoized } from '../base/memo';
import { clamp } from '../math/robust';

/** The least and the greatest rating, and half of the step between two. */
export interface Scale {
  low: number;
  high: number;
  margin: number;
}

export const ENDLESS: Scale = { low: Number.NEGATIVE_INFINITY, high: Number.POSITIVE_INFINITY, margin: 0 };

const REACH = 8;
const STEPS = 128;

/** For each z: −2 log of the chance that a standard normal value lies beyond it, and that value's mean. */
const tables = memoized(() => {
  const [costs, means] = [0, 0].map(() => new Float64Array(2 * REACH * STEPS + 2));
  const density = (step: number) => Math.exp(-0.5 * (step / STEPS - REACH) ** 2) / Math.sqrt(2 * Math.PI);
  for (let step = costs.length - 1, tail = density(step) / REACH; step >= 0; step--) {
    [costs[step], means[step]] = [-2 * Math.log(tail), density(step) / tail];
    tail += (density(step) + 4 * density(step - 0.5) + density(step - 1)) / 6 / STEPS;
  }
  return { costs, means };
});

function lookUp(table: Float64Array, z: number): number {
  const place = (clamp(z, -REACH, REACH) + REACH) * STEPS;
  const step = place | 0;
  return table[step] + (place - step) * (table[step + 1] - table[step]);
}

export class Tail {
  private readonly tables = tables();

  /** Beyond `most`, which holds back gross errors, the cost rises in a straight line. */
  cost(z: number, most: number): number {
    const within = Math.min(z, most, REACH);
    return lookUp(this.tables.costs, within) + 2 * (z - within) * this.mean(within);
  }

  mean(z: number): number {
    return lookUp(this.tables.means, z);
  }

  /** The mean of a normal value once it is held to the scale. */
  rating(mean: number, deviation: number, { low, high }: Scale): number {
    const excess = (z: number) =>
      z > REACH ? 0 : deviation * Math.exp(-0.5 * lookUp(this.tables.costs, z)) * (this.mean(z) - z);
    return mean - excess((high - mean) / deviation) + excess((mean - low) / deviation);
  }
}

// A feature's levels inside and outside a set of samples, by the likelihood of Student's t, which gross errors barely move.
import { median } from '../math/robust';
import { LEAST_SPREAD } from './constants';
import { type Features, rowOf } from './features';

const STEPS = 4;

interface Fit {
  outside: number;
  /** The level inside, less that outside. */
  effect: number;
  scale: number;
  /** Minus the log-likelihood. */
  cost: number;
}

export interface Levels extends Omit<Fit, 'cost'> {
  feature: number;
  /** The signed root of twice the log-likelihood that the second level gains: about standard normal if there is none. */
  evidence: number;
}

/** How far one step moves the level of some entries, the weighted squares that it leaves, and their total trust. */
function reweigh(pairs: Float64Array, first: number, end: number, level: number, breadth: number) {
  let total = 0;
  let pull = 0;
  let squares = 0;
  let trusts = 0;
  for (let at = first; at < end; at += 2) {
    const residual = pairs[at] - level;
    const precision = pairs[at + 1];
    const square = residual * residual * precision;
    const trust = 1 / (breadth + square);
    const weight = trust * precision;
    total += weight;
    pull += weight * residual;
    squares += trust * square;
    trusts += trust;
  }
  return { move: pull / total, squares: squares - (pull * pull) / total, trusts };
}

/** Of 1 plus each weighted square over `breadth`. A running product saves nearly all the logarithms. */
function sumOfLogs(pairs: Float64Array, first: number, end: number, level: number, breadth: number): number {
  const sharpness = 1 / breadth;
  let logs = 0;
  let product = 1;
  for (let at = first; at < end; at += 2) {
    const residual = pairs[at] - level;
    product *= 1 + residual * residual * pairs[at + 1] * sharpness;
    if (product < 1e200) continue;
    logs += Math.log(product);
    product = 1;
  }
  return logs + Math.log(product);
}

export class Student {
  private readonly room: Float64Array;
  private readonly precisions: Float64Array;
  /** The observed entries of the feature that is being fitted, each before its precision. Those inside come first. */
  private readonly pairs: Float64Array;

  constructor(
    private readonly features: Features,
    private readonly degrees: number,
  ) {
    const { columns } = features.values;
    this.room = new Float64Array(columns);
    this.pairs = new Float64Array(2 * columns);
    this.precisions = Float64Array.from(features.sampleNoise, (noise) => noise ** -2);
  }

  levels(feature: number, isIn: Uint8Array): Levels {
    const { pairs, precisions, room } = this;
    const row = rowOf(this.features.values, feature);
    let inside = 0;
    for (let at = 0; at < row.length; at++) if (isIn[at] && !Number.isNaN(row[at])) room[inside++] = row[at];
    let [next, end] = [0, 2 * inside];
    for (let at = 0; at < row.length; at++) {
      if (Number.isNaN(row[at])) continue;
      const place = isIn[at] ? next : end;
      pairs[place] = row[at];
      pairs[place + 1] = precisions[at];
      next += 2 * isIn[at];
      end += 2 - 2 * isIn[at];
    }
    const least = LEAST_SPREAD * this.features.leastScales[feature];
    const one = this.fit(0, end, least, { outside: 0, effect: 0, scale: 1, cost: 0 });
    const start = { ...one, effect: median(room.subarray(0, inside)) - one.outside || 0 };
    const { outside, effect, scale, cost } = this.fit(next, end, least, start);
    const evidence = Math.sign(effect) * Math.sqrt(Math.max(0, 2 * (one.cost - cost))) || 0;
    return { feature, outside, effect, scale, evidence };
  }

  /** Each sample's likeliest share of the features' effects, from the likelier of 0 and 1. It is 0 with no entries to go by. */
  scores(fits: Levels[]): Float64Array {
    const { degrees, precisions } = this;
    const { data, columns } = this.features.values;
    const scores = new Float64Array(columns);
    const [heights, slopes] = [new Float64Array(fits.length), new Float64Array(fits.length)];
    for (let sample = 0; sample < columns; sample++) {
      let [count, preference] = [0, 0];
      for (const { feature, outside, effect, scale } of fits) {
        const factor = Math.sqrt(precisions[sample]) / scale;
        const height = (data[feature * columns + sample] - outside) * factor;
        if (Number.isNaN(height)) continue;
        heights[count] = height;
        slopes[count++] = effect * factor;
        preference += Math.log((degrees + height ** 2) / (degrees + (height - effect * factor) ** 2));
      }
      let score = Number(preference > 0);
      for (let step = 0; step < STEPS; step++) {
        let [products, squares] = [0, 0];
        for (let at = 0; at < count; at++) {
          const weight = slopes[at] / (degrees + (heights[at] - score * slopes[at]) ** 2);
          products += weight * heights[at];
          squares += weight * slopes[at];
        }
        score = products / squares || 0;
      }
      scores[sample] = score;
    }
    return scores;
  }

  /** By reweighting, of the `pairs` that are inside up to `border`, and outside up to `end`. */
  private fit(border: number, end: number, least: number, { outside, effect, scale }: Fit): Fit {
    const { degrees, pairs } = this;
    for (let step = 0; step < STEPS; step++) {
      const breadth = degrees * scale * scale;
      const inner = reweigh(pairs, 0, border, outside + effect, breadth);
      const outer = reweigh(pairs, border, end, outside, breadth);
      outside += outer.move;
      effect += inner.move - outer.move || 0;
      const variance = ((inner.squares || 0) + outer.squares) / (inner.trusts + outer.trusts);
      scale = Math.sqrt(Math.max(least * least, variance));
    }
    const breadth = degrees * scale * scale;
    const logs =
      sumOfLogs(pairs, 0, border, outside + effect, breadth) +
      sumOfLogs(pairs, border, end, outside, breadth);
    return { outside, effect, scale, cost: (end / 2) * Math.log(scale) + ((degrees + 1) / 2) * logs };
  }
}

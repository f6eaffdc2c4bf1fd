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
  cost: number;
}

export interface Levels extends Omit<Fit, 'cost'> {
  feature: number;
  /** The signed root of twice the log-likelihood that the second level gains: about standard normal if there is none. */
  evidence: number;
}

export class Student {
  private readonly room: Float64Array;
  private readonly none: Uint8Array;
  private readonly precisions: Float64Array;

  constructor(
    private readonly features: Features,
    private readonly degrees: number,
  ) {
    const { columns } = features.values;
    this.room = new Float64Array(columns);
    this.none = new Uint8Array(columns);
    this.precisions = Float64Array.from(features.sampleNoise, (noise) => noise ** -2);
  }

  levels(feature: number, isIn: Uint8Array): Levels {
    const row = rowOf(this.features.values, feature);
    const one = this.fit(feature, this.none, { outside: 0, effect: 0, scale: 1 });
    let count = 0;
    for (let at = 0; at < row.length; at++)
      if (isIn[at] && !Number.isNaN(row[at])) this.room[count++] = row[at];
    const start = { ...one, effect: median(this.room.subarray(0, count)) - one.outside || 0 };
    const { outside, effect, scale, cost } = this.fit(feature, isIn, start);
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

  /** By reweighting. `cost` is minus the log-likelihood. */
  private fit(feature: number, isIn: Uint8Array, start: Omit<Fit, 'cost'>): Fit {
    const { degrees, precisions } = this;
    const row = rowOf(this.features.values, feature);
    const least = LEAST_SPREAD * this.features.leastScales[feature];
    let { outside, effect, scale } = start;
    for (let step = 0; step < STEPS; step++) {
      const breadth = degrees * scale * scale;
      let total = 0;
      let pull = 0;
      let insideTotal = 0;
      let insidePull = 0;
      let squares = 0;
      let trusts = 0;
      for (let at = 0; at < row.length; at++) {
        const residual = row[at] - outside - isIn[at] * effect;
        if (Number.isNaN(residual)) continue;
        const trust = 1 / (breadth + residual * residual * precisions[at]);
        const weight = trust * precisions[at];
        total += weight;
        pull += weight * residual;
        insideTotal += isIn[at] * weight;
        insidePull += isIn[at] * weight * residual;
        squares += weight * residual * residual;
        trusts += trust;
      }
      const move = (pull - insidePull) / (total - insideTotal);
      const insideMove = insidePull / insideTotal || 0;
      outside += move;
      if (insideTotal > 0) effect += insideMove - move;
      const left = squares - move * (pull - insidePull) - insideMove * insidePull;
      scale = Math.sqrt(Math.max(least * least, left / trusts));
    }
    const sharpness = 1 / (degrees * scale * scale);
    let count = 0;
    let logs = 0;
    let product = 1;
    for (let at = 0; at < row.length; at++) {
      const residual = row[at] - outside - isIn[at] * effect;
      if (Number.isNaN(residual)) continue;
      count++;
      product *= 1 + residual * residual * precisions[at] * sharpness;
      if (product < 1e200) continue;
      logs += Math.log(product);
      product = 1;
    }
    return {
      outside,
      effect,
      scale,
      cost: count * Math.log(scale) + ((degrees + 1) / 2) * (logs + Math.log(product)),
    };
  }
}

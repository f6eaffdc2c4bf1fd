// A feature's levels inside and outside a set of samples, by the likelihood of Student's t, which gross errors barely move.
import { MAD_TO_SD, median } from '../math/robust';
import { type Features, rowOf } from './features';

const STEPS = 4;

export interface Levels {
  feature: number;
  outside: number;
  /** The level inside, less that outside. */
  effect: number;
  scale: number;
  /** The signed root of twice the log-likelihood that the second level gains: about standard normal if there is none. */
  evidence: number;
}

export class Student {
  private readonly sides: [Float64Array, Float64Array];
  private readonly none: Uint8Array;
  private readonly precisions: Float64Array;

  constructor(
    private readonly features: Features,
    private readonly degrees: number,
  ) {
    const { columns } = features.values;
    this.sides = [new Float64Array(columns), new Float64Array(columns)];
    this.none = new Uint8Array(columns);
    this.precisions = Float64Array.from(features.sampleNoise, (noise) => noise ** -2);
  }

  levels(feature: number, isIn: Uint8Array): Levels {
    const { cost, ...two } = this.fit(feature, isIn);
    const gain = this.fit(feature, this.none).cost - cost;
    return { ...two, evidence: Math.sign(two.effect) * Math.sqrt(Math.max(0, 2 * gain)) || 0 };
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

  /** By reweighting, from the medians. `cost` is minus the log-likelihood. */
  private fit(feature: number, isIn: Uint8Array): Omit<Levels, 'evidence'> & { cost: number } {
    const { degrees, precisions, sides } = this;
    const row = rowOf(this.features.values, feature);
    const least = this.features.leastScales[feature];
    let [others, members] = [0, 0];
    for (let at = 0; at < row.length; at++) {
      if (Number.isNaN(row[at])) continue;
      if (isIn[at]) sides[1][members++] = row[at];
      else sides[0][others++] = row[at];
    }
    let outside = median(sides[0].subarray(0, others));
    let inside = members > 0 ? median(sides[1].subarray(0, members)) : outside;
    const count = others + members;
    const sizes = sides[0];
    for (let at = 0, slot = 0; at < row.length; at++)
      if (!Number.isNaN(row[at])) sizes[slot++] = Math.abs(row[at] - (isIn[at] ? inside : outside));
    // The MAD is the scale under Cauchy's tails, and the deviation under light ones.
    let scale = Math.max(least, median(sizes.subarray(0, count)) * MAD_TO_SD ** (1 - 1 / degrees));
    for (let step = 0; step < STEPS; step++) {
      const breadth = degrees * scale * scale;
      let [total, pull, insideTotal, insidePull, squares, weights] = [0, 0, 0, 0, 0, 0];
      for (let at = 0; at < row.length; at++) {
        const residual = row[at] - outside - isIn[at] * (inside - outside);
        if (Number.isNaN(residual)) continue;
        const square = residual * residual * precisions[at];
        const trust = 1 / (breadth + square);
        const weight = trust * precisions[at];
        total += weight;
        pull += weight * residual;
        insideTotal += isIn[at] * weight;
        insidePull += isIn[at] * weight * residual;
        squares += trust * square;
        weights += trust;
      }
      outside += (pull - insidePull) / (total - insideTotal);
      inside = members > 0 ? inside + insidePull / insideTotal : outside;
      scale = Math.max(least, Math.sqrt(squares / weights));
    }
    const breadth = degrees * scale * scale;
    let [logs, product] = [0, 1];
    for (let at = 0; at < row.length; at++) {
      const residual = row[at] - outside - isIn[at] * (inside - outside);
      product *= 1 + (residual * residual * precisions[at]) / breadth || 1;
      if (product < 1e200) continue;
      logs += Math.log(product);
      product = 1;
    }
    const cost = count * Math.log(scale) + ((degrees + 1) / 2) * (logs + Math.log(product));
    return { feature, outside, effect: inside - outside, scale, cost };
  }
}

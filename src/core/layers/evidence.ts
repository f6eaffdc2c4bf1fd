// How much evidence a feature needs to be in a layer. All features' evidence is taken as a mixture: most are chance, about 0,
// and the layer's lie further out. So the bar follows how many features the layer has, and how strong they are.
import { clamp } from '../math/robust';

const BINS_PER_UNIT = 10;
/** Evidence beyond this is certain, and is counted here. */
const CERTAIN = 12;
const MIDDLE = CERTAIN * BINS_PER_UNIT;
const STEPS = 25;
/** Smooth factors that happen to follow a split widen what chance gives, up to about this. */
const WIDEST_CHANCE = 2;
/** The layer's features lie at least this many of chance's deviations out, on average. */
const LEAST_MEAN = 3;

const density = (value: number, mean: number, deviation: number): number =>
  Math.exp(-0.5 * ((value - mean) / deviation) ** 2) / deviation;

/** Gives whether some evidence is likelier the layer's than chance's. `typical` is that of its strongest features. */
export function membershipTest(evidence: Float32Array, typical: number): (value: number) => boolean {
  const counts = new Float64Array(2 * MIDDLE + 2);
  for (let at = 0; at < evidence.length; at++) {
    // Two bins share each value, so that its last bits cannot move the bar by a jump.
    const place = MIDDLE + clamp(evidence[at], -CERTAIN, CERTAIN) * BINS_PER_UNIT;
    const bin = Math.floor(place);
    counts[bin] += bin + 1 - place;
    counts[bin + 1] += place - bin;
  }
  let [chance, mean, deviation] = [1, Math.min(typical, CERTAIN), 1];
  // How many features are chance's, lower in the layer, and higher.
  let sizes = [evidence.length, 1, 1];
  const shareOfLayer = (value: number) => {
    const size = Math.min(Math.abs(value), CERTAIN);
    const own = sizes[value < 0 ? 1 : 2] * density(Math.min(size, mean), mean, deviation);
    return own / (own + sizes[0] * density(size, 0, chance));
  };
  for (let step = 0; step < STEPS; step++) {
    const next = [0.01, 0.01, 0.01];
    let [chanceSquares, sum, squares] = [0, 0, 0];
    for (let bin = 0; bin < counts.length; bin++) {
      if (counts[bin] === 0) continue;
      const value = (bin - MIDDLE) / BINS_PER_UNIT;
      const own = counts[bin] * shareOfLayer(value);
      next[0] += counts[bin] - own;
      next[value < 0 ? 1 : 2] += own;
      chanceSquares += (counts[bin] - own) * value * value;
      sum += own * Math.abs(value);
      squares += own * value * value;
    }
    sizes = next;
    const members = next[1] + next[2];
    chance = clamp(Math.sqrt(chanceSquares / next[0]), 1, WIDEST_CHANCE);
    mean = Math.max(sum / members, LEAST_MEAN * chance);
    deviation = clamp(Math.sqrt(Math.max(0, squares / members - (sum / members) ** 2)), 0.8, mean / 3);
  }
  return (value) => shareOfLayer(value) > 0.5;
}

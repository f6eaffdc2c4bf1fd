// A copy of the features that keeps each one's values and their correlations, but has no groups of samples. Each feature's
// ranks become normal scores, all are turned by one random rotation, and each gets its own values back by the new ranks.
import { shuffler } from 'd3-array';
import { indices, type Random } from '../math/random';
import { rowOf, type Singles } from './features';

/** Each layer of turns halves what is left of a group, so these leave an eighth of what one sample could show. */
const EXTRA_TURNS = 3;

/** Ties get their middle rank's score, and this share of a random one's. With none, features that are exactly alike would stay so. */
const TIE_SCATTER = 0.3;

/** Tukey's approximation, which is within 0.05 up to the 99.9th percentile. */
const normalQuantile = (share: number): number => 4.91 * (share ** 0.14 - (1 - share) ** 0.14);

/** Turns a vector in place: random pairs of its entries by an eighth of a circle, again and again. */
function randomRotation(length: number, random: Random): (vector: Float32Array) => void {
  const pairs = Int32Array.from(
    Array.from({ length: Math.ceil(Math.log2(length)) + EXTRA_TURNS }, () => [
      ...shuffler(random)(indices(length)).subarray(length % 2),
    ]).flat(),
  );
  return (vector) => {
    for (let at = 0; at < pairs.length; at += 2) {
      const a = vector[pairs[at]];
      const b = vector[pairs[at + 1]];
      vector[pairs[at]] = (a + b) * Math.SQRT1_2;
      vector[pairs[at + 1]] = (b - a) * Math.SQRT1_2;
    }
  };
}

/** Gives the places of a row's observed entries, in rising order of some keys. The result holds until the next call. */
function ranker(length: number): (row: Float32Array, keys: Float32Array) => Int32Array {
  // An f32 leaves the low 29 bits of an f64 free to carry its place through the engine's own sort.
  const packed = new Float64Array(length);
  const words = new Int32Array(packed.buffer);
  const places = new Int32Array(length);
  return (row, keys) => {
    let count = 0;
    for (let at = 0; at < length; at++) {
      if (Number.isNaN(row[at])) continue;
      packed[count] = keys[at];
      words[2 * count++] |= at;
    }
    packed.subarray(0, count).sort();
    for (let at = 0; at < count; at++) places[at] = words[2 * at] & (2 ** 29 - 1);
    return places.subarray(0, count);
  };
}

export class NullCopy {
  readonly standard: Singles;
  private readonly rotate: (vector: Float32Array) => void;
  private readonly rank: ReturnType<typeof ranker>;
  private readonly quantiles: Float32Array;
  /** A tie's draw is at its feature plus its sample. From a stream, one more tie would change every later draw. */
  private readonly draws: Float64Array;
  private readonly scores: Float32Array;
  private readonly sorted: Float32Array;

  constructor(
    private readonly source: Singles,
    random: Random,
  ) {
    const { rows, columns } = source;
    this.standard = { rows, columns, data: source.data.slice() };
    this.rotate = randomRotation(columns, random);
    this.rank = ranker(columns);
    this.quantiles = new Float32Array(columns).map((_, at) => normalQuantile((at + 0.5) / columns));
    this.draws = new Float64Array(rows + columns).map(random);
    this.scores = new Float32Array(columns);
    this.sorted = new Float32Array(columns);
    for (let feature = 0; feature < rows; feature++) this.follow(feature);
  }

  /** Makes a feature's row again, after its source has changed. */
  follow(feature: number): void {
    const { scores, sorted, quantiles, draws } = this;
    const [row, copy] = [rowOf(this.source, feature), rowOf(this.standard, feature)];
    const places = this.rank(row, row);
    const { length } = places;
    scores.fill(0);
    for (let at = 0; at < length; at++) sorted[at] = row[places[at]];
    const scoreAt = (rank: number) => quantiles[Math.floor((rank * row.length) / length)];
    for (let first = 0, end = 1; first < length; first = end++) {
      while (end < length && sorted[end] === sorted[first]) end++;
      const middle = scoreAt((first + end) / 2);
      for (let at = first; at < end; at++) {
        const drawn = end - first > 1 ? scoreAt(first + draws[feature + places[at]] * (end - first)) : middle;
        scores[places[at]] = middle + TIE_SCATTER * (drawn - middle);
      }
    }
    this.rotate(scores);
    const turned = this.rank(row, scores);
    for (let at = 0; at < length; at++) copy[turned[at]] = sorted[at];
  }
}

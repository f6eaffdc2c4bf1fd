// Subspace iteration for the leading singular vectors of a sketch. The host only touches the short axis.
import { SKETCH_WIDTH, type Sketch } from '../backend/backend';
import { perAxis } from '../base/axes';
import { dot } from '../math/dense';
import { eigenvectors } from '../math/eigen';
import type { Random } from '../math/random';
import type { Order } from '../normalize/order';

const CACHED_ROWS = 128;

/** Σ weight·entry² for each column of a factor. */
export function columnSquares(factor: Float32Array, weights?: Float64Array): Float64Array {
  const squares = new Float64Array(SKETCH_WIDTH);
  const rows = factor.length / SKETCH_WIDTH;
  // Column by column over a few rows, so that the sums stay in registers and the rows in cache.
  for (let first = 0; first < rows; first += CACHED_ROWS) {
    const end = Math.min(rows, first + CACHED_ROWS);
    for (let k = 0; k < SKETCH_WIDTH; k += 2) {
      let even = 0;
      let odd = 0;
      for (let row = first, at = first * SKETCH_WIDTH + k; row < end; row++, at += SKETCH_WIDTH) {
        const weight = weights ? weights[row] : 1;
        even += weight * factor[at] * factor[at];
        odd += weight * factor[at + 1] * factor[at + 1];
      }
      squares[k] += even;
      squares[k + 1] += odd;
    }
  }
  return squares;
}

export class Subspace {
  readonly width: number;
  /** Orthonormal vectors along the short axis, as a sketch's factor, leading ones first. */
  readonly short: Float32Array;
  /** Y times those: the long axis's singular vectors, each as long as its singular value. */
  readonly long: Float32Array;
  values: number[] = [];
  /** `short` in f64, one vector a row. */
  private vectors: Float64Array;

  constructor(
    private readonly sketch: Sketch,
    private readonly order: Order,
    private readonly random: Random,
    /** Those that hold the leading directions, if this one is to hold the next. */
    private readonly earlier: Subspace[] = [],
  ) {
    const shape = perAxis((axis) => order[axis].length);
    const length = Math.min(shape.rows, shape.columns);
    this.width = Math.min(SKETCH_WIDTH, length - SKETCH_WIDTH * earlier.length);
    this.short = new Float32Array(length * SKETCH_WIDTH);
    this.long = new Float32Array(Math.max(shape.rows, shape.columns) * SKETCH_WIDTH);
    this.vectors = new Float64Array(this.width * length);
    this.orthonormalise();
  }

  /** The factors along rows and along columns. */
  get factors(): [Float32Array, Float32Array] {
    return this.isWide ? [this.short, this.long] : [this.long, this.short];
  }

  get isWide(): boolean {
    return this.order.columns.length > this.order.rows.length;
  }

  /** Returns a function that brings it back to what it is now. */
  saved(): () => void {
    const { short, long, vectors, values } = this;
    const copies = [short.slice(), long.slice(), vectors.slice()];
    return () => {
      for (const [at, array] of [short, long, vectors].entries()) array.set(copies[at]);
      this.values = values;
    };
  }

  /** Follows the sketch's Y as it is now. From a random start that takes two steps. */
  async advance(): Promise<void> {
    if (this.values.length === 0) await this.improve();
    await this.improve();
    await this.project();
  }

  /** One power step, with a Rayleigh–Ritz rotation that sorts the vectors. */
  async improve(): Promise<void> {
    const { sketch, width } = this;
    const length = this.short.length / SKETCH_WIDTH;
    const factor = await sketch.multiplyTwice(this.short);
    const images = new Float64Array(width * length);
    for (let at = 0; at < length; at++) {
      for (let k = 0; k < width; k++) images[k * length + at] = factor[at * SKETCH_WIDTH + k];
    }
    const gram = new Float64Array(width * width);
    for (let a = 0; a < width; a++) {
      for (let b = a; b < width; b++) {
        gram[a * width + b] = gram[b * width + a] = dot(this.vectors, a * length, images, b * length, length);
      }
    }
    const rotation = eigenvectors(gram, width);
    // No eigenvalue is negative, so half of the least that is kept can be taken from all. That doubles the pace.
    const shift =
      0.5 * gram.reduce((least, value, at) => (at % (width + 1) ? least : Math.min(least, value)));
    for (let at = 0; at < images.length; at++) images[at] -= shift * this.vectors[at];
    const vectors = this.vectors.fill(0);
    for (let a = 0; a < width; a++) {
      for (let b = 0; b < width; b++) {
        const weight = rotation[a * width + b];
        for (let at = 0; at < length; at++) vectors[a * length + at] += weight * images[b * length + at];
      }
    }
    this.orthonormalise();
  }

  /** Brings `long` and `values` up to date. */
  async project(): Promise<void> {
    await this.sketch.multiply(this.short, this.isWide, this.long);
    this.values = Array.from(columnSquares(this.long).subarray(0, this.width), Math.sqrt);
  }

  /** Gram–Schmidt. A vector with nothing left of its own is replaced by a random one. */
  private orthonormalise(): void {
    const { vectors, width } = this;
    const length = vectors.length / width;
    for (let k = 0; k < width; k++) {
      const start = k * length;
      const before = dot(vectors, start, vectors, start, length);
      for (const others of [...this.earlier.map((each) => each.vectors), vectors.subarray(0, start)]) {
        for (let other = 0; other < others.length; other += length) {
          const overlap = dot(vectors, start, others, other, length);
          for (let at = 0; at < length; at++) vectors[start + at] -= overlap * others[other + at];
        }
      }
      const after = dot(vectors, start, vectors, start, length);
      if (after <= 1e-12 * before) {
        for (const at of this.order[this.isWide ? 'rows' : 'columns'])
          vectors[start + at] = this.random() - 0.5;
        k--;
        continue;
      }
      const norm = Math.sqrt(after);
      for (let at = 0; at < length; at++) {
        vectors[start + at] /= norm;
        this.short[at * SKETCH_WIDTH + k] = vectors[start + at];
      }
    }
  }
}

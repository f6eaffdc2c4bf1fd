// Subspace iteration for the leading singular vectors of a sketch. The host only works on the short axis.
import { type Factor, SKETCH_WIDTH, type Sketch } from '../backend/backend';
import { type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import { Call } from '../math/call';
import { eigenvectors } from '../math/eigen';
import type { Random } from '../math/random';
import type { Order } from '../normalize/order';

export class Subspace {
  readonly width: number;
  /** Orthonormal vectors along the short axis, leading ones first. */
  readonly short: Factor;
  /** Y times those, as far as they were fetched: the long axis's singular vectors, each as long as its singular value. */
  long: Factor = { data: new Float32Array(0), width: 0 };
  values: number[] = [];
  /** For each direction, the mean of the weights of its last projection, over the items where it lies. */
  weighted: Axes<number[]> = { rows: [], columns: [] };
  readonly longAxis: AxisName;
  /** `short` in f64, one vector a row. A row is padded with zeros to `pitch`. */
  private vectors: Float64Array;
  private readonly length: number;
  private readonly pitch: number;

  constructor(
    private readonly sketch: Sketch,
    private readonly order: Order,
    private readonly random: Random,
    /** Those that hold the leading directions, if this one is to hold the next. */
    private readonly earlier: Subspace[] = [],
  ) {
    this.longAxis = order.columns.length > order.rows.length ? 'columns' : 'rows';
    this.length = order[otherAxis(this.longAxis)].length;
    this.pitch = 4 * Math.ceil(this.length / 4);
    this.width = Math.min(SKETCH_WIDTH, this.length - SKETCH_WIDTH * earlier.length);
    this.short = { data: new Float32Array(this.length * SKETCH_WIDTH), width: SKETCH_WIDTH };
    this.vectors = new Float64Array(this.width * this.pitch);
    this.orthonormalise();
  }

  get factors(): Axes<Factor> {
    return perAxis((axis) => (axis === this.longAxis ? this.long : this.short));
  }

  /** Returns a function that brings it back to what it is now. */
  saved(): () => void {
    const { values, weighted } = this;
    const long = { ...this.long, data: this.long.data.slice() };
    const [short, vectors] = [this.short.data.slice(), this.vectors.slice()];
    return () => {
      this.short.data.set(short);
      Object.assign(this, { long, values, weighted, vectors });
    };
  }

  /** Follows the sketch's Y as it is now. From a random start that takes two steps. */
  async advance(weights: Axes<Float64Array>): Promise<void> {
    if (this.values.length === 0) await this.improve();
    await this.improve();
    await this.project(weights);
  }

  /** One power step, with a Rayleigh–Ritz rotation that sorts the vectors. */
  async improve(): Promise<void> {
    const { sketch, width, length, pitch } = this;
    const factor = await sketch.multiplyTwice(this.short.data);
    const call = new Call();
    const { dot, addTimes } = call.kernels;
    const [vectors, images] = [call.putDoubles(this.vectors), call.putDoubles(this.vectors)];
    const turned = call.doubles(images, width * pitch);
    for (let at = 0; at < length; at++) {
      for (let k = 0; k < width; k++) turned[k * pitch + at] = factor[at * SKETCH_WIDTH + k];
    }
    const bytes = 8 * pitch;
    const gram = new Float64Array(width * width);
    for (let a = 0; a < width; a++) {
      for (let b = a; b < width; b++)
        gram[a * width + b] = gram[b * width + a] = dot(vectors + a * bytes, images + b * bytes, pitch);
    }
    const rotation = eigenvectors(gram, width);
    // No eigenvalue is negative, so half of the least that is kept can be taken from all. That doubles the pace.
    const shift =
      0.5 * gram.reduce((least, value, at) => (at % (width + 1) ? least : Math.min(least, value)));
    addTimes(images, vectors, width * pitch, -shift);
    const rotated = call.doubles(vectors, width * pitch).fill(0);
    for (let a = 0; a < width; a++) {
      for (let b = 0; b < width; b++)
        addTimes(vectors + a * bytes, images + b * bytes, pitch, rotation[a * width + b]);
    }
    this.vectors.set(rotated);
    this.orthonormalise();
  }

  /** Brings `values` and `weighted` up to date. */
  async project(weights?: Axes<Float64Array>): Promise<void> {
    const { vectors, width, length, pitch, longAxis } = this;
    const [squares, sums] = await this.sketch.project(this.short.data, weights?.[longAxis]);
    this.values = Array.from(squares.subarray(0, width), Math.sqrt);
    const alongShort = (k: number, own: Float64Array) => {
      let sum = 0;
      for (let at = 0; at < length; at++) sum += own[at] * vectors[k * pitch + at] ** 2;
      return sum;
    };
    if (weights)
      this.weighted = perAxis((axis) =>
        this.values.map((_, k) =>
          axis === longAxis ? sums[k] / squares[k] || 0 : alongShort(k, weights[axis]),
        ),
      );
  }

  /** Brings the first `count` of `long` up to date. It must follow `project`, before the sketch is used again. */
  async fetch(count = SKETCH_WIDTH): Promise<void> {
    const width = 4 * Math.ceil(Math.min(Math.max(1, count), this.width) / 4);
    if (width !== this.long.width)
      this.long = { data: new Float32Array(this.order[this.longAxis].length * width), width };
    await this.sketch.leading(this.long);
  }

  /** Gram–Schmidt. A vector with nothing left of its own is replaced by a random one. */
  private orthonormalise(): void {
    const { width, length, pitch } = this;
    const call = new Call();
    const { dot, addTimes } = call.kernels;
    const starts = [...this.earlier, this].flatMap((each) => {
      const first = call.putDoubles(each.vectors);
      return Array.from({ length: each.width }, (_, k) => first + 8 * k * pitch);
    });
    for (let k = 0; k < width; k++) {
      const others = starts.slice(0, k - width);
      const start = starts[others.length];
      const vector = call.doubles(start, pitch);
      const before = dot(start, start, pitch);
      for (const other of others) addTimes(start, other, pitch, -dot(start, other, pitch));
      const after = dot(start, start, pitch);
      if (after <= 1e-12 * before) {
        for (const at of this.order[otherAxis(this.longAxis)]) vector[at] = this.random() - 0.5;
        k--;
        continue;
      }
      const norm = Math.sqrt(after);
      for (let at = 0; at < length; at++) {
        vector[at] /= norm;
        this.short.data[at * SKETCH_WIDTH + k] = vector[at];
      }
      this.vectors.set(vector, k * pitch);
    }
  }
}

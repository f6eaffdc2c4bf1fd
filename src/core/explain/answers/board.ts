// A fit's clusters as a robust model of its cells: what each cell is expected to be, and how far it may stray.
// Every answer is read from it. It needs only the labels and the matrix, so it serves a cut or an old result as well.
import { AXES, type Axes, type AxisName, otherAxis, perAxis, SINGULAR } from '../../base/axes';
import type { BiclusterResult, Matrix, Normalization } from '../../base/types';
import { summariseBlocks } from '../../math/blocks';
import { transpose } from '../../math/dense';
import { type ChosenInfluence, chooseInfluence, keptShare, MOST_SIZE } from '../../math/influence';
import { medianOf } from '../../math/median';
import { groupMembers, type Partition } from '../../math/partition';
import { fixedRandom } from '../../math/random';
import { MAD_TO_SD, mean, median, quantile, type Reals } from '../../math/robust';
import { isNormalized, normalized } from '../../normalize/apply';
import { STEP_QUANTILE } from '../../normalize/constants';
import { contentOrder, samplePlaces, typicalCells } from '../../normalize/order';
import { findTie, measureSpread, type Scaled, standardise } from '../../normalize/scale';
import { offDiagonal } from '../../normalize/symmetric';
import { rootGains } from '../../normalize/traits';

const SAMPLED_CELLS = 50_000;
/** In robust scales. */
const LEAST_NOISE = 1e-3;
/** An item's median in a cluster departs from its block's only by more than this many standard errors. */
const DEPARTURE = 3;
const MEDIAN_ERROR = 1.25;
/** The median of fewer cells is not safe from one outlier. */
const LEAST_CELLS = 3;

/** One axis's items as rows, in robust scales. */
export interface Lines {
  data: Reals;
  rows: number;
  columns: number;
}

/** Some items of one axis: the fit's own, or new ones. */
export interface Items {
  cells: Lines;
  labels: Int32Array;
  /** For each of the other axis's clusters, how far the item departs from its block there. Mostly 0. */
  departures: Float32Array;
  /** The mean size of its residuals, in standard deviations. NaN for an item with no cell. */
  roughness: Float64Array;
  /** How far a given fold change moves its cells, where that differs among items. */
  gains?: Float64Array;
}

/** The board as one axis sees it. */
export interface Side extends Items, Partition {
  members: Int32Array[];
  /** The blocks' medians, with a row for each of this axis's clusters. */
  blocks: Matrix;
}

export class Board {
  readonly sides: Axes<Side>;
  /** The cells as the fit saw them, and how those became robust scales. */
  readonly values: Matrix;
  readonly scaled: Scaled;
  /** The noise's standard deviation. */
  readonly noise: number;
  /** Whether many cells share one value, as in counts. */
  readonly hasTies: boolean;
  /** Each item's noise as a multiple of the usual, and at least 1. */
  readonly noisiness: Axes<Float64Array>;
  /** The places of some observed cells. */
  readonly sample: Float64Array;
  private readonly firstNoise: number;
  private readonly usualRoughness: number;
  private readonly influence: ChosenInfluence;
  private readonly cleanedLines: Partial<Axes<Lines>> = {};

  constructor(
    readonly result: Omit<BiclusterResult, 'fitted'>,
    readonly matrix: Matrix,
  ) {
    const values = isNormalized(result.normalization) ? normalized(matrix, result.normalization) : matrix;
    this.values = result.symmetric ? offDiagonal(values) : this.withoutFaint(values, ...AXES);
    const order = contentOrder(this.values);
    const { center, scale } = measureSpread(typicalCells(this.values, order));
    this.scaled = standardise(this.values, center, scale);
    const partitions = perAxis((axis) => ({
      labels: Int32Array.from(result[`${SINGULAR[axis]}Labels`]),
      count: result.blocks[axis],
    }));
    const blocks = summariseBlocks(this.values, partitions, medianOf);
    blocks.data = blocks.data.map((value) => this.toScales(value) || 0);
    this.sides = perAxis((axis) => ({
      ...partitions[axis],
      members: groupMembers(partitions[axis]),
      cells: axis === 'rows' ? this.scaled.cells : transpose(this.scaled.cells),
      blocks: axis === 'rows' ? blocks : transpose(blocks),
      departures: new Float32Array(matrix[axis] * partitions[otherAxis(axis)].count),
      roughness: new Float64Array(0),
      gains: this.gainsOf(axis, matrix, result.normalization),
    }));

    const tie = findTie(typicalCells(this.withoutFaint(matrix, ...AXES), order));
    const places = samplePlaces(order, SAMPLED_CELLS, fixedRandom('answers'));
    this.sample = new Float64Array(places).filter((at) => !Number.isNaN(this.values.data[at]));
    this.hasTies = tie !== undefined;
    this.firstNoise = this.measureNoise(tie);
    for (const axis of AXES) this.sides[axis].departures = this.departuresOf(axis, this.sides[axis]);
    this.noise = this.measureNoise(tie);
    for (const axis of AXES) this.sides[axis].roughness = this.roughnessOf(axis, this.sides[axis]);
    this.usualRoughness = Math.max(0.5, mean(this.sides.columns.roughness.filter((each) => each >= 0)));
    this.noisiness = perAxis((axis) => this.noisinessOf(this.sides[axis]));
    this.influence = chooseInfluence(
      this.sample.map((at) => Math.abs(this.residualAt(at)) / this.noiseAt(at)),
    );
  }

  /** False where each item was left alone. */
  isClustered(axis: AxisName): boolean {
    return this.sides[axis].count < this.matrix[axis] || this.result[`${SINGULAR[axis]}Tree`] !== null;
  }

  /** With the barely seen features of these axes missing, so that no answer rests on them. */
  withoutFaint(values: Matrix, ...axes: AxisName[]): Matrix {
    const { rows = [], columns = [] } = Object.fromEntries(
      axes.map((axis) => [axis, this.result.barelySeen?.[axis]]),
    );
    if (rows.length + columns.length === 0) return values;
    const [data, width] = [values.data.slice(), values.columns];
    for (const row of rows) data.fill(Number.NaN, row * width, (row + 1) * width);
    for (let start = 0; start < data.length; start += width)
      for (const column of columns) data[start + column] = Number.NaN;
    return { ...values, data };
  }

  toScales(value: number): number {
    const { center, unit, cap } = this.scaled;
    return Math.max(-cap, Math.min(cap, (value - center) / unit));
  }

  /** Writes what is expected of each of an item's cells. */
  expect(
    axis: AxisName,
    { labels, departures }: Omit<Items, 'roughness'>,
    item: number,
    into: Float64Array,
  ): void {
    const { blocks, count } = this.sides[axis];
    const across = this.sides[otherAxis(axis)];
    const [label, width] = [labels[item], blocks.columns];
    for (let at = 0; at < into.length; at++) {
      const group = across.labels[at];
      into[at] =
        blocks.data[label * width + group] +
        departures[item * width + group] +
        across.departures[at * count + label];
    }
  }

  /** For a cell's place in row-major order. */
  expectedAt(at: number): number {
    const { rows, columns } = this.sides;
    const [row, column] = [Math.floor(at / this.matrix.columns), at % this.matrix.columns];
    const [tall, wide] = [rows.labels[row], columns.labels[column]];
    return (
      rows.blocks.data[tall * columns.count + wide] +
      rows.departures[row * columns.count + wide] +
      columns.departures[column * rows.count + tall]
    );
  }

  noiseAt(at: number): number {
    const { columns } = this.matrix;
    return this.noise * this.noisiness.rows[Math.floor(at / columns)] * this.noisiness.columns[at % columns];
  }

  noisinessOf({ roughness }: Items): Float64Array {
    return roughness.map((each) => Math.max(1, each / this.usualRoughness || 1));
  }

  /** Undefined unless the axis holds the features of square roots. */
  gainsOf(axis: AxisName, matrix: Matrix, normalization: Normalization): Float64Array | undefined {
    const [own, fitted] = [normalization, this.result.normalization].map((each) => each?.[axis].levels);
    const areFeatures = normalization?.transform === 'sqrt' && !normalization[axis].depths;
    return areFeatures && own && fitted ? rootGains(matrix, own, axis, fitted) : undefined;
  }

  /** New items of an axis, as members of these clusters. */
  describe(axis: AxisName, cells: Lines, labels: Int32Array): Items {
    const placed = { cells, labels, departures: this.departuresOf(axis, { cells, labels }) };
    return { ...placed, roughness: this.roughnessOf(axis, placed) };
  }

  /** The cells with their outliers drawn back, so that plain means will do. Missing cells stay so. */
  clean(axis: AxisName, items: Items): Lines {
    const { data, rows, columns } = items.cells;
    const [own, across] = [this.noisinessOf(items), this.noisiness[otherAxis(axis)]];
    const [expected, cleaned] = [new Float64Array(columns), new Float32Array(data.length)];
    const { influence } = this;
    for (let item = 0, at = 0; item < rows; item++) {
      this.expect(axis, items, item, expected);
      const noise = this.noise * own[item];
      for (let other = 0; other < columns; other++, at++) {
        const residual = data[at] - expected[other];
        const kept = keptShare(Math.abs(residual) / (noise * across[other]), influence);
        cleaned[at] = expected[other] + influence.gain * kept * residual;
      }
    }
    return { data: cleaned, rows, columns };
  }

  cleaned(axis: AxisName): Lines {
    this.cleanedLines[axis] ??=
      axis === 'rows' ? this.clean(axis, this.sides.rows) : transpose(this.cleaned('rows'));
    return this.cleanedLines[axis];
  }

  private residualAt(at: number): number {
    return this.scaled.cells.data[at] - this.expectedAt(at);
  }

  /** Where most cells are tied, as at zero counts, the others say how large the noise is. */
  private measureNoise(tie: number | undefined): number {
    const { sample } = this;
    const sizesOf = (cells: Float64Array) => cells.map((at) => Math.abs(this.residualAt(at)));
    const untied = sample.filter((at) => tie !== undefined && this.matrix.data[at] !== tie);
    return Math.max(
      LEAST_NOISE,
      MAD_TO_SD * median(sizesOf(sample)) || 0,
      quantile(sizesOf(untied), STEP_QUANTILE) || 0,
    );
  }

  private departuresOf(axis: AxisName, { cells, labels }: Pick<Items, 'cells' | 'labels'>): Float32Array {
    const { blocks } = this.sides[axis];
    const groups = this.sides[otherAxis(axis)].members;
    const departures = new Float32Array(cells.rows * groups.length);
    const residuals = new Float64Array(cells.columns);
    for (let item = 0; item < cells.rows; item++) {
      for (let group = 0; group < groups.length; group++) {
        const [members, block] = [groups[group], blocks.data[labels[item] * groups.length + group]];
        const reach = (DEPARTURE * MEDIAN_ERROR * this.firstNoise) / Math.sqrt(members.length);
        let count = 0;
        let above = 0;
        let below = 0;
        for (let at = 0; at < members.length; at++) {
          const residual = cells.data[item * cells.columns + members[at]] - block;
          above += +(residual > reach);
          below += +(residual < -reach);
          if (!Number.isNaN(residual)) residuals[count++] = residual;
        }
        // Counting shows most medians to be within reach, and is far quicker than finding them.
        if (count < LEAST_CELLS || 2 * Math.max(above, below) < count) continue;
        const middle = median(residuals.subarray(0, count));
        departures[item * groups.length + group] =
          middle * Math.max(0, 1 - (members.length / count) * (reach / middle) ** 2);
      }
    }
    return departures;
  }

  /** `across` gives each of the other axis's items a noise of its own. */
  roughnessOf(axis: AxisName, items: Omit<Items, 'roughness'>, across?: Float64Array): Float64Array {
    const { data, rows, columns } = items.cells;
    const expected = new Float64Array(columns);
    const units = expected.map((_, other) => 1 / (this.noise * (across?.[other] ?? 1)));
    return new Float64Array(rows).map((_, item) => {
      this.expect(axis, items, item, expected);
      let sum = 0;
      let count = 0;
      for (let other = 0; other < columns; other++) {
        const size = Math.abs(data[item * columns + other] - expected[other]) * units[other];
        if (Number.isNaN(size)) continue;
        sum += Math.min(size, MOST_SIZE);
        count++;
      }
      return sum / count;
    });
  }
}

// A fit's clusters as a robust model of its cells: what each cell is expected to be, and how far it may stray.
// Every answer is read from it. It needs only the labels and the matrix, so it serves a cut or an old result as well.

import { AXES, type Axes, type AxisName, otherAxis, perAxis, SINGULAR } from '../../base/axes';
import type { BiclusterResult, Matrix, Normalization } from '../../base/types';
import { summariseBlocks } from '../../math/blocks';
import { transpose } from '../../math/dense';
import { Mapped } from '../../math/formula';
import { type ChosenInfluence, chooseInfluence, keptShare, MOST_SIZE } from '../../math/influence';
import { entriesAt, forEachRow, held, Lazy, listingOf, plain, rowReader } from '../../math/lazy';
import { medianOf } from '../../math/median';
import { groupMembers, type Partition } from '../../math/partition';
import { fixedRandom } from '../../math/random';
import { MAD_TO_SD, mean, median, quantile, type Reals } from '../../math/robust';
import { lazilyNormalized } from '../../normalize/apply';
import { STEP_QUANTILE } from '../../normalize/constants';
import { contentOrder, samplePlaces, typicalCells } from '../../normalize/order';
import { findTie, measureSpread, type Scaled, standardise } from '../../normalize/scale';
import { offDiagonal } from '../../normalize/symmetric';
import { rootGains } from '../../normalize/traits';
import { bothTallies, type Tallies } from './tallies';

const SAMPLED_CELLS = 50_000;
/** In robust scales. */
const LEAST_NOISE = 1e-3;
/** An item's median in a cluster departs from its block's only by more than this many standard errors. */
const DEPARTURE = 3;
const MEDIAN_ERROR = 1.25;
/** The median of fewer cells is not safe from one outlier. */
const LEAST_CELLS = 3;

/** One axis's items as rows, in robust scales. Those of a sparse matrix are `Lazy`. */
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
  /** Some observed cells: their places, and their values as they were given and in robust scales. */
  readonly sample: { places: Int32Array; given: Float64Array; cells: Reals };
  private readonly firstNoise: number;
  private readonly usualRoughness: number;
  private readonly influence: ChosenInfluence;
  private readonly cleanedLines: Partial<Axes<Lines>> = {};
  private ownTallies?: Axes<Tallies>;

  constructor(
    readonly result: Omit<BiclusterResult, 'fitted'>,
    readonly matrix: Matrix,
  ) {
    const values = lazilyNormalized(matrix, result.normalization);
    this.values = result.symmetric ? offDiagonal(values) : held(this.withoutFaint(values, ...AXES));
    const order = contentOrder(this.values);
    const { center, scale } = measureSpread(typicalCells(this.values, order));
    this.scaled = standardise(this.values, center, scale);
    const cells = held(this.scaled.cells);
    const partitions = perAxis((axis) => ({
      labels: Int32Array.from(result[`${SINGULAR[axis]}Labels`]),
      count: result.blocks[axis],
    }));
    const blocks = summariseBlocks(this.values, partitions, medianOf);
    blocks.data = blocks.data.map((value) => this.toScales(value) || 0);
    this.sides = perAxis((axis) => ({
      ...partitions[axis],
      members: groupMembers(partitions[axis]),
      cells: axis === 'rows' ? cells : transpose(cells),
      blocks: axis === 'rows' ? blocks : transpose(blocks),
      departures: new Float32Array(matrix[axis] * partitions[otherAxis(axis)].count),
      roughness: new Float64Array(0),
      gains: this.gainsOf(axis, matrix, result.normalization),
    }));

    const tie = findTie(typicalCells(this.withoutFaint(matrix, ...AXES), order));
    const places = samplePlaces(order, SAMPLED_CELLS, fixedRandom('answers'));
    const sampled = entriesAt(this.values, places);
    const seen = places.filter((_, slot) => !Number.isNaN(sampled[slot]));
    this.sample = { places: seen, given: entriesAt(matrix, seen), cells: entriesAt(cells, seen) };
    this.hasTies = tie !== undefined;
    this.firstNoise = this.measureNoise(tie);
    for (const axis of AXES) this.sides[axis].departures = this.departuresOf(axis, this.sides[axis]);
    this.noise = this.measureNoise(tie);
    for (const axis of AXES) this.sides[axis].roughness = this.roughnessOf(axis, this.sides[axis]);
    this.usualRoughness = Math.max(0.5, mean(this.sides.columns.roughness.filter((each) => each >= 0)));
    this.noisiness = perAxis((axis) => this.noisinessOf(this.sides[axis]));
    this.influence = chooseInfluence(
      this.sampledSizes().map((size, slot) => size / this.noiseAt(seen[slot])),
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
    const scales = perAxis((axis) => new Float64Array(values[axis]).fill(1));
    for (const row of rows) scales.rows[row] = Number.NaN;
    for (const column of columns) scales.columns[column] = Number.NaN;
    return new Mapped(values, { scales, bound: Number.POSITIVE_INFINITY }, Float64Array);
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
    const { cells } = items;
    const [read, { columns }, influence] = [rowReader(cells), cells, this.influence];
    const [own, across] = [this.noisinessOf(items), this.noisiness[otherAxis(axis)]];
    const expected = new Float64Array(columns);
    const fill = (first: number, into: Float32Array): void => {
      const data = read(first, first + into.length / columns);
      for (let item = first, at = 0; at < into.length; item++) {
        this.expect(axis, items, item, expected);
        const noise = this.noise * own[item];
        for (let other = 0; other < columns; other++, at++) {
          const residual = data[at] - expected[other];
          const kept = keptShare(Math.abs(residual) / (noise * across[other]), influence);
          into[at] = expected[other] + influence.gain * kept * residual;
        }
      }
    };
    const cleaned = new Lazy<Float32Array>(cells, { Data: Float32Array, fill });
    return listingOf(cells) ? cleaned : plain(cleaned);
  }

  cleaned(axis: AxisName): Lines {
    const side = this.sides[axis];
    this.cleanedLines[axis] ??=
      axis === 'rows' || listingOf(side.cells) ? this.clean(axis, side) : transpose(this.cleaned('rows'));
    return this.cleanedLines[axis];
  }

  /** Of an axis's items over the other's clusters, on the cleaned cells. */
  tallies(axis: AxisName): Tallies {
    this.ownTallies ??= bothTallies(this.cleaned('rows'), this.sides);
    return this.ownTallies[axis];
  }

  private sampledSizes(): Float64Array {
    const { places, cells } = this.sample;
    return new Float64Array(cells).map((cell, slot) => Math.abs(cell - this.expectedAt(places[slot])));
  }

  /** Where most cells are tied, as at zero counts, the others say how large the noise is. */
  private measureNoise(tie: number | undefined): number {
    const sizes = this.sampledSizes();
    const untied = sizes.filter((_, slot) => tie !== undefined && this.sample.given[slot] !== tie);
    return Math.max(LEAST_NOISE, MAD_TO_SD * median(sizes) || 0, quantile(untied, STEP_QUANTILE) || 0);
  }

  private departuresOf(axis: AxisName, { cells, labels }: Pick<Items, 'cells' | 'labels'>): Float32Array {
    const { blocks } = this.sides[axis];
    const groups = this.sides[otherAxis(axis)].members;
    const departures = new Float32Array(cells.rows * groups.length);
    const residuals = new Float64Array(cells.columns);
    forEachRow(cells, (data, start, item) => {
      for (let group = 0; group < groups.length; group++) {
        const [members, block] = [groups[group], blocks.data[labels[item] * groups.length + group]];
        const reach = (DEPARTURE * MEDIAN_ERROR * this.firstNoise) / Math.sqrt(members.length);
        let count = 0;
        let above = 0;
        let below = 0;
        for (let at = 0; at < members.length; at++) {
          const residual = data[start + members[at]] - block;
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
    });
    return departures;
  }

  /** `across` gives each of the other axis's items a noise of its own. */
  roughnessOf(axis: AxisName, items: Omit<Items, 'roughness'>, across?: Float64Array): Float64Array {
    const { rows, columns } = items.cells;
    const expected = new Float64Array(columns);
    const units = expected.map((_, other) => 1 / (this.noise * (across?.[other] ?? 1)));
    const roughness = new Float64Array(rows);
    forEachRow(items.cells, (data, start, item) => {
      this.expect(axis, items, item, expected);
      let sum = 0;
      let count = 0;
      for (let other = 0; other < columns; other++) {
        const size = Math.abs(data[start + other] - expected[other]) * units[other];
        if (Number.isNaN(size)) continue;
        sum += Math.min(size, MOST_SIZE);
        count++;
      }
      roughness[item] = sum / count;
    });
    return roughness;
  }
}

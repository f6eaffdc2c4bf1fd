// A matrix as the list of its entries. It stays so until it has been cut down.
import {
  asRatings,
  type Baseline,
  Stored as Listed,
  type Matrix,
  MOST_PLACES,
  ownersOf,
  RcbcError,
  sizeOf,
  toCells,
} from '../core/shared';
import type { Annotation, Dataset } from './dataset';
import { allocate, checkLimit, checkShape, invalidFile, limits } from './limits';

type Indices = Uint16Array | Uint32Array | Int32Array;
type Numbers = Uint16Array | Float32Array | Float64Array;

/** The entries are in any order. Once a file is read, no cell has more than one. */
export interface Sparse {
  rows: number;
  columns: number;
  rowIndices: Indices;
  columnIndices: Indices;
  values: Numbers;
  /** What a cell with no entry is: 0 or NaN. */
  absent: number;
}

/** A dataset as its file holds it. It has a `baseline` once rows have been chosen from it. */
export type Stored = Omit<Dataset, 'matrix'> & { matrix: Matrix | Sparse; baseline?: Baseline | undefined };

export const isSparse = (matrix: Matrix | Sparse): matrix is Sparse => 'values' in matrix;

/** The numbers that are held: every cell, or the entries. */
export const heldValues = (matrix: Matrix | Sparse): Numbers =>
  isSparse(matrix) ? matrix.values : matrix.data;

/** Where one of those stands. */
export const placeOf = (matrix: Matrix | Sparse, at: number): [row: number, column: number] =>
  isSparse(matrix)
    ? [matrix.rowIndices[at], matrix.columnIndices[at]]
    : [Math.floor(at / matrix.columns), at % matrix.columns];

export const rowOf = ({ data, columns }: Matrix, row: number): Float64Array =>
  data.subarray(row * columns, (row + 1) * columns);

/** What a file says of one axis's items. */
export interface AxisLabels {
  names: string[];
  annotations: Annotation[];
}

export const labelled = (matrix: Matrix | Sparse, rows: AxisLabels, columns: AxisLabels): Stored => ({
  matrix,
  rowNames: rows.names,
  columnNames: columns.names,
  rowAnnotations: rows.annotations,
  columnAnnotations: columns.annotations,
});

export const unnamed = (matrix: Matrix | Sparse): Stored =>
  labelled(matrix, { names: [], annotations: [] }, { names: [], annotations: [] });

/** Collects a known number of entries, in as few bytes as hold them exactly. */
export class SparseBuilder {
  private readonly matrix: Sparse;
  private length = 0;

  constructor(rows: number, columns: number, entries: number, absent = 0) {
    checkShape(rows, columns, Number.POSITIVE_INFINITY);
    checkLimit(entries, limits.entries, 'entries of a sparse matrix');
    const indicesTo = (end: number) => new (end <= 2 ** 16 ? Uint16Array : Uint32Array)(entries);
    const values = new Uint16Array(entries);
    this.matrix = {
      rows,
      columns,
      rowIndices: indicesTo(rows),
      columnIndices: indicesTo(columns),
      values,
      absent,
    };
  }

  add(row: number, column: number, value: number): void {
    const { matrix } = this;
    if (
      !(
        row >= 0 &&
        row < matrix.rows &&
        column >= 0 &&
        column < matrix.columns &&
        this.length < matrix.values.length
      )
    )
      throw invalidFile(
        `The sparse matrix is damaged: it has an entry outside its ${matrix.rows} × ${matrix.columns} matrix, or too many.`,
      );
    matrix.rowIndices[this.length] = row;
    matrix.columnIndices[this.length] = column;
    matrix.values[this.length] = value;
    if (matrix.values[this.length] !== value) this.widenFor(value);
    this.length++;
  }

  private widenFor(value: number): void {
    const { values } = this.matrix;
    const fitsSingles = Object.is(Math.fround(value), value);
    if (fitsSingles && !(values instanceof Uint16Array)) return;
    const wider = fitsSingles ? new Float32Array(values.length) : allocate(values.length);
    wider.set(values.subarray(0, this.length));
    wider[this.length] = value;
    this.matrix.values = wider;
  }

  finish(): Sparse {
    const { matrix, length } = this;
    const { rowIndices, columnIndices, values } = matrix;
    return {
      ...matrix,
      rowIndices: rowIndices.subarray(0, length),
      columnIndices: columnIndices.subarray(0, length),
      values: values.subarray(0, length),
    };
  }
}

/** Some of a list of numbers, from one place up to another. */
export type Slices = (from: number, to: number) => ArrayLike<number>;

const SLICE = 2 ** 22;

/** From compressed rows or columns: `starts` says where the entries of each begin. */
export function fromCompressed(
  [rows, columns]: number[],
  along: 'rows' | 'columns',
  starts: ArrayLike<number>,
  indices: Slices,
  values: Slices,
): Sparse {
  const lines = along === 'rows' ? rows : columns;
  const entries = starts[lines];
  const isFalling = Array.from(starts).some((start, line) => start < starts[line - 1]);
  if (starts.length !== lines + 1 || !(entries >= 0) || starts[0] !== 0 || isFalling)
    throw invalidFile('The sparse matrix is damaged: its pointers do not match its shape.');
  const builder = new SparseBuilder(rows, columns, entries);
  for (let first = 0, line = 0; first < entries; first += SLICE) {
    const end = Math.min(entries, first + SLICE);
    const [across, numbers] = [indices(first, end), values(first, end)];
    if (Math.min(across.length, numbers.length) < end - first)
      throw invalidFile('The sparse matrix is cut short.');
    for (let at = 0; at < end - first; at++) {
      while (starts[line + 1] <= first + at) line++;
      if (along === 'rows') builder.add(line, across[at], numbers[at]);
      else builder.add(across[at], line, numbers[at]);
    }
  }
  return builder.finish();
}

/** Refuses a shape that cannot be held in full, and says what would cut it down. */
export function checkFullShape(rows: number, columns: number, maxCells?: number, proviso = ''): void {
  try {
    checkShape(rows, columns, maxCells);
  } catch (error) {
    const fitting = Math.min(2000, Math.floor((maxCells ?? limits.cells) / columns));
    if (!(error instanceof RcbcError) || fitting < 1 || Math.max(rows, columns) > limits.axisLength)
      throw error;
    throw new RcbcError(
      error.code,
      `${error.message}${rows > fitting ? ` Keep its most variable rows with --top ${fitting}${proviso}.` : ''}`,
    );
  }
}

export function toDense(matrix: Matrix | Sparse, maxCells?: number): Matrix {
  if (!isSparse(matrix)) return matrix;
  const { rows, columns, rowIndices, columnIndices, values, absent } = matrix;
  checkFullShape(rows, columns, maxCells);
  const data = allocate(rows * columns);
  if (absent !== 0) data.fill(absent);
  for (let at = 0; at < values.length; at++) data[rowIndices[at] * columns + columnIndices[at]] = values[at];
  return { data, rows, columns };
}

/** Up to this many cells a table with absent zeros is filled in, and is then saved and shown as any other. */
export const SMALL = 2 ** 24;
/** Above these shares of listed entries a table is never taken for ratings, and a list saves no memory. */
const MOST_LISTED = { ratings: 1 / 3, zeros: 2 / 3 };

const isScarce = (matrix: Sparse, share = MOST_LISTED.ratings): boolean =>
  matrix.values.length <= share * sizeOf(matrix);

const staysListed = (matrix: Sparse): boolean =>
  matrix.absent === 0
    ? sizeOf(matrix) > (isScarce(matrix, MOST_LISTED.zeros) ? SMALL : limits.cells)
    : isScarce(matrix);

/** As a fit takes it. Ratings have no limit but one that was asked for. */
export function toFittable(matrix: Matrix | Sparse, maxCells?: number): Matrix {
  if (!isSparse(matrix) || !staysListed(matrix)) return toDense(matrix, maxCells);
  const hasZeros = matrix.absent === 0;
  if (hasZeros || maxCells !== undefined)
    checkFullShape(matrix.rows, matrix.columns, maxCells ?? MOST_PLACES);
  return toCells({ ...matrix, absent: hasZeros ? 'zero' : 'missing' });
}

/** The way back, for a matrix that is to be cut down again. */
export function asListed(matrix: Matrix | Sparse): Matrix | Sparse {
  if (!(matrix instanceof Listed)) return matrix;
  const [{ rows, columns, absent }, lists] = [matrix, matrix.along('rows')];
  return {
    rows,
    columns,
    rowIndices: ownersOf(lists),
    columnIndices: lists.others,
    values: lists.values,
    absent,
  };
}

/** Whether a default fit would take it for ratings. */
export const looksLikeRatings = (matrix: Matrix | Sparse): boolean =>
  (!isSparse(matrix) || (matrix.absent !== 0 && isScarce(matrix))) &&
  asRatings(toFittable(matrix)) !== undefined;

export function transposed<Kind extends Matrix | Sparse>(matrix: Kind): Kind {
  const { rows, columns } = matrix;
  if (isSparse(matrix))
    return {
      ...matrix,
      rows: columns,
      columns: rows,
      rowIndices: matrix.columnIndices,
      columnIndices: matrix.rowIndices,
    };
  const [{ data }, flipped] = [matrix as Matrix, allocate(rows * columns)];
  for (let row = 0; row < rows; row++)
    for (let column = 0; column < columns; column++)
      flipped[column * rows + row] = data[row * columns + column];
  return { data: flipped, rows: columns, columns: rows } as Kind;
}

export const transpose = <Kind extends Stored>(dataset: Kind): Kind => ({
  ...dataset,
  matrix: transposed(asListed(dataset.matrix)),
  rowNames: dataset.columnNames,
  columnNames: dataset.rowNames,
  rowAnnotations: dataset.columnAnnotations,
  columnAnnotations: dataset.rowAnnotations,
});

function pickRows(matrix: Matrix | Sparse, kept: number[]): Matrix | Sparse {
  const { columns } = matrix;
  if (!isSparse(matrix)) {
    const data = allocate(kept.length * columns);
    for (const [at, row] of kept.entries()) data.set(rowOf(matrix, row), at * columns);
    return { data, rows: kept.length, columns };
  }
  const { rowIndices, columnIndices, values } = matrix;
  const places = new Int32Array(matrix.rows).fill(-1);
  for (const [at, row] of kept.entries()) places[row] = at;
  let entries = 0;
  for (let at = 0; at < values.length; at++) entries += +(places[rowIndices[at]] >= 0);
  const like = <List extends Indices | Numbers>(list: List) =>
    new (list.constructor as new (length: number) => List)(entries);
  const [rows, across, some] = [like(rowIndices), like(columnIndices), like(values)];
  for (let at = 0, to = 0; to < entries; at++) {
    // Each is written, and written over unless it is kept. A branch would often be guessed wrong.
    const place = places[rowIndices[at]];
    rows[to] = place;
    across[to] = columnIndices[at];
    some[to] = values[at];
    to += +(place >= 0);
  }
  return { ...matrix, rows: kept.length, rowIndices: rows, columnIndices: across, values: some };
}

export function keepRows(dataset: Stored, kept: number[]): Stored {
  const subset = ({ name, values }: Annotation) => ({ name, values: kept.map((row) => values[row]) });
  return {
    ...dataset,
    matrix: pickRows(asListed(dataset.matrix), kept),
    rowNames: kept.map((row) => dataset.rowNames[row]),
    rowAnnotations: dataset.rowAnnotations.map(subset),
  };
}

const RUN = 2 ** 14;

export type Run = Pick<Sparse, 'rowIndices' | 'columnIndices' | 'values'>;

/** The entries, or the cells of a full matrix that are not 0, a run at a time. A call for each would cost more than their sums. */
export function* runsOf(matrix: Matrix | Sparse): Generator<Run> {
  if (isSparse(matrix)) {
    yield matrix;
    return;
  }
  const { data, rows, columns } = matrix;
  const room = RUN + columns;
  const [rowIndices, columnIndices, values] = [
    new Int32Array(room),
    new Int32Array(room),
    new Float64Array(room),
  ];
  for (let row = 0, length = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      rowIndices[length] = row;
      columnIndices[length] = column;
      values[length] = data[row * columns + column];
      length += +(values[length] !== 0);
    }
    if (length < RUN && row + 1 < rows) continue;
    yield { rowIndices, columnIndices, values: values.subarray(0, length) };
    length = 0;
  }
}

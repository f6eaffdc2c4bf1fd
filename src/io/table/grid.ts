import type { Matrix } from '../../core/shared';
import { allocate, checkLimit, limits, release } from '../limits';
import type { NumberFormat } from './number-format';
import type { Row } from './rows';

/** The first cell of a column that is neither a number nor missing. */
export interface TextCell {
  line: number;
  text: string;
}

const cellsPerBlock = 2 ** 17;

/**
 * Every cell of a table, held as compactly as a matrix. What each column is can then be decided from all of
 * it, in one pass over the file.
 */
export class Grid {
  rows = 0;
  readonly width: number;
  readonly firstText: (TextCell | undefined)[];
  private readonly textCounts: Uint32Array;
  private readonly missingCounts: Uint32Array;
  private readonly blocks: Float64Array<ArrayBuffer>[] = [];
  private readonly rowsPerBlock: number;
  private readonly spellings: (string[] | undefined)[];
  private readonly pool = new Map<string, string>();
  private spelledCells = 0;
  private readonly numbers: NumberFormat;
  private readonly isSpelled: (column: number) => boolean;

  /** In a column that `isSpelled`, numbers keep their spelling too, as they may be names. */
  constructor(width: number, numbers: NumberFormat, isSpelled: (column: number) => boolean) {
    checkLimit(width, limits.axisLength, 'columns');
    this.width = width;
    this.numbers = numbers;
    this.isSpelled = isSpelled;
    this.rowsPerBlock = Math.ceil(cellsPerBlock / width);
    this.textCounts = new Uint32Array(width);
    this.missingCounts = new Uint32Array(width);
    this.firstText = new Array(width);
    this.spellings = new Array(width);
  }

  /** Cells past the end of a short row are missing. */
  add({ line, cells, tail }: Row): void {
    checkLimit(this.rows + 1, limits.tableLines, 'lines');
    const { width, rowsPerBlock } = this;
    if (this.rows % rowsPerBlock === 0)
      this.blocks.push(allocate(rowsPerBlock * width, { releasable: true }));
    const values = this.rowValues(this.rows);
    for (let column = 0; column < width; column++) {
      if (tail && column === cells.length) {
        values.set(tail, column);
        column += tail.length - 1;
        continue;
      }
      const cell = column < cells.length ? cells[column] : '';
      values[column] = typeof cell === 'number' ? cell : this.addText(cell, column, line);
    }
    this.rows++;
  }

  textsIn(column: number): number {
    return this.textCounts[column];
  }

  numbersIn(column: number): number {
    return this.rows - this.textCounts[column] - this.missingCounts[column];
  }

  /** A view of one row. Text and missing cells are NaN. */
  rowValues(row: number): Float64Array {
    const start = (row % this.rowsPerBlock) * this.width;
    return this.blockOf(row).subarray(start, start + this.width);
  }

  value(row: number, column: number): number {
    return this.blockOf(row)[(row % this.rowsPerBlock) * this.width + column];
  }

  columnValues(column: number): Float64Array {
    return new Float64Array(this.rows).map((_, row) => this.value(row, column));
  }

  /** A cell as text. */
  label(row: number, column: number): string {
    const value = this.value(row, column);
    return this.spellings[column]?.[row] ?? (Number.isNaN(value) ? '' : String(value));
  }

  labels(column: number, rows = this.rows): string[] {
    return Array.from({ length: rows }, (_, row) => this.label(row, column));
  }

  /** Moves the first `rows` of these columns into a matrix, freeing memory as it goes. The grid is spent after. */
  intoMatrix(rows: number, columns: number[]): Matrix {
    const data = allocate(rows * columns.length);
    for (let row = 0, at = 0; row < rows; row++) {
      const block = this.blockOf(row);
      const start = (row % this.rowsPerBlock) * this.width;
      for (let k = 0; k < columns.length; k++) data[at++] = block[start + columns[k]];
      if ((row + 1) % this.rowsPerBlock === 0) release(block);
    }
    return { data, rows, columns: columns.length };
  }

  private blockOf(row: number): Float64Array<ArrayBuffer> {
    return this.blocks[Math.floor(row / this.rowsPerBlock)];
  }

  private addText(text: string, column: number, line: number): number {
    const value = this.numbers.read(text);
    if (value === undefined) {
      this.textCounts[column]++;
      this.firstText[column] ??= { line, text: this.intern(text) };
    } else if (Number.isNaN(value)) this.missingCounts[column]++;

    const mayBeLabel = this.textCounts[column] > 0 || (this.isSpelled(column) && text !== String(value));
    if (mayBeLabel && text !== '') {
      checkLimit(++this.spelledCells, limits.textCells, 'cells of text');
      this.spellings[column] ??= [];
      this.spellings[column][this.rows] = this.intern(text);
    }
    return value ?? Number.NaN;
  }

  private intern(text: string): string {
    let kept = this.pool.get(text);
    if (kept === undefined) {
      checkLimit(this.pool.size + 1, limits.distinctTexts, 'different texts');
      // A slice keeps alive the whole chunk that it was cut from, so names would hold the file in memory.
      kept = ` ${text}`.slice(1);
      this.pool.set(kept, kept);
    }
    return kept;
  }
}

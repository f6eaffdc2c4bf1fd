// Predictions from a saved result, by name.

import { mean, range } from 'd3-array';
import { asObserved, type Matrix, predictorsOf, quote, refuseOption } from '../core/shared';
import { type Cell, unguarded } from './csv';
import { evenlyFrom } from './flat';
import { spelling } from './labels';
import { invalidFile } from './limits';
import { count, someQuoted, withCommas } from './phrases';
import { readPlainRows } from './plain-rows';
import { countMissing } from './ratings';
import type { SavedResult } from './saved/format';
import type { Source } from './stream/bytes';
import { parseNumber } from './table/numbers';

/** New rows, with the fit's columns and in its units. */
export interface NewRows {
  names: string[];
  matrix: Matrix;
}

type Pair = [row: string, column: string];

/** An item that the fit does not know gets the mean prediction of this many that it does. */
const STAND_INS = 500;

/** Its rows are the fit's, and then any new ones. A new row takes the place of a fitted one of its name. */
export class Forecast {
  readonly names: Record<'row' | 'column', string[]>;
  private readonly places: Record<'row' | 'column', Map<string, number>>;
  private readonly expect: (row: number, column: number) => number;

  constructor(
    private readonly saved: SavedResult,
    private readonly added?: NewRows,
  ) {
    const { dataset, result, settings } = saved;
    if (settings.prepare?.scale)
      refuseOption(
        'A fit that was made with --scale cannot predict in the units of its file. Fit without it.',
      );
    const predictor = predictorsOf(result, dataset.matrix);
    const [own, others, { rows }] = [
      predictor('rows'),
      added && predictor('rows', added.matrix),
      dataset.matrix,
    ];
    const restored = settings.prepare?.log ? (value: number) => 2 ** value - 1 : (value: number) => value;
    this.expect = (row, column) =>
      restored(others && row >= rows ? others(row - rows, column) : own(row, column));
    this.names = { row: [...dataset.rowNames, ...(added?.names ?? [])], column: dataset.columnNames };
    const placesOf = (names: string[]) => new Map(names.map((name, at) => [spelling(name), at]));
    this.places = { row: placesOf(this.names.row), column: placesOf(this.names.column) };
  }

  placeOf(axis: 'row' | 'column', name: string): number | undefined {
    return this.places[axis].get(spelling(name));
  }

  /**
   * A table of pairs has them under the headers that the fitted file had them, or else in its first two columns. One
   * with no header does not count: R and pandas number their lines in it.
   */
  async readPairs(
    source: Source,
    encoding?: string,
  ): Promise<{ pairs: Pair[]; notes: string[]; warnings: string[] }> {
    const { read, prepare } = this.saved.settings;
    const { rows, warnings } = await readPlainRows(source, { encoding });
    const top = rows[0]?.cells.map(String) ?? [];
    const named = Array.isArray(read?.long)
      ? read.long.slice(0, 2).map((name) => top.indexOf(String(name)))
      : [-1];
    const first = top[0] === '' && top.length > 2 && top.every(isWord) ? 1 : 0;
    const keys = named.includes(-1) ? [first, first + 1] : named;
    if (prepare?.transpose) keys.reverse();
    const pairs = rows.map(({ cells, line }) => {
      const pair = keys.map((key) => unguarded(String(cells[key] ?? '')));
      if (pair.includes(''))
        throw invalidFile(`Line ${line} should name a row and a column, but is ${quote(cells.join())}.`);
      return pair as Pair;
    });
    const isKnown = ([row, column]: Pair) =>
      (this.placeOf('row', row) ?? this.placeOf('column', column)) !== undefined;
    const header = pairs.length > 0 && !isKnown(pairs[0]) && pairs[0].every(isWord) && pairs.shift();
    const notes = header ? [`Row names: ${quote(header[0])}. Column names: ${quote(header[1])}.`] : [];
    if (pairs.length === 0) throw invalidFile('There are no pairs.');
    if (!pairs.some(isKnown))
      throw invalidFile(
        `No pair names a row or a column of the fit. The first is ${someQuoted(pairs[0])}, and the fit's first is ${someQuoted([this.names.row[0], this.names.column[0]])}.`,
      );
    for (const [at, axis] of (['row', 'column'] as const).entries()) {
      const strangers = pairs
        .map((pair) => pair[at])
        .filter((name) => this.placeOf(axis, name) === undefined);
      if (strangers.length > 0)
        warnings.push(
          `The fit does not know the ${axis} in ${withCommas(strangers.length)} of ${count(pairs.length, 'pair')}, so it was taken as an average ${axis}: ${someQuoted([...new Set(strangers)])}.`,
        );
    }
    return { pairs, notes, warnings };
  }

  *ofPairs(pairs: Pair[]): Generator<Cell[]> {
    const { matrix } = this.saved.dataset;
    const [someRows, someColumns] = [matrix.rows, matrix.columns].map((items) =>
      evenlyFrom(range(items), STAND_INS),
    );
    const averages = new Map<string, number>();
    const valueAt = (row?: number, column?: number): number => {
      if (row !== undefined && column !== undefined) return this.expect(row, column);
      const key = `${row} ${column}`;
      const value =
        averages.get(key) ??
        Number(
          row === undefined
            ? mean(someRows, (each) => valueAt(each, column))
            : mean(someColumns, (each) => valueAt(row, each)),
        );
      averages.set(key, value);
      return value;
    };
    yield ['row', 'column', 'predicted', 'unknown'];
    for (const pair of pairs) {
      const [row, column] = [this.placeOf('row', pair[0]), this.placeOf('column', pair[1])];
      const unknown =
        row === undefined ? (column === undefined ? 'both' : 'row') : column === undefined ? 'column' : null;
      yield [...pair, inSixDigits(valueAt(row, column)), unknown];
    }
  }

  /** The rows that are named, or else the new ones, or else all. */
  chosenRows(wanted?: string[]): number[] {
    const absent = wanted?.filter((name) => this.placeOf('row', name) === undefined) ?? [];
    if (absent.length > 0)
      refuseOption(
        `There is no row ${someQuoted(absent)}. The rows are ${someQuoted(this.names.row)}. Give the entries of a new one with --new.`,
      );
    return (
      wanted?.map((name) => this.placeOf('row', name) as number) ??
      range(this.added ? this.saved.dataset.matrix.rows : 0, this.names.row.length)
    );
  }

  get hasUnseen(): boolean {
    return Boolean(this.added) || countMissing(this.saved.dataset.matrix) > 0;
  }

  /** For each row, the columns with the highest predictions among those that it has no entry in. */
  *best(rows: number[], most: number): Generator<Cell[]> {
    const { matrix } = this.saved.dataset;
    yield ['row', 'column', 'predicted', 'rank'];
    if (!this.hasUnseen) return;
    const [own, others] = [matrix, this.added?.matrix ?? matrix].map((each) =>
      asObserved(each).along('rows'),
    );
    const seenBy = new Int32Array(matrix.columns).fill(-1);
    for (const row of rows) {
      const [lists, item] = row < matrix.rows ? [own, row] : [others, row - matrix.rows];
      for (let at = lists.starts[item]; at < lists.starts[item + 1]; at++) seenBy[lists.others[at]] = row;
      const leaders: { column: number; value: number }[] = [];
      for (let column = 0; column < matrix.columns; column++) {
        if (seenBy[column] === row) continue;
        const value = this.expect(row, column);
        if (leaders.length === most && value <= leaders[most - 1].value) continue;
        leaders.splice(leaders.findLastIndex((leader) => leader.value >= value) + 1, 0, { column, value });
        if (leaders.length > most) leaders.pop();
      }
      for (const [at, { column, value }] of leaders.entries())
        yield [this.names.row[row], this.names.column[column], inSixDigits(value), at + 1];
    }
  }
}

const isWord = (text: string): boolean => parseNumber(text, '.') === undefined;

const inSixDigits = (value: number): number => Number(value.toPrecision(6));

// The columns of a long table that say which cell a line is.
import { bisectLeft } from 'd3-array';
import { checkLimit, limits } from '../limits';
import type { Table } from './table';

/** One key column: its different names in order of appearance, and which of them each line has. */
export interface Key {
  column: number;
  names: string[];
  indices: Uint32Array;
}

export type Keys = [row: Key, column: Key];

const evenlySpaced = (name: string): string => name.replace(/\s/g, ' ');

/** Names that differ only in the kind of a space, such as a no-break one, are one. It keeps its first spelling. */
export function readKey({ grid }: Table, column: number): Key {
  const known = new Map<string, number>();
  const names: string[] = [];
  const indices = new Uint32Array(grid.rows);
  for (let line = 0; line < grid.rows; line++) {
    const name = grid.label(line, column);
    indices[line] = known.get(name) ?? known.get(evenlySpaced(name)) ?? names.length;
    if (indices[line] < names.length) continue;
    known.set(evenlySpaced(name), names.length);
    checkLimit(names.push(name), limits.axisLength, 'rows or columns');
  }
  return { column, names, indices };
}

/** Whether a column has one value for each name of a key, and so is a fact about that. */
export function follows({ grid }: Table, column: number, { indices }: Key): boolean {
  const seen: string[] = [];
  return indices.every((index, line) => {
    seen[index] ??= grid.label(line, column);
    return seen[index] === grid.label(line, column);
  });
}

/** The lines of a table by the cell that they give. */
export class Cells {
  /** The number of different cells. */
  readonly length: number;
  /** For each line, its cell's place among those. */
  readonly places: Uint32Array;

  constructor([rowKey, columnKey]: Keys) {
    const codes = Float64Array.from(
      rowKey.indices,
      (row, line) => row * columnKey.names.length + columnKey.indices[line],
    );
    const distinct = codes.toSorted().filter((code, at, sorted) => code !== sorted[at - 1]);
    this.length = distinct.length;
    this.places = Uint32Array.from(
      codes,
      this.length === codes.length ? (_, line) => line : (code) => bisectLeft(distinct, code),
    );
  }

  get areUnique(): boolean {
    return this.length === this.places.length;
  }

  /** A line whose value differs from an earlier one for its cell, or −1. A missing value differs from none. */
  findConflict(values: Float64Array): number {
    const seen = new Float64Array(this.length).fill(Number.NaN);
    return this.places.findIndex((place, line) => {
      if (Number.isNaN(seen[place])) seen[place] = values[line];
      return seen[place] !== values[line] && !Number.isNaN(values[line]);
    });
  }
}

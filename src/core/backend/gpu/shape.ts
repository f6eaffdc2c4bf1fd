// Where a matrix's cells lie on the device, as shaders/lib/tile.wgsl reads them.
import { range } from 'd3-array';
import { markMissing } from '../../math/entries';
import type { Cells } from '../backend';
import { MISSING } from './constants';
import type { Plan, Uniform } from './plan';

export const QUAD_BYTES = 16;

/** Consecutive items of one axis, from the start of a band. */
export interface Span {
  first: number;
  length: number;
}

/** Cuts an axis into as few spans of whole `unit`s as have at most `most` items each, or else into single units. */
export function toSpans(items: number, most: number, unit: number): Span[] {
  if (items <= most) return [{ first: 0, length: items }];
  const units = Math.ceil(items / unit);
  const step = unit * Math.ceil(units / Math.ceil(units / Math.max(1, Math.floor(most / unit))));
  return range(0, items, step).map((first) => ({ first, length: Math.min(step, items - first) }));
}

/** A window of a matrix. Each array has a value for the rows, then one for the columns. */
export class Shape {
  readonly nodes: number[];
  /** The length of a row, and of a column, within the window. */
  readonly quads: number[];
  readonly firsts: number[];
  readonly bands: number[];
  readonly tiles: number;
  /** Of the slab that holds the window, and of the turned one. */
  readonly bytes: number;
  readonly turnedBytes: number;
  readonly uniform: Uniform<'Shape'>;
  private readonly columns: Span;

  constructor(
    plan: Plan,
    { rows, columns }: Pick<Cells, 'rows' | 'columns'>,
    window: { rows?: Span; columns?: Span } = {},
  ) {
    const { TILE } = plan.geometry;
    const spans = [
      window.rows ?? { first: 0, length: rows },
      window.columns ?? { first: 0, length: columns },
    ];
    this.columns = spans[1];
    this.nodes = [rows, columns];
    this.quads = spans.map(({ length }) => Math.ceil(length / 4)).reverse();
    this.firsts = spans.map(({ first }) => first);
    this.bands = spans.map(({ length }) => Math.ceil(length / TILE));
    this.tiles = this.bands[0] * this.bands[1];
    this.bytes = rows * this.quads[0] * QUAD_BYTES;
    this.turnedBytes = columns * this.quads[1] * QUAD_BYTES;
    this.uniform = plan.uniform('Shape', {
      nodes: this.nodes,
      quads: this.quads,
      firstBand: this.firsts.map((first) => first / TILE),
      bands: this.bands,
      adds: Number(spans.some(({ first }) => first > 0)),
    });
  }

  /** The slab of some rows, each padded to whole quads. No NaN reaches the device. */
  pack(data: Cells['data'], packed: Float32Array): void {
    const columns = this.nodes[1];
    const pitch = 4 * this.quads[0];
    const { first, length } = this.columns;
    const isAsGiven = pitch === columns && length === columns;
    if (isAsGiven) packed.set(data);
    for (let to = 0, from = first; !isAsGiven && to < packed.length; to += pitch, from += columns) {
      for (let column = 0; column < length; column++) packed[to + column] = data[from + column];
      for (let column = length; column < pitch; column++) packed[to + column] = MISSING;
    }
    markMissing(packed, MISSING);
  }

  /** Copies the slab to its place in the whole matrix, which may be the same array. */
  unpack(slab: Float32Array, whole: Float32Array): void {
    const [rows, columns] = this.nodes;
    const { first, length } = this.columns;
    if (slab.buffer === whole.buffer && columns === 4 * this.quads[0]) return;
    for (let row = 0; row < rows; row++) {
      const [from, to] = [row * 4 * this.quads[0], row * columns + first];
      for (let column = 0; column < length; column++) whole[to + column] = slab[from + column];
    }
  }
}

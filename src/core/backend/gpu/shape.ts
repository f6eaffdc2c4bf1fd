// Where a matrix's cells lie on the device, as shaders/lib/tile.wgsl reads them.
import type { Cells } from '../backend';
import { MISSING } from './constants';
import type { Plan, Uniform } from './plan';

export const QUAD_BYTES = 16;

/** Each array has a value for the rows, then one for the columns. */
export class Shape {
  readonly nodes: number[];
  /** The length of a row, and of a column. */
  readonly quads: number[];
  readonly bands: number[];
  readonly tiles: number;
  readonly bytes: number;
  readonly turnedBytes: number;
  readonly uniform: Uniform<'Shape'>;

  constructor(plan: Plan, { rows, columns }: Cells) {
    this.nodes = [rows, columns];
    this.quads = [Math.ceil(columns / 4), Math.ceil(rows / 4)];
    this.bands = this.nodes.map((nodes) => Math.ceil(nodes / plan.geometry.TILE));
    this.tiles = this.bands[0] * this.bands[1];
    this.bytes = rows * this.quads[0] * QUAD_BYTES;
    this.turnedBytes = columns * this.quads[1] * QUAD_BYTES;
    this.uniform = plan.uniform('Shape', { nodes: this.nodes, quads: this.quads });
  }

  /** Pads each row to whole quads. No NaN reaches the device. */
  pack({ data, rows, columns }: Cells): Float32Array {
    const pitch = 4 * this.quads[0];
    const packed = new Float32Array(rows * pitch).fill(MISSING);
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const cell = data[row * columns + column];
        if (!Number.isNaN(cell)) packed[row * pitch + column] = cell;
      }
    }
    return packed;
  }

  /** Drops the padding, in place. */
  unpack(bytes: ArrayBuffer): Float32Array {
    const [rows, columns] = this.nodes;
    const pitch = 4 * this.quads[0];
    const data = new Float32Array(bytes);
    for (let row = 1; row < rows && pitch > columns; row++) {
      data.copyWithin(row * columns, row * pitch, row * pitch + columns);
    }
    return data.subarray(0, rows * columns);
  }
}

// Matrices as short text. Small ones are exact, and large ones are rounded to a decimal step.
import type { Matrix } from '../../core/shared';
import { packBytes, unpackBytes } from '../../io/base64';

/** A value is stored as a whole number of `step`s, less `origin` of them. A step of 0 keeps every value exact. */
export interface Grid {
  origin: number;
  step: number;
}

export interface PackedMatrix extends Grid {
  rows: number;
  columns: number;
  /** One 16-bit code for each cell. */
  codes: string;
  /** The cells that the grid does not reach, such as outliers, as 64-bit floats. */
  exact: string;
}

const missingCode = -32768;
const exactCode = -32767;
const reach = 32766;

export function packMatrix({ data, rows, columns }: Matrix, { origin, step }: Grid): PackedMatrix {
  const codes = new Int16Array(data.length);
  const exact: number[] = [];
  for (let cell = 0; cell < data.length; cell++) {
    const code = Math.round(data[cell] / step) - origin;
    if (Number.isNaN(data[cell])) codes[cell] = missingCode;
    else if (Math.abs(code) <= reach) codes[cell] = code;
    else {
      codes[cell] = exactCode;
      exact.push(data[cell]);
    }
  }
  return { rows, columns, origin, step, codes: packBytes(codes), exact: packBytes(Float64Array.from(exact)) };
}

export function unpackMatrix({ rows, columns, origin, step, ...packed }: PackedMatrix): Matrix {
  const codes = new Int16Array(unpackBytes(packed.codes).buffer);
  const exact = new Float64Array(unpackBytes(packed.exact).buffer);
  const data = new Float64Array(codes.length);
  for (let cell = 0, next = 0; cell < codes.length; cell++) {
    const code = codes[cell];
    if (code === exactCode) data[cell] = exact[next++];
    else data[cell] = code === missingCode ? Number.NaN : (origin + code) * step;
  }
  return { data, rows, columns };
}

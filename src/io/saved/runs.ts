// A run of a large matrix's cells as one short text: `COUNT.PLANE.PLANE…`. A plane holds one byte of every cell, least
// significant first, deflated and in base64, or is empty if all are 0. The number of planes tells the type.
import { packBytes, unpackBytes } from '../base64';

export const RUN_CELLS = 2 ** 18;
export const LONGEST_RUN = 12 * RUN_CELLS;

const TYPES = [Uint16Array, Float32Array, Float64Array] as const;
export type Run = Uint16Array | Float32Array | Float64Array;

function narrowest(cells: Float64Array): Run {
  for (const Type of TYPES) {
    const copy = new Type(cells);
    let at = 0;
    while (at < cells.length && Object.is(copy[at], cells[at])) at++;
    if (at === cells.length) return copy;
  }
  return cells;
}

/** It is exact. */
export function packRun(cells: Float64Array): string {
  const { buffer, byteOffset, byteLength, BYTES_PER_ELEMENT: size } = narrowest(cells);
  const [bytes, plane] = [new Uint8Array(buffer, byteOffset, byteLength), new Uint8Array(cells.length)];
  const planes = Array.from({ length: size }, (_, byte) => {
    let bits = 0;
    for (let at = 0; at < plane.length; at++) {
      plane[at] = bytes[at * size + byte];
      bits |= plane[at];
    }
    return bits === 0 ? '' : packBytes(plane);
  });
  return [cells.length, ...planes].join('.');
}

/** Throws a SyntaxError at anything else. */
export function unpackRun(text: string): Run {
  const [count, ...planes] = text.split('.');
  const [length, size] = [Number(count), planes.length];
  const Type = TYPES.find(({ BYTES_PER_ELEMENT }) => BYTES_PER_ELEMENT === size);
  if (!(Number.isInteger(length) && length > 0 && length <= RUN_CELLS && Type))
    throw new SyntaxError('A run of cells is not packed as it should be');
  const bytes = new Uint8Array(length * size);
  for (const [byte, packed] of planes.entries()) {
    if (packed === '') continue;
    const plane = unpackPlane(packed, length);
    for (let at = 0; at < length; at++) bytes[at * size + byte] = plane[at];
  }
  const cells = new Type(bytes.buffer);
  if (cells.includes(Number.POSITIVE_INFINITY) || cells.includes(Number.NEGATIVE_INFINITY))
    throw new SyntaxError('A cell is infinite');
  return cells;
}

function unpackPlane(text: string, length: number): Uint8Array {
  try {
    const plane = unpackBytes(text, length);
    if (plane.length === length) return plane;
  } catch {
    // It is reported below, with the rest.
  }
  throw new SyntaxError('A run of cells is damaged');
}

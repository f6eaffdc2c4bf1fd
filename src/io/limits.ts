/// <reference lib="es2024.arraybuffer" />

import { formatBytes, RcbcError } from '../core/shared';
import { withCommas } from './phrases';

/** Past these a file is refused, before it can exhaust memory or time. docs/formats.md lists them. */
export const limits = {
  cells: 2 ** 29,
  entries: 2 ** 30,
  axisLength: 2 ** 22,
  tableLines: 2 ** 26,
  lineLength: 2 ** 26,
  textCells: 2 ** 27,
  listValues: 2 ** 27,
  distinctTexts: 2 ** 23,
  sideTableCells: 2 ** 24,
  preambleLength: 2 ** 27,
  idleLines: 2 ** 22,
  streamedBytes: 2 ** 33,
  archiveBytes: 2 ** 30,
  containerBytes: 2 ** 32,
  jsonBytes: 2 ** 28,
  compressionRatio: 500,
};

export const invalidFile = (message: string, cause?: unknown): RcbcError =>
  new RcbcError('invalid-file', message, cause === undefined ? undefined : { cause });

export function checkLimit(amount: number, limit: number, what: string): void {
  if (amount > limit)
    throw new RcbcError('too-large', `The file is over the limit of ${withCommas(limit)} ${what}.`);
}

/** What a reader calls for each line that it passes over, since a stream of them may have no end. */
export function countingIdleLines(): () => void {
  let lines = 0;
  return () => checkLimit(++lines, limits.idleLines, 'lines that hold no data');
}

export function checkShape(rows: number, columns: number, maxCells = limits.cells): void {
  const shape = `${withCommas(rows)} × ${withCommas(columns)}`;
  if (rows === 0 || columns === 0) throw invalidFile(`The matrix is empty: ${shape}.`);
  const refuse = (limit: string) =>
    new RcbcError('too-large', `A ${shape} matrix is over the limit of ${limit}.`);
  if (rows * columns > maxCells)
    throw refuse(`${withCommas(maxCells)} entries (${formatBytes(8 * maxCells)})`);
  if (Math.max(rows, columns) > limits.axisLength)
    throw refuse(`${withCommas(limits.axisLength)} rows or columns`);
}

/** Small outputs may compress as well as they like. */
export function checkExpansion(packedBytes: number, unpackedBytes: number): void {
  if (unpackedBytes <= Math.max(2 ** 25, limits.compressionRatio * packedBytes)) return;
  throw new RcbcError(
    'too-large',
    `The file unpacks to over ${limits.compressionRatio} times its size, which is the limit. ` +
      'If it really is a table, unpack it first.',
  );
}

/** A typed error where the machine has no room. */
function allocateBuffer(bytes: number, releasable = false): ArrayBuffer {
  try {
    return new ArrayBuffer(bytes, releasable ? { maxByteLength: bytes } : undefined);
  } catch (cause) {
    throw new RcbcError('too-large', `There is no memory for ${formatBytes(bytes)} of numbers.`, { cause });
  }
}

export const allocate = (cells: number, { releasable = false } = {}): Float64Array<ArrayBuffer> =>
  new Float64Array(allocateBuffer(8 * cells, releasable), 0, cells);

export const allocateBytes = (length: number): Uint8Array => new Uint8Array(allocateBuffer(length));

/**
 * Gives memory back at once. To wait for the collector would double a large table's peak, as it does in older
 * browsers.
 */
export function release({ buffer }: Float64Array<ArrayBuffer>): void {
  if (buffer.resizable) buffer.resize(0);
}

import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { RcbcError } from '../../src/core/base/errors';
import { describeAccount } from '../../src/io';
import { readPrepared } from '../../src/io/read';

export const fixture = (name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url));

/** A matrix as rows of cells, with null for a missing one. */
export const cellsOf = ({ data, rows, columns }) =>
  Array.from({ length: rows }, (_, row) =>
    Array.from(data.subarray(row * columns, (row + 1) * columns), (value) =>
      Number.isNaN(value) ? null : value,
    ),
  );

export const byName = (annotations) =>
  Object.fromEntries(annotations.map(({ name, values }) => [name, values]));

/** A file's content in a form that is easy to write out in a test. Its messages name flags. */
export async function read(source, options) {
  const { dataset, account } = await readPrepared(source, options);
  return {
    cells: cellsOf(dataset.matrix),
    rows: dataset.rowNames,
    columns: dataset.columnNames,
    rowFacts: byName(dataset.rowAnnotations),
    columnFacts: byName(dataset.columnAnnotations),
    said: describeAccount(account).join('\n'),
    warnings: account.warnings,
    samples: account.samples,
  };
}

export async function expectRefusal(promise, message, code = 'invalid-file') {
  const error = await promise.then(
    () => undefined,
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(RcbcError);
  expect(error.message).toContain(message);
  expect(error.code).toBe(code);
}

export async function* inPieces(bytes, length) {
  for (let at = 0; at < bytes.length; at += length) yield bytes.subarray(at, at + length);
}

export const linesOf = (length, line) => Array.from({ length }, (_, at) => `${line(at)}\n`).join('');

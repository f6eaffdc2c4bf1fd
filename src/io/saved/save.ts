import type { Matrix } from '../../core/shared';
import { isObject } from '../../core/shared';
import { inChunks } from '../chunks';
import type { Analysis } from '../dataset';
import { formatName, formatVersion, type RunSettings, spellNonFinite } from './format';

/**
 * The text of result.json, in pieces, so that no string need hold all of a large one. It has the data, the whole
 * result and the settings, and `openResult` needs nothing else.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,4\n');
 * const file = new Blob([...saveResult({ dataset, result: await bicluster(dataset.matrix) })]);
 */
export function saveResult({
  dataset,
  result,
  settings = {},
}: Analysis & { settings?: RunSettings | undefined }): Iterable<string> {
  const { device, signal, onProgress, ...fit } = (settings.fit ?? {}) as Record<string, unknown>;
  const { companions, ...read } = (settings.read ?? {}) as Record<string, unknown>;
  const written = { ...settings, read: settings.read && read, fit: settings.fit && fit };
  return inChunks(lines({ format: formatName, formatVersion, settings: written, result, dataset }));
}

function* lines(document: object): Generator<string> {
  yield* write(document, '');
  yield '\n';
}

/** Objects are indented, lists take one line, and a matrix takes one line for each row. */
function* write(value: unknown, indent: string): Generator<string> {
  if (!isObject(value) || Array.isArray(value)) yield JSON.stringify(value, spellNonFinite);
  else if (isMatrix(value)) yield* writeMatrix(value, indent);
  else {
    // Short members go first, so that they are the first thing that a person sees.
    const members = Object.entries(value).filter(([, member]) => member !== undefined);
    members.sort(([, a], [, b]) => bulk(a) - bulk(b));
    for (const [at, [name, member]] of members.entries()) {
      yield `${at === 0 ? '{' : ','}\n${indent}  ${JSON.stringify(name)}: `;
      yield* write(member, `${indent}  `);
    }
    yield members.length === 0 ? '{}' : `\n${indent}}`;
  }
}

function* writeMatrix({ data, rows, columns }: Matrix, indent: string): Generator<string> {
  yield `{ "rows": ${rows}, "columns": ${columns}, "data": [\n`;
  for (let row = 0; row < rows; row++) {
    // JSON.stringify writes NaN as null, and is the fastest way to print many numbers.
    const cells = JSON.stringify(Array.from(data.subarray(row * columns, (row + 1) * columns))).slice(1, -1);
    yield `${indent}  ${cells}${row + 1 < rows ? ',' : ''}\n`;
  }
  yield `${indent}] }`;
}

const isMatrix = (value: object): value is Matrix => 'data' in value && value.data instanceof Float64Array;

function bulk(value: unknown): number {
  if (!isObject(value)) return 0;
  return isMatrix(value) ? 2 + value.data.length : 1;
}

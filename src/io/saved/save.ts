import type { Matrix } from '../../core/shared';
import { checkOptions, isObject, plain, yesOrNo } from '../../core/shared';
import { inChunks } from '../chunks';
import { type Unnamed, withDefaultNames } from '../unnamed';
import { toEntries, toTable } from './compact';
import { formatName, formatVersions, type SavedResult, spellNonFinite } from './format';
import { movingMembers } from './origin';
import { packRun, RUN_CELLS } from './runs';
import { type Stepped, toSteps } from './steps';

export interface SaveOptions {
  /** Packs the matrices, for a file that is far smaller and quicker, and rounds `fitted` to τ / 4096. */
  packed?: boolean | undefined;
}

type CellWriter = (matrix: Matrix) => Iterable<string>;

/**
 * The text of result.json, in pieces, so that no string need hold all of a large one. It has the data, the whole
 * result and the settings, and `openResult` needs nothing else. A sparse matrix is saved as one.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,4\n');
 * const file = new Blob([...saveResult({ dataset, result: await bicluster(dataset.matrix) })]);
 */
export function saveResult(
  saved: Unnamed & { settings?: SavedResult['settings'] | undefined } & Pick<
      SavedResult,
      'origin' | 'stability'
    >,
  options: SaveOptions = {},
): Iterable<string> {
  const { dataset, result, settings = {}, origin, layering, stability } = withDefaultNames(saved);
  const { packed } = checkOptions(options, { packed: yesOrNo });
  const entries = toEntries(dataset.matrix);
  const formatVersion = formatVersions[entries ? 'entries' : packed ? 'packed' : 'plain'];
  const fitted =
    (entries && toTable(result)) || (packed && toSteps(result, dataset.matrix)) || plain(result.fitted);
  const { device, signal, onProgress, ...fit } = (settings.fit ?? {}) as Record<string, unknown>;
  const { companions, ...read } = (settings.read ?? {}) as Record<string, unknown>;
  const written = { ...settings, read: settings.read && read, fit: settings.fit && fit };
  return inChunks(
    lines(
      {
        format: formatName,
        formatVersion,
        settings: written,
        result: { ...result, fitted },
        origin: origin && movingMembers(origin, settings.solvedAt !== undefined),
        stability: stability && { ...stability, consensus: undefined },
        layering: layering && {
          samples: layering.samples,
          warnings: layering.warnings,
          layers: layering.layers,
        },
        dataset: { ...dataset, matrix: entries ?? dataset.matrix },
      },
      entries || packed ? packedLines : plainLines,
    ),
  );
}

function* lines(document: object, writeCells: CellWriter): Generator<string> {
  yield* write(document, '', writeCells);
  yield '\n';
}

/** Objects are indented, lists take one line, and a matrix takes one line for each row. */
function* write(value: unknown, indent: string, writeCells: CellWriter): Generator<string> {
  if (!isObject(value) || Array.isArray(value)) yield JSON.stringify(value, spellNonFinite);
  else if (isMatrix(value)) yield* writeMatrix(value, indent, writeCells);
  else {
    // Short members go first, so that they are the first thing that a person sees.
    const members = Object.entries(value).filter(([, member]) => member !== undefined);
    members.sort(([, a], [, b]) => bulk(a) - bulk(b));
    for (const [at, [name, member]] of members.entries()) {
      yield `${at === 0 ? '{' : ','}\n${indent}  ${JSON.stringify(name)}: `;
      yield* write(member, `${indent}  `, writeCells);
    }
    yield members.length === 0 ? '{}' : `\n${indent}}`;
  }
}

function* writeMatrix(matrix: Matrix | Stepped, indent: string, writeCells: CellWriter): Generator<string> {
  const step = 'step' in matrix ? ` "step": ${matrix.step},` : '';
  yield `{ "rows": ${matrix.rows}, "columns": ${matrix.columns},${step} "data": [`;
  let joint = '';
  for (const line of writeCells(matrix)) {
    yield `${joint}\n${indent}  ${line}`;
    joint = ',';
  }
  yield `\n${indent}] }`;
}

/** JSON.stringify writes NaN as null, and is the fastest way to print many numbers. */
function* plainLines({ data, rows, columns }: Matrix): Generator<string> {
  for (let row = 0; row < rows; row++)
    yield JSON.stringify(Array.from(data.subarray(row * columns, (row + 1) * columns))).slice(1, -1);
}

function* packedLines({ data }: Matrix): Generator<string> {
  for (let first = 0; first < data.length; first += RUN_CELLS)
    yield `"${packRun(data.subarray(first, first + RUN_CELLS))}"`;
}

const isMatrix = (value: object): value is Matrix => 'data' in value && value.data instanceof Float64Array;

function bulk(value: unknown): number {
  if (!isObject(value)) return 0;
  return isMatrix(value) ? 2 + value.data.length : 1;
}

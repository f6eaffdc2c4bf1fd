import { createReadStream, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { isatty } from 'node:tty';
import { RcbcError } from '../core/shared';
import { describeAccount, type ReadAccount } from '../io/account';
import { joinRows, readSheet } from '../io/annotate';
import { findBatches } from '../io/batch';
import type { Dataset, FitSettings } from '../io/dataset';
import { withDefaultRanking } from '../io/fit-defaults';
import { findCompanions, isMatrixMarketName } from '../io/formats/companions';
import { refuseZarr } from '../io/formats/foreign';
import { invalidFile } from '../io/limits';
import { warnOfLongFit } from '../io/long-fit';
import { someQuoted } from '../io/phrases';
import { type PrepareSettings, prepareStored } from '../io/prepare';
import { readStored, useUnder } from '../io/read';
import { readNew } from '../io/read-new';
import type { ReadOptions, ReadSettings } from '../io/read-options';
import { afterPreparing, agreedOn, describeSamples, type Samples, warnOfTop } from '../io/samples';
import { type RunSettings, type SavedResult, savedName } from '../io/saved/format';
import { openResult } from '../io/saved/open';
import type { Stored } from '../io/sparse';
import { about } from './failure';
import { valuesOf } from './flags/flag';
import { type AnnotationFiles, type InputValues, prepareFlags, readFlags } from './flags/input';
import type { Printer } from './printer';

/** The paths of a matrix, and of the files that name its rows and columns. `-` is standard input. */
export interface MatrixFiles {
  matrix: string;
  rows?: string;
  columns?: string;
}

const heldPipes = new Map<string, Uint8Array>();

/** For a file that will be read twice, which a pipe cannot be. */
async function holdIfPipe(path: string): Promise<void> {
  if (path === '-' || statSync(path).isFIFO()) heldPipes.set(path, await buffer(fileChunks(path)));
}

/** Opens nothing until it is read. A plain file's size lets one that is too large be refused unread. */
export function fileChunks(path: string): AsyncIterable<Uint8Array> & { size: number | undefined } {
  return {
    get size() {
      // Standard input may have been read in part, and the system's own files claim to be empty.
      const stats = path === '-' ? undefined : statSync(path);
      return (stats?.isFile() && stats.size) || undefined;
    },
    async *[Symbol.asyncIterator]() {
      if (path !== '-' && statSync(path).isDirectory()) throw invalidFile('This is a folder, not a file.');
      const held = heldPipes.get(path);
      if (held) yield held;
      else yield* path === '-' ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 });
    },
  };
}

export function locateMatrix(path: string | undefined): MatrixFiles {
  if (path === undefined && isatty(0))
    throw new RcbcError('invalid-option', 'Name a file to read, or pipe one in. See --help.');
  if (path === undefined || path === '-') return { matrix: '-' };
  const matrix = statSync(path).isDirectory() ? matrixInFolder(path) : path;
  if (!isMatrixMarketName(matrix)) return { matrix };
  const folder = dirname(matrix);
  const { rows, columns } = findCompanions(basename(matrix), readdirSync(folder));
  return { matrix, rows: rows && join(folder, rows), columns: columns && join(folder, columns) };
}

function matrixInFolder(folder: string): string {
  const names = readdirSync(folder);
  refuseZarr(names, folder);
  const found = names.filter(isMatrixMarketName);
  if (found.length === 1) return join(folder, found[0]);
  const holding = found.length === 0 ? 'no .mtx file' : `several matrices: ${someQuoted(found)}`;
  throw invalidFile(`${folder} is a folder with ${holding}. Name a file.`);
}

export interface LoadedInput {
  dataset: Dataset;
  account: ReadAccount;
  /** The options that the input gives. `samples` is as the user, the file or a sample sheet says, in that order. */
  known: Pick<FitSettings, 'samples' | 'baseline' | 'batch'>;
  settings: RunSettings & { prepare: PrepareSettings };
}

export async function loadSaved(path: string): Promise<{ file: string; saved: SavedResult }> {
  const file = path !== '-' && statSync(path).isDirectory() ? join(path, savedName) : path;
  return { file, saved: await about(file, () => openResult(fileChunks(file))) };
}

const readSettings = (values: InputValues): ReadSettings =>
  valuesOf(readFlags, {
    ...values,
    long: values.longColumns ?? values.long,
    matrix: values.layer ?? values.matrix,
  });

const companionsOf = ({ rows, columns }: MatrixFiles): ReadOptions['companions'] => ({
  rows: rows ? fileChunks(rows) : undefined,
  columns: columns ? fileChunks(columns) : undefined,
});

function tell(account: ReadAccount, printer: Printer): void {
  printer.say(describeAccount(account));
  printer.warn(account.warnings);
}

/** Reads and annotates new items for a saved result, and says how. */
export async function loadNew(saved: SavedResult, files: MatrixFiles, values: InputValues, printer: Printer) {
  const sheets = await readSheets(values);
  const { stored, account } = await about(files.matrix, () =>
    readNew(saved, readSettings(values), async (settings, mayRepeat) => {
      if (mayRepeat) await holdIfPipe(files.matrix);
      const options = { ...settings, companions: companionsOf(files) };
      return readStored(fileChunks(files.matrix), options, 'matching', forChoices(sheets));
    }),
  );
  tell(account, printer);
  return { stored: (await joinSheets(stored, sheets, printer)).dataset, account };
}

/** Reads, prepares and annotates a matrix, saying at each step what was done. */
export async function loadInput(
  files: MatrixFiles,
  values: InputValues & { samples?: Samples; batch?: string },
  printer: Printer,
): Promise<LoadedInput> {
  const [read, prepare] = [readSettings(values), withDefaultRanking(valuesOf(prepareFlags, values))];
  const sheets = await readSheets(values);
  const { stored, account } = await about(files.matrix, () =>
    readStored(
      fileChunks(files.matrix),
      { ...read, companions: companionsOf(files) },
      useUnder(prepare),
      forChoices(sheets, prepare.transpose),
    ),
  );
  tell(account, printer);
  const { dataset, notes, scaling, rankedBy, baseline } = prepareStored(stored, prepare, read.maxCells);
  printer.say(notes);
  const ofSize = warnOfLongFit(dataset.matrix, account.format);
  account.warnings.push(...ofSize);
  printer.warn(ofSize);
  const joined = await joinSheets(dataset, sheets, printer);
  const said = afterPreparing(account.samples, prepare) ?? joined.samples;
  if (said && !values.samples) printer.say([describeSamples(said, Boolean(account.samples))]);
  const { batch } = values;
  const { warnings = [], ...batching } =
    batch === undefined ? {} : findBatches(joined.dataset, batch, values.samples);
  const known = { samples: values.samples ?? said, baseline, ...batching };
  printer.warn([...warnings, ...warnOfTop(known.samples, dataset.matrix.rows, { prepare, rankedBy })]);
  return { dataset: joined.dataset, account, known, settings: { read, prepare, rankedBy, scaling, batch } };
}

export const annotationFiles = ({
  annotations = [],
  rowAnnotations = [],
  columnAnnotations = [],
}: AnnotationFiles) => [
  ...annotations.map((path) => ({ path, axis: undefined })),
  ...rowAnnotations.map((path) => ({ path, axis: 'rows' as const })),
  ...columnAnnotations.map((path) => ({ path, axis: 'columns' as const })),
];

type AnnotationValues = AnnotationFiles & Pick<ReadSettings, 'encoding'>;

/** Before the matrix, so that a mistyped name need not wait for a large file. */
async function readSheets(values: AnnotationValues) {
  const sheets = [];
  for (const { path, axis } of annotationFiles(values)) {
    const table = await about(path, () => readSheet(fileChunks(path), { encoding: values.encoding }));
    sheets.push({ path, axis, table });
  }
  return sheets;
}

type Sheets = Awaited<ReturnType<typeof readSheets>>;

async function joinSheets<Kind extends Omit<Dataset, 'matrix'>>(
  original: Kind,
  sheets: Sheets,
  printer?: Printer,
): Promise<{ dataset: Kind; samples: Samples }> {
  let dataset = original;
  const said: Samples[] = [];
  for (const { path, axis, table } of sheets) {
    const joined = await about(path, async () => joinRows(dataset, table, axis));
    printer?.say(joined.notes);
    printer?.warn(joined.warnings);
    dataset = joined.dataset;
    said.push(joined.samples);
  }
  return { dataset, samples: agreedOn(said) };
}

/**
 * A choice such as lineage=B needs the annotations of the whole file, before any --transpose. What is kept and said
 * is of the items that are left.
 */
const forChoices = (sheets: Sheets, transpose?: boolean) => async (stored: Stored) => {
  const asInFile = sheets.map((sheet) => ({ ...sheet, axis: afterPreparing(sheet.axis, { transpose }) }));
  return (await joinSheets(stored, asInFile)).dataset;
};

export const addAnnotations = async (
  dataset: Dataset,
  values: AnnotationValues,
  printer: Printer,
): Promise<Dataset> => (await joinSheets(dataset, await readSheets(values), printer)).dataset;

import { createReadStream, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isatty } from 'node:tty';
import { RcbcError } from '../core/shared';
import { describeAccount, type ReadAccount } from '../io/account';
import { joinTable } from '../io/annotate';
import { findBatches } from '../io/batch';
import type { Dataset, FitSettings } from '../io/dataset';
import { withDefaultRanking } from '../io/fit-defaults';
import { findCompanions, isMatrixMarketName } from '../io/formats/companions';
import { refuseZarr } from '../io/formats/foreign';
import { invalidFile } from '../io/limits';
import { someQuoted } from '../io/phrases';
import { type PrepareSettings, prepareStored, type Scaling } from '../io/prepare';
import { readStored, type Use } from '../io/read';
import type { ReadSettings } from '../io/read-options';
import { afterPreparing, agreedOn, describeSamples, type Samples, warnOfTop } from '../io/samples';
import { type SavedResult, savedName } from '../io/saved/format';
import { openResult } from '../io/saved/open';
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
      yield* path === '-' ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 });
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
  settings: { read: ReadSettings; prepare: PrepareSettings; scaling?: Scaling; batch?: string };
}

export async function loadSaved(path: string): Promise<{ file: string; saved: SavedResult }> {
  const file = path !== '-' && statSync(path).isDirectory() ? join(path, savedName) : path;
  return { file, saved: await about(file, () => openResult(fileChunks(file))) };
}

/** Reads a matrix, and says how. */
export async function loadStored(files: MatrixFiles, values: InputValues, use: Use, printer: Printer) {
  const read = valuesOf(readFlags, {
    ...values,
    long: values.longColumns ?? values.long,
    matrix: values.layer ?? values.matrix,
  });
  const [rows, columns] = [files.rows, files.columns].map((path) => (path ? fileChunks(path) : undefined));
  const { stored, account } = await about(files.matrix, () =>
    readStored(fileChunks(files.matrix), { ...read, companions: { rows, columns } }, use),
  );
  printer.say(describeAccount(account));
  printer.warn(account.warnings);
  return { stored, account, read };
}

/** Reads, prepares and annotates a matrix, saying at each step what was done. */
export async function loadInput(
  files: MatrixFiles,
  values: InputValues & { samples?: Samples; batch?: string },
  printer: Printer,
): Promise<LoadedInput> {
  const prepare = withDefaultRanking(valuesOf(prepareFlags, values));
  const { stored, account, read } = await loadStored(
    files,
    values,
    prepare.top === undefined ? 'whole' : 'top',
    printer,
  );
  const { dataset, notes, scaling, baseline } = prepareStored(stored, prepare, read.maxCells);
  printer.say(notes);
  const joined = await joinAnnotations(dataset, values, printer);
  const said = afterPreparing(account.samples, prepare) ?? joined.samples;
  if (said && !values.samples) printer.say([describeSamples(said, Boolean(account.samples))]);
  const { batch } = values;
  const { warnings = [], ...batching } =
    batch === undefined ? {} : findBatches(joined.dataset, batch, values.samples);
  const known = { samples: values.samples ?? said, baseline, ...batching };
  printer.warn([...warnings, ...warnOfTop(known.samples, dataset.matrix.rows, prepare)]);
  return { dataset: joined.dataset, account, known, settings: { read, prepare, scaling, batch } };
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

export const addAnnotations = async <Kind extends Omit<Dataset, 'matrix'>>(
  dataset: Kind,
  values: AnnotationValues,
  printer: Printer,
): Promise<Kind> => (await joinAnnotations(dataset, values, printer)).dataset;

async function joinAnnotations<Kind extends Omit<Dataset, 'matrix'>>(
  original: Kind,
  values: AnnotationValues,
  printer: Printer,
): Promise<{ dataset: Kind; samples: Samples }> {
  let dataset = original;
  const said: Samples[] = [];
  for (const { path, axis } of annotationFiles(values)) {
    const joined = await about(path, () =>
      joinTable(dataset, fileChunks(path), { axis, encoding: values.encoding }),
    );
    printer.say(joined.notes);
    printer.warn(joined.warnings);
    dataset = joined.dataset;
    said.push(joined.samples);
  }
  return { dataset, samples: agreedOn(said) };
}

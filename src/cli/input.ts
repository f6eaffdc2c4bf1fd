import { createReadStream, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isatty } from 'node:tty';
import { RcbcError } from '../core/shared';
import { describeAccount, type ReadAccount } from '../io/account';
import { annotate } from '../io/annotate';
import type { Dataset } from '../io/dataset';
import { withDefaultRanking } from '../io/fit-defaults';
import { findCompanions, isMatrixMarketName } from '../io/formats/companions';
import { invalidFile } from '../io/limits';
import { someQuoted } from '../io/phrases';
import { type PrepareSettings, prepareStored, type Scaling } from '../io/prepare';
import { readStored } from '../io/read';
import type { ReadSettings } from '../io/read-options';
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

/** Opens nothing until it is read. */
export async function* fileChunks(path: string): AsyncGenerator<Uint8Array> {
  if (path !== '-' && statSync(path).isDirectory()) throw invalidFile('This is a folder, not a file.');
  yield* path === '-' ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 });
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
  const found = readdirSync(folder).filter(isMatrixMarketName);
  if (found.length === 1) return join(folder, found[0]);
  const holding = found.length === 0 ? 'no .mtx file' : `several matrices: ${someQuoted(found)}`;
  throw invalidFile(`${folder} is a folder with ${holding}. Name a file.`);
}

export interface LoadedInput {
  dataset: Dataset;
  account: ReadAccount;
  settings: { read: ReadSettings; prepare: PrepareSettings; scaling?: Scaling };
}

export async function loadSaved(path: string): Promise<{ file: string; saved: SavedResult }> {
  const file = path !== '-' && statSync(path).isDirectory() ? join(path, savedName) : path;
  return { file, saved: await about(file, () => openResult(fileChunks(file))) };
}

/** Reads a matrix, and says how. A sparse one stays so if it `willShrink`. */
export async function loadStored(
  files: MatrixFiles,
  values: InputValues,
  willShrink: boolean,
  printer: Printer,
) {
  const read = valuesOf(readFlags, {
    ...values,
    long: values.longColumns ?? values.long,
    matrix: values.layer ?? values.matrix,
  });
  const [rows, columns] = [files.rows, files.columns].map((path) => (path ? fileChunks(path) : undefined));
  const { stored, account } = await about(files.matrix, () =>
    readStored(fileChunks(files.matrix), { ...read, companions: { rows, columns } }, willShrink),
  );
  printer.say(describeAccount(account));
  printer.warn(account.warnings);
  return { stored, account, read };
}

/** Reads, prepares and annotates a matrix, saying at each step what was done. */
export async function loadInput(
  files: MatrixFiles,
  values: InputValues,
  printer: Printer,
): Promise<LoadedInput> {
  const prepare = withDefaultRanking(valuesOf(prepareFlags, values));
  const { stored, account, read } = await loadStored(files, values, prepare.top !== undefined, printer);
  const { dataset, notes, scaling } = prepareStored(stored, prepare, read.maxCells);
  printer.say(notes);
  return {
    dataset: await addAnnotations(dataset, values, printer),
    account,
    settings: { read, prepare, scaling },
  };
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

export async function addAnnotations(
  original: Dataset,
  values: AnnotationFiles & Pick<ReadSettings, 'encoding'>,
  printer: Printer,
): Promise<Dataset> {
  let dataset = original;
  for (const { path, axis } of annotationFiles(values)) {
    const joined = await about(path, () =>
      annotate(dataset, fileChunks(path), { axis, encoding: values.encoding }),
    );
    printer.say(joined.notes);
    printer.warn(joined.warnings);
    dataset = joined.dataset;
  }
  return dataset;
}

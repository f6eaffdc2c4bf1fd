import { findCompanions, isMatrixMarketName } from '../io/formats/companions';
import { refuseZarr } from '../io/formats/foreign';
import { invalidFile } from '../io/limits';
import { someQuoted } from '../io/phrases';
import type { Noise } from '../simulate';
import { type ExampleName, examples, noiseNames } from './examples';

export interface TableInput {
  kind: 'table';
  file: File;
  companions?: { rows?: File; columns?: File };
}

/** What the user gave the page. */
export type Input = { name: string; annotations: File[] } & (
  | TableInput
  | { kind: 'folder'; folder: FileSystemDirectoryEntry }
  | { kind: 'saved'; file: File }
  | { kind: 'example'; example: ExampleName; noise: Noise }
);

/**
 * Sorts files that came together. The matrix is a saved result, a Matrix Market file or else the largest, and the
 * others name or annotate its rows and columns.
 */
export function fromFiles(files: File[]): Input {
  const saved = files.find(({ name }) => /(?<!^zarr)\.json(\.gz)?$/i.test(name));
  if (!saved) return tablesAmong(files)[0];
  return {
    kind: 'saved',
    name: saved.name,
    file: saved,
    annotations: files.filter((file) => file !== saved),
  };
}

/** Each way to take one of some files as the matrix and the others as its annotations, the likeliest first. */
export function tablesAmong(files: File[]): (Input & TableInput)[] {
  const market = files.find(({ name }) => isMatrixMarketName(name));
  return (market ? [market] : files.toSorted((a, b) => b.size - a.size)).map((file) => {
    const table = withCompanions(file, files);
    const annotations = files.filter((other) => ![file, ...Object.values(table.companions)].includes(other));
    return { ...table, name: file.name, annotations };
  });
}

function withCompanions(file: File, files: File[]): Required<TableInput> {
  const names = files.map(({ name }) => name);
  const found = isMatrixMarketName(file.name) ? findCompanions(file.name, names) : {};
  const [rows, columns] = [found.rows, found.columns].map((wanted) =>
    files.find(({ name }) => name === wanted),
  );
  return { kind: 'table', file, companions: { rows, columns } };
}

/** As the command reads a folder: its one Matrix Market file, with the names beside it. */
export async function tableIn(folder: FileSystemDirectoryEntry): Promise<TableInput> {
  const reader = folder.createReader();
  const nextBatch = () =>
    new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
  const entries: FileSystemFileEntry[] = [];
  for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch())
    entries.push(...batch.filter((entry): entry is FileSystemFileEntry => entry.isFile));
  const names = entries.map(({ name }) => name);
  refuseZarr(names);
  const found = names.filter(isMatrixMarketName);
  if (found.length !== 1) {
    const holding = found.length === 0 ? 'no .mtx file' : `several matrices: ${someQuoted(found)}`;
    throw invalidFile(`This is a folder with ${holding}. Drop a file.`);
  }
  const files = await Promise.all(
    entries.map((entry) => new Promise<File>((resolve, reject) => entry.file(resolve, reject))),
  );
  return withCompanions(files[names.indexOf(found[0])], files);
}

/** A dropped folder holds the matrix, and the files that come with it are annotations. */
export function fromDrop({ items, files }: DataTransfer): Input {
  const entries = [...items].filter(({ kind }) => kind === 'file').map((item) => item.webkitGetAsEntry());
  const folder = entries.find((entry): entry is FileSystemDirectoryEntry => Boolean(entry?.isDirectory));
  if (!folder) return fromFiles([...files]);
  const annotations = [...files].filter((_, at) => !entries[at]?.isDirectory);
  return { kind: 'folder', name: folder.name, folder, annotations };
}

export const fromText = (text: string): Input => fromFiles([new File([text], 'Pasted table')]);

export const fromExample = (example: ExampleName, noise: Noise): Input => ({
  kind: 'example',
  name: `${examples[example].title}, ${noiseNames[noise]} noise`,
  example,
  noise,
  annotations: [],
});

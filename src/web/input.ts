import { findCompanions, isMatrixMarketName } from '../io/formats/companions';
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
  | { kind: 'saved'; file: File }
  | { kind: 'example'; example: ExampleName; noise: Noise }
);

/**
 * Sorts files that came together. The matrix is a saved result, a Matrix Market file or else the largest, and the
 * others name or annotate its rows and columns.
 */
export function fromFiles(files: File[]): Input {
  const saved = files.find(({ name }) => /\.json(\.gz)?$/i.test(name));
  if (saved) return { kind: 'saved', name: saved.name, file: saved, annotations: [] };

  const file =
    files.find(({ name }) => isMatrixMarketName(name)) ?? files.toSorted((a, b) => b.size - a.size)[0];
  const found = isMatrixMarketName(file.name)
    ? findCompanions(
        file.name,
        files.map(({ name }) => name),
      )
    : {};
  const [rows, columns] = [found.rows, found.columns].map((wanted) =>
    files.find(({ name }) => name === wanted),
  );
  const annotations = files.filter((other) => ![file, rows, columns].includes(other));
  return { kind: 'table', name: file.name, file, companions: { rows, columns }, annotations };
}

export const fromText = (text: string): Input => fromFiles([new File([text], 'Pasted table')]);

export const fromExample = (example: ExampleName, noise: Noise): Input => ({
  kind: 'example',
  name: `${examples[example].title}, ${noiseNames[noise]} noise`,
  example,
  noise,
  annotations: [],
});

// The files that name a Matrix Market file's rows and columns, one line each.
import type { ReadAccount } from '../account';
import { FEATURE_TYPE } from '../feature-types';
import { toAnnotation } from '../labels';
import { checkLimit, countingIdleLines, invalidFile, limits } from '../limits';
import { count } from '../phrases';
import type { AxisLabels } from '../sparse';
import { type Source, withBytes } from '../stream/bytes';
import { Lines } from '../stream/lines';
import { decodeText } from '../stream/text';
import { FieldSplitter } from '../table/fields';

export const isMatrixMarketName = (fileName: string): boolean => /\.mtx(\.gz)?$/i.test(fileName);

/**
 * Picks the companions of `matrixName` from the names of the files beside it. 10x's names may share a prefix,
 * as on GEO (GSM1_matrix.mtx, GSM1_barcodes.tsv), and Expression Atlas adds _rows and _cols.
 */
export function findCompanions(matrixName: string, fileNames: string[]): { rows?: string; columns?: string } {
  const whole = matrixName.toLowerCase().replace(/\.gz$/, '');
  const stem = whole.replace(/\.mtx$/, '');
  const prefixes = [stem.replace(/matrix$/, ''), `${stem}_`, `${stem}.`];
  const find = (kinds: string[], suffix: string) => {
    const wanted = prefixes.flatMap((prefix) =>
      kinds.flatMap((kind) => [`${prefix}${kind}.tsv`, `${prefix}${kind}.txt`]),
    );
    return fileNames
      .toSorted()
      .find((name) => [...wanted, whole + suffix].includes(name.toLowerCase().replace(/\.gz$/, '')));
  };
  return { rows: find(['features', 'genes'], '_rows'), columns: find(['barcodes'], '_cols') };
}

export async function readCompanion(
  source: Source | undefined,
  length: number,
  axis: 'row' | 'column',
  account: ReadAccount,
): Promise<AxisLabels> {
  if (source === undefined) return { names: [], annotations: [] };
  const splitter = new FieldSplitter('\t');
  const rows: string[][] = [];
  const passOver = countingIdleLines();
  await withBytes(source, (bytes) =>
    new Lines(decodeText(bytes, undefined, account.warnings)).forEach((text) => {
      if (text.trim() === '') passOver();
      else rows.push((splitter.split(text) ?? [text]).slice(0, 3).map(String));
      checkLimit(rows.length, limits.axisLength, 'names');
    }),
  );
  if (rows.length !== length)
    throw invalidFile(
      `The matrix has ${count(length, axis)}, but the file of ${axis} names has ${count(rows.length, 'line')}.`,
    );
  account[`${axis}NamesFrom`] = 'the file beside it';

  const field = (at: number) => rows.map((cells) => cells[at] ?? '');
  if (axis === 'column' || rows[0].length === 1) return { names: field(0), annotations: [] };
  return featureNames(field(0), field(1), field(2));
}

/** 10x lists each feature's id, symbol and type. People know genes by their symbols. */
export const featureNames = (ids: string[], symbols: string[], types: string[]): AxisLabels => ({
  names: ids.map((id, at) => symbols[at] || id),
  annotations: [
    toAnnotation('ID', ids, true),
    ...(new Set(types).size > 1 ? [toAnnotation(FEATURE_TYPE, types)] : []),
  ],
});

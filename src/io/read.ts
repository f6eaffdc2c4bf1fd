import { checkOptions, RcbcError } from '../core/shared';
import { emptyAccount, type ReadAccount } from './account';
import type { Dataset } from './dataset';
import { isGct, readGct } from './formats/gct';
import { isGeoSeries, readGeoSeries } from './formats/geo';
import { isMatrixMarket, readMatrixMarket } from './formats/matrix-market';
import { readNpy } from './formats/npy';
import { fillBlankNames, warnOfRepeats } from './labels';
import { type Input, withInput } from './open-input';
import { type ReadOptions, readRules } from './read-options';
import { reviewCells } from './review-cells';
import type { Source } from './stream/bytes';
import { readTable } from './table/read-table';
import { openTextRows } from './table/text-rows';

/**
 * Reads a matrix with its names and annotations from delimited text, xlsx, GCT, a GEO series matrix, Matrix
 * Market or .npy, gzipped or not. The account says how the file was understood: show it to the user.
 *
 * @example
 * const { dataset, account } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,NA\n');
 * dataset.rowNames; // ['TP53', 'MYC']
 * account.missing; // 1
 */
export async function readDataset(
  source: Source,
  options: ReadOptions = {},
): Promise<{ dataset: Dataset; account: ReadAccount }> {
  checkOptions(options, readRules);
  const account = emptyAccount();
  const dataset = await withInput(source, options, account, (input) => readFormat(input, options, account));

  const { rows, columns } = dataset.matrix;
  dataset.rowNames = fillBlankNames(dataset.rowNames, rows);
  dataset.columnNames = fillBlankNames(dataset.columnNames, columns);
  warnOfRepeats(dataset.rowNames, 'row', account.warnings);
  warnOfRepeats(dataset.columnNames, 'column', account.warnings);
  const missing = reviewCells(dataset, options.missing ?? [], account);
  return { dataset, account: { ...account, rows, columns, missing } };
}

async function readFormat(input: Input, options: ReadOptions, account: ReadAccount): Promise<Dataset> {
  if ('sheet' in input) return readTable(input.sheet, options, account);
  refuseOptions(options, ['sheet'], 'xlsx workbooks');
  if ('npy' in input) {
    refuseOptions(options, columnOptions, 'tables');
    return readNpy(input.npy, options, account);
  }
  const { lines } = input;
  const [first = ''] = await lines.peek(1);
  if (isMatrixMarket(first)) {
    refuseOptions(options, columnOptions, 'tables');
    return readMatrixMarket(lines, options, account);
  }
  if (isGct(first)) return readGct(lines, options, account);
  if (isGeoSeries(first)) return readGeoSeries(lines, options, account);
  return readTable(await openTextRows(lines, options.separator), options, account);
}

const columnOptions = ['rowNames', 'exclude', 'include', 'long'] as const;

/** An option that would do nothing is a sign of the wrong file. */
function refuseOptions(options: ReadOptions, names: readonly (keyof ReadOptions)[], purpose: string): void {
  const given = names.find((name) => options[name]);
  if (given)
    throw new RcbcError('invalid-option', `Option ${given} is for ${purpose}, and this file is not one.`);
}

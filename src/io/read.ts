import { checkOptions, MOST_PLACES, RcbcError } from '../core/shared';
import { emptyAccount, type ReadAccount } from './account';
import { tableBaseline } from './baseline';
import { isByAnnotation } from './choices';
import { inFittedTypes, separateTypes } from './feature-types';
import { isArff, readArff } from './formats/arff';
import { respellDialect, skipPreamble } from './formats/dialects';
import { isGct, readGct } from './formats/gct';
import { isGeoSeries, readGeoSeries } from './formats/geo';
import { isBagOfWords, isMatrixMarket, readMatrixMarket } from './formats/matrix-market';
import { isMzTab, readMzTab } from './formats/mztab';
import { isSoft, readSoft } from './formats/soft';
import { fillBlankNames, warnOfRepeats } from './labels';
import { warnOfLongFit } from './long-fit';
import { type Input, withInput } from './open-input';
import { someQuoted } from './phrases';
import { filledIn, type Prepared, type PrepareSettings, prepareRules, prepareStored } from './prepare';
import { type Reading, type ReadOptions, readRules } from './read-options';
import { sumRepeatedEntries } from './repeated-entries';
import { blankMissing, reviewCells } from './review-cells';
import { afterPreparing, warnOfTop } from './samples';
import { selectItems } from './select';
import { checkFullShape, SMALL, type Stored, toDense } from './sparse';
import type { Source } from './stream/bytes';
import { withoutDecoys } from './table/apply-export';
import { readTable } from './table/read-table';
import { openTextRows } from './table/text-rows';
import { inOptions, throwInOptions } from './wording';

/**
 * Reads a matrix with its names and annotations, from a table or a container such as h5ad. The format is told from
 * the content. The account says how the file was understood: show it to the user.
 *
 * @example
 * const { dataset, account } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,NA\n');
 * dataset.rowNames; // ['TP53', 'MYC']
 * account.missing; // 1
 */
export async function readDataset(
  source: Source,
  options: ReadOptions = {},
): Promise<Omit<Prepared, 'notes'> & { account: ReadAccount }> {
  const { account, ...read } = await readPrepared(source, options).catch((error) =>
    throwInOptions(error, 'prepare.'),
  );
  const reword = (messages: string[]) => messages.map((message) => inOptions(message, 'prepare.'));
  return {
    ...filledIn(read),
    account: { ...account, notes: reword(account.notes), warnings: reword(account.warnings) },
  };
}

/** The same, with messages that name flags, as the readers write them. */
export async function readPrepared(source: Source, options: ReadOptions = {}) {
  const settings = checkOptions(checkOptions(options, readRules).prepare ?? {}, prepareRules);
  const { stored, account } = await readStored(source, options, useUnder(settings));
  const { notes, ...prepared } = prepareStored(stored, settings, options.maxCells);
  account.notes.push(...notes);
  account.samples = afterPreparing(account.samples, settings);
  account.warnings.push(
    ...warnOfLongFit(prepared.dataset.matrix, account.format),
    ...warnOfTop(account.samples, prepared.dataset.matrix.rows, { ...prepared, prepare: settings }),
  );
  return { ...prepared, account };
}

/** What will be used of a matrix: all, its top items, or the rows that match a fit's. */
export type Use = 'whole' | 'top' | 'matching';

export const useUnder = ({ top, minRowEntries, minColumnEntries }: PrepareSettings): Use =>
  (top ?? minRowEntries ?? minColumnEntries) === undefined ? 'whole' : 'top';

/**
 * A large sparse matrix stays so. To be used whole, it is refused if it could not be fitted. `withSheets` joins the
 * tables of annotations, for choices that name one. What it adds is not kept.
 */
export async function readStored(
  source: Source,
  options: ReadOptions,
  use: Use,
  withSheets?: (stored: Stored) => Promise<Stored>,
): Promise<{ stored: Stored; account: ReadAccount }> {
  const { keepRows, dropRows, keepColumns, exclude, maxCells } = checkOptions(options, readRules);
  const checkSparse: Reading['checkSparse'] = (rows, columns, proviso) => {
    const hasLimit = options.absent !== 'missing' || maxCells !== undefined;
    if (use === 'whole' && hasLimit && !(keepRows || dropRows || keepColumns))
      checkFullShape(rows, columns, maxCells ?? MOST_PLACES, proviso);
  };
  const account = emptyAccount();
  let stored = await withInput(source, options, account, (input) =>
    readFormat(input, { ...options, checkSparse }, account),
  );
  stored.matrix = sumRepeatedEntries(stored.matrix);
  stored.rowNames = fillBlankNames(stored.rowNames, stored.matrix.rows);
  stored.columnNames = fillBlankNames(stored.columnNames, stored.matrix.columns);
  const asksAnnotation = (names: string[], ...lists: (typeof keepRows)[]) =>
    lists.some((choices) => choices?.some((choice) => isByAnnotation(names, choice)));
  const isColumnsByAnnotation = asksAnnotation(stored.columnNames, keepColumns);
  const { rowAnnotations, columnAnnotations } =
    withSheets && (isColumnsByAnnotation || asksAnnotation(stored.rowNames, keepRows, dropRows))
      ? await withSheets(stored)
      : stored;
  // A wide table has chosen its columns already, by their names and their places in the file.
  const isWide = WIDE_TABLES.includes(account.format);
  if (!isWide || isColumnsByAnnotation) {
    const choice = { keep: keepColumns, drop: isWide ? undefined : exclude, annotations: columnAnnotations };
    stored = selectItems(stored, 'column', choice, account);
  }
  const whole = stored;
  const dropping = { drop: dropRows, annotations: rowAnnotations };
  stored = selectItems(whole, 'row', { keep: keepRows, ...dropping }, account);
  if (keepRows) {
    // Rows that were dropped are no data, and other types of feature have depths of their own.
    const others = inFittedTypes(selectItems(whole, 'row', dropping, emptyAccount()), stored.rowAnnotations);
    if (others.matrix.rows > stored.matrix.rows) stored.baseline = tableBaseline(others.matrix);
  }
  if (use !== 'matching') stored = separateTypes(withoutDecoys(stored, keepRows, account), keepRows, account);

  const { rows, columns } = stored.matrix;
  warnOfRepeats(stored.rowNames, 'row', account.warnings);
  warnOfRepeats(stored.columnNames, 'column', account.warnings);
  blankMissing(stored, options.missing ?? []);
  if (rows * columns <= Math.min(SMALL, maxCells ?? SMALL)) stored.matrix = toDense(stored.matrix);
  const missing = reviewCells(stored, account);
  return { stored, account: { ...account, rows, columns, missing } };
}

const WIDE_TABLES: ReadAccount['format'][] = [
  'table',
  'GCT',
  'GEO series matrix',
  'GEO DataSet',
  'ARFF',
  'mzTab',
];

async function readFormat(input: Input, options: Reading, account: ReadAccount): Promise<Stored> {
  if (!('rows' in input && input.isSheet)) refuseOptions(options, ['sheet'], 'xlsx workbooks');
  if ('readMatrix' in input) {
    refuseOptions(options, columnOptions, 'tables');
    return noteAnnotations(await input.readMatrix(options), account);
  }
  if (
    'lines' in input &&
    /^(MTD|COM)\t/.test((await input.lines.peek(1))[0] ?? '') &&
    isMzTab(await input.lines.peek(1000))
  )
    return readMzTab(input.lines, options, account);
  refuseOptions(options, ['matrix'], 'files with several matrices');
  if ('rows' in input) return readTable(input.rows, options, account);
  const { lines } = input;
  const [first = ''] = await lines.peek(1);
  if (isMatrixMarket(first) || (first.length < 20 && isBagOfWords(await lines.peek(4)))) {
    refuseOptions(options, columnOptions, 'tables');
    return readMatrixMarket(lines, options, account);
  }
  if (isGct(first)) return readGct(lines, options, account);
  if (isGeoSeries(first)) return readGeoSeries(lines, options, account);
  if (isSoft(first)) return readSoft(lines, options, account);
  if (/^\s*[%@]/.test(first) && isArff(await lines.peek(1000))) return readArff(lines, options, account);
  if (options.separator === undefined) await respellDialect(lines, account);
  if (options.skip === undefined) await skipPreamble(lines, account);
  return readTable(await openTextRows(lines, options.separator), options, account);
}

function noteAnnotations(stored: Stored, account: ReadAccount): Stored {
  for (const axis of ['row', 'column'] as const) {
    const names = stored[`${axis}Annotations`].map(({ name }) => name);
    if (names.length > 0) account.notes.push(`Annotations of the ${axis}s: ${someQuoted(names, 12)}.`);
  }
  return stored;
}

const columnOptions = ['rowNames', 'include', 'long', 'repeats'] as const;

/** An option that would do nothing is a sign of the wrong file. */
function refuseOptions(options: ReadOptions, names: readonly (keyof ReadOptions)[], purpose: string): void {
  const given = names.find((name) => options[name]);
  if (given)
    throw new RcbcError('invalid-option', `Option ${given} is for ${purpose}, and this file is not one.`);
}

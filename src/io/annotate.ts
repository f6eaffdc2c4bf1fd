import { greatest, range } from 'd3-array';
import { checkOptions, oneOf, quote } from '../core/shared';
import { unguarded } from './csv';
import type { Annotation, Dataset } from './dataset';
import { spelling, toAnnotation } from './labels';
import { invalidFile } from './limits';
import { count, someQuoted, withCommas } from './phrases';
import { type PlainRows, readPlainRows } from './plain-rows';
import { type ReadSettings, readRules } from './read-options';
import { isSampleSheet, type Samples } from './samples';
import type { Source } from './stream/bytes';
import { isNumberInAnyStyle } from './table/numbers';
import { filledCells, filledLength, type Row } from './table/rows';
import { inOptions } from './wording';

export interface AnnotateOptions extends Pick<ReadSettings, 'encoding' | 'separator' | 'sheet'> {
  /** What the table describes. Default: the axis whose names it matches best, or both if it names both. */
  axis?: 'rows' | 'columns' | undefined;
}

type Axis = 'row' | 'column';

const MOST_HEADINGS = 4;

/**
 * Adds the columns of a second table as annotations, joined by name. One of its columns must hold names of the
 * dataset's rows or columns, in any order. The given dataset is not changed. `samples` is the axis that
 * was joined, if the table can only be a sample sheet.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,4\n');
 * const joined = await annotate(dataset, 'sample,tissue\nb,lung\na,colon\n');
 * joined.dataset.columnAnnotations; // [{ name: 'tissue', values: ['colon', 'lung'] }]
 */
export async function annotate<Kind extends Omit<Dataset, 'matrix'> = Dataset>(
  original: Kind,
  source: Source,
  options: AnnotateOptions = {},
): Promise<{ dataset: Kind; notes: string[]; warnings: string[]; samples?: Samples }> {
  const joined = await joinTable(original, source, options);
  return { ...joined, warnings: joined.warnings.map((warning) => inOptions(warning)) };
}

/** The same, with messages that name flags. */
export const joinTable = async <Kind extends Omit<Dataset, 'matrix'>>(
  original: Kind,
  source: Source,
  options: AnnotateOptions = {},
) => joinRows(original, await readSheet(source, options), options.axis);

export async function readSheet(source: Source, options: AnnotateOptions): Promise<PlainRows> {
  const { encoding, separator, sheet } = readRules;
  checkOptions(options, { axis: oneOf('rows', 'columns'), encoding, separator, sheet });
  const table = await readPlainRows(source, options);
  if (table.width < 2) throw invalidFile('Annotations need a column of names and at least one more column.');
  return table;
}

export function joinRows<Kind extends Omit<Dataset, 'matrix'>>(
  original: Kind,
  table: PlainRows,
  only: AnnotateOptions['axis'],
): Awaited<ReturnType<typeof annotate<Kind>>> {
  const allowed = (['column', 'row'] as const).filter((axis) => (only ?? `${axis}s`) === `${axis}s`);
  const { key, axes } = findKey(original, allowed, table);
  const wanted = new Set(axes.flatMap((axis) => original[`${axis}Names`].map(spelling)));
  const described = table.rows.filter((row) => wanted.has(nameAt(row, key)));
  const header = findHeader(table, described[0].line);
  const byName = indexByName(described, key, table.width);
  const fields = range(table.width).filter(
    (column) => column !== key && described.some((row) => textAt(row, column) !== ''),
  );
  if (fields.length === 0) throw invalidFile('The annotations of these names are all empty.');

  const joined = { dataset: { ...original }, notes: [] as string[], warnings: [...table.warnings] };
  for (const axis of axes) {
    const names = original[`${axis}Names`];
    const matches = names.map((name) => byName.get(spelling(name)));
    const added: Annotation[] = fields.map((column) =>
      toAnnotation(
        header[column] || `Column ${column + 1}`,
        matches.map((row) => (row ? textAt(row, column) : '')),
      ),
    );
    const addedNames = added.map(({ name }) => name);
    const kept = original[`${axis}Annotations`].filter(({ name }) => !addedNames.includes(name));
    joined.dataset[`${axis}Annotations`] = [...kept, ...added];

    const unmatched = names.filter((_, at) => !matches[at]);
    joined.notes.push(
      `Annotated ${withCommas(names.length - unmatched.length)} of ${count(names.length, axis)} with ${someQuoted(addedNames)}.`,
    );
    if (unmatched.length > 0)
      joined.warnings.push(`No annotations for ${count(unmatched.length, axis)}: ${someQuoted(unmatched)}.`);
  }
  const facts = fields.map((column) => header[column] ?? '');
  if (axes.length > 1 || !isSampleSheet(header[key] ?? '', facts)) return joined;
  return { ...joined, samples: `${axes[0]}s` };
}

const textAt = (row: Row, column: number): string => String(row.cells[column] ?? '');

const nameAt = (row: Row, column: number): string => spelling(unguarded(textAt(row, column)));

/** The table's column that is most like an axis's names, as a set, and the axes that it names. */
function findKey(
  dataset: Omit<Dataset, 'matrix'>,
  allowed: Axis[],
  { rows, width }: PlainRows,
): { key: number; axes: Axis[] } {
  const trials = allowed.flatMap((axis) => {
    const names = new Set(dataset[`${axis}Names`].map(spelling));
    return range(width).map((key) => {
      const offered = new Set(rows.map((row) => nameAt(row, key)));
      const shared = [...offered].filter((name) => names.has(name));
      // Rows and columns that are both just numbered share names by chance.
      const isNamed = 2 * shared.filter((name) => !/^\d+$/.test(name)).length > names.size;
      return { axis, key, isNamed, likeness: shared.length / (names.size + offered.size - shared.length) };
    });
  });
  const best = greatest(trials, (trial) => trial.likeness);
  if (best && best.likeness > 0) {
    const matching = trials.filter((trial) => trial === best || (trial.key === best.key && trial.isNamed));
    return { key: best.key, axes: matching.map(({ axis }) => axis) };
  }
  const expected = allowed.map((axis) => `${axis}s (${someQuoted(dataset[`${axis}Names`], 2)})`).join(' or ');
  const offered = rows.slice(1).map((row) => textAt(row, 0));
  throw invalidFile(
    `No column of the annotations names the matrix's ${expected}. Their first column has ${someQuoted(offered, 2)}.`,
  );
}

/**
 * The fullest row of headings above any row that describes a name, since a row of merged groups may stand over it. A
 * comment above may be the header instead.
 */
function findHeader({ rows, comment, width }: PlainRows, firstDescribed: number): string[] {
  const isTitle = (row: Row) => filledCells(row).length === 1 && (width > 2 || row.cells[1] === '');
  // Unlike the facts of a name that the matrix lacks, headings are no numbers and do not come again.
  const areHeadings = ({ line, cells }: Row) =>
    cells.every(
      (cell, column) =>
        cell === '' ||
        !(
          isNumberInAnyStyle(String(cell)) ||
          rows.some((row) => row.line > line && row.cells[column] === cell)
        ),
    );
  const full = rows.filter(
    (row) => row.line < firstDescribed && row.cells.length >= width - 1 && !isTitle(row),
  );
  const first = greatest(
    full.slice(0, MOST_HEADINGS).filter((row, at) => at === 0 || areHeadings(row)),
    ({ cells }) => cells.slice(1 - width).filter((cell) => cell !== '').length,
  );
  const isData = !first || first.cells.some((cell) => isNumberInAnyStyle(String(cell)));
  const header = isData && comment?.cells.length === width ? comment : first;
  const cells = header?.cells.map(String) ?? [];
  // R's write.table leaves out the header's first cell.
  return cells.length === width - 1 ? ['', ...cells] : cells;
}

function indexByName(rows: Row[], key: number, width: number): Map<string, Row> {
  const byName = new Map<string, Row>();
  for (const row of rows) {
    if (filledLength(row) > width)
      throw invalidFile(
        `Line ${row.line} has ${count(filledLength(row), 'cell')}, but the table has ${count(width, 'column')}.`,
      );
    const name = nameAt(row, key);
    const earlier = byName.get(name) ?? row;
    if (range(width).some((column) => textAt(earlier, column) !== textAt(row, column)))
      throw invalidFile(
        `Lines ${earlier.line} and ${row.line} give different annotations for ${quote(name)}.`,
      );
    byName.set(name, earlier);
  }
  return byName;
}

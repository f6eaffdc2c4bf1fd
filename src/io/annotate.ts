import { greatest, range } from 'd3-array';
import { quote } from '../errors';
import type { Annotation, Dataset } from './dataset';
import { toAnnotation } from './labels';
import { invalidFile } from './limits';
import { checkOptions, oneOf } from './option-rules';
import { count, someQuoted, withCommas } from './phrases';
import { type PlainRows, readPlainRows } from './plain-rows';
import { type ReadSettings, readRules } from './read-options';
import type { Source } from './stream/bytes';
import { filledCells, filledLength, type Row } from './table/rows';

export interface AnnotateOptions extends Pick<ReadSettings, 'encoding' | 'separator' | 'sheet'> {
  /** What the table describes. Default: the axis whose names it matches best. */
  axis?: 'rows' | 'columns';
}

type Axis = 'row' | 'column';

/**
 * Adds the columns of a second table as annotations, joined by name. One of its columns must hold names of the
 * dataset's rows or columns, in any order. The given dataset is not changed.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,4\n');
 * const joined = await annotate(dataset, 'sample,tissue\nb,lung\na,colon\n');
 * joined.dataset.columnAnnotations; // [{ name: 'tissue', values: ['colon', 'lung'] }]
 */
export async function annotate(
  dataset: Dataset,
  source: Source,
  options: AnnotateOptions = {},
): Promise<{ dataset: Dataset; notes: string[]; warnings: string[] }> {
  const { encoding, separator, sheet } = readRules;
  checkOptions(options, { axis: oneOf('rows', 'columns'), encoding, separator, sheet });
  const table = await readPlainRows(source, options);
  const { width } = table;
  if (width < 2) throw invalidFile('Annotations need a column of names and at least one more column.');

  const axes = (['column', 'row'] as const).filter((axis) => (options.axis ?? `${axis}s`) === `${axis}s`);
  const { axis, key } = findKey(dataset, axes, table.rows, width);
  const names = dataset[`${axis}Names`];
  const known = new Set(names.map(spelling));
  const { header, body } = splitHeader(table, key, width, known);
  const byName = indexByName(body, key, width, known);
  const matches = names.map((name) => byName.get(spelling(name)));

  const added: Annotation[] = range(width)
    .filter((column) => column !== key && body.some((row) => textAt(row, column) !== ''))
    .map((column) =>
      toAnnotation(
        header[column] || `Column ${column + 1}`,
        matches.map((row) => (row ? textAt(row, column) : '')),
      ),
    );
  const kept = dataset[`${axis}Annotations`].filter((old) => !added.some(({ name }) => name === old.name));
  const unmatched = names.filter((_, at) => !matches[at]);
  const matched = `${withCommas(names.length - unmatched.length)} of ${count(names.length, axis)}`;
  return {
    dataset: { ...dataset, [`${axis}Annotations`]: [...kept, ...added] },
    notes: [`Annotated ${matched} with ${someQuoted(added.map(({ name }) => name))}.`],
    warnings: [
      ...table.warnings,
      ...(unmatched.length > 0
        ? [`No annotations for ${count(unmatched.length, axis)}: ${someQuoted(unmatched)}.`]
        : []),
    ],
  };
}

const textAt = (row: Row, column: number): string => String(row.cells[column] ?? '');

/** macOS stores accents as separate characters. */
const spelling = (name: string): string => name.normalize('NFC');

/** The axis and the table's column that are most alike as sets of names. */
function findKey(dataset: Dataset, axes: Axis[], rows: Row[], width: number): { axis: Axis; key: number } {
  const trials = range(width).flatMap((key) => {
    const offered = new Set(rows.map((row) => spelling(textAt(row, key))));
    return axes.map((axis) => {
      const names = new Set(dataset[`${axis}Names`].map(spelling));
      const shared = [...names].filter((name) => offered.has(name)).length;
      return { axis, key, overlap: shared / (names.size + offered.size - shared) };
    });
  });
  const best = greatest(trials, (trial) => trial.overlap);
  if (best && best.overlap > 0) return best;
  const expected = axes.map((axis) => `${axis}s (${someQuoted(dataset[`${axis}Names`], 2)})`).join(' or ');
  const offered = rows.slice(1).map((row) => textAt(row, 0));
  throw invalidFile(
    `No column of the annotations names the matrix's ${expected}. Their first column has ${someQuoted(offered, 2)}.`,
  );
}

/** The header is the first row about as wide as the table, unless that already describes a name. */
function splitHeader({ rows, comment }: PlainRows, key: number, width: number, names: Set<string>) {
  const isTitle = (row: Row) => filledCells(row).length === 1 && (width > 2 || row.cells[1] === '');
  const firstMatch = rows.findIndex((row) => names.has(spelling(textAt(row, key))));
  const candidates = rows
    .slice(0, firstMatch)
    .filter((row) => row.cells.length >= width - 1 && !isTitle(row));
  const found = candidates.find((row) => row.cells.length > 1) ?? candidates.at(-1);
  const cells = (found ?? (comment?.cells.length === width ? comment : undefined))?.cells.map(String) ?? [];
  // R's write.table leaves out the header's first cell.
  return { header: cells.length === width - 1 ? ['', ...cells] : cells, body: rows.slice(firstMatch) };
}

function indexByName(body: Row[], key: number, width: number, names: Set<string>): Map<string, Row> {
  const byName = new Map<string, Row>();
  for (const row of body) {
    const name = spelling(textAt(row, key));
    if (!names.has(name)) continue;
    if (filledLength(row) > width)
      throw invalidFile(
        `Line ${row.line} has ${count(filledLength(row), 'cell')}, but the table has ${count(width, 'column')}.`,
      );
    const earlier = byName.get(name) ?? row;
    if (range(width).some((column) => textAt(earlier, column) !== textAt(row, column)))
      throw invalidFile(
        `Lines ${earlier.line} and ${row.line} give different annotations for ${quote(name)}.`,
      );
    byName.set(name, earlier);
  }
  return byName;
}

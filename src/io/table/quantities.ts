// Many programs write several quantities for each sample. Fitted together, they are clustered by quantity.
import { extent, greatest, groups, maxIndex, median, range, rollup } from 'd3-array';
import { spellPlaces } from '../choices';
import { some } from '../phrases';
import { columnMagnitude, spread } from './edges';
import { isAnAmount, isDate, mayNameAGroup, quantityIn, stemOf } from './header-words';
import { headerAt, nameColumn, type Table } from './table';

/** The powers of ten between two kinds of column, and between two single columns, that no samples differ by. */
const DECADES = { kinds: 1.5, columns: 2 };
/** In a wider table, columns on many scales are plainly features. */
const MOST_MIXED = 50;
/** So are those of a table wider than this, whatever they are called. */
const MOST_COLUMNS = 5000;
/** Fewer columns than this share are called amounts by chance, as words of a word count are. */
const LEAST_SHARE = 0.1;

/** Up to this few named quantities are out of place beside up to this many numbered samples. */
const [FEW, MOST_SAMPLES] = [10, 500];

/** The fewest samples and rows that show a pattern, and the most quantities and captions that are looked for. */
const [LEAST_SAMPLES, LEAST_ROWS, MOST_KINDS, MOST_CAPTIONS] = [3, 10, 12, 4];

const PARTING = /[\s_.:-]+/;

const namesOf = (table: Table, columns: number[]): string =>
  some(
    columns.map((column) => nameColumn(table, column)),
    4,
  );

/** The flag that keeps just these columns: by a pattern if there is one, or else by their places. */
function keeping({ header = [] }: Table, columns: number[]): string {
  const words = header[columns[0]].split(/(?=[\s_.:-])/);
  const patterns = words.flatMap((_, at) => {
    const [start, end] = [words.slice(0, at + 1).join(''), words.slice(at).join('')];
    return [
      { text: `*${end}`, fits: (name: string) => name.endsWith(end) },
      { text: `${start}*`, fits: (name: string) => name.startsWith(start) },
    ];
  });
  const pattern = patterns.find(
    ({ text, fits }) =>
      /^\*?[\w .:-]+\*?$/.test(text) &&
      columns.every((column) => fits(header[column])) &&
      header.filter(fits).length === columns.length,
  );
  return pattern ? `--keep-columns="${pattern.text}"` : `--keep-columns ${spellPlaces(columns, header)}`;
}

const byEndWord = (table: Table, columns: number[], end: 0 | -1): number[][] =>
  groups(columns, (column) => headerAt(table, column).split(PARTING).at(end)).map(([, kind]) => kind);

function spanOf(values: number[]): number {
  const [low = 0, high = 0] = extent(values);
  return high - low;
}

const levelOf = ({ grid }: Table, columns: number[]): number =>
  median(columns, (column) => columnMagnitude(grid, column)) ?? Number.NaN;

/** Each column's header after what stands above and below it. A merged cell stands for the blanks after it. */
function fullTitles(table: Table, data: number[]): Map<number, string> {
  const captions = (table.captions ?? []).slice(-MOST_CAPTIONS);
  const latest = captions.map(() => '');
  return new Map(
    data.map((column) => {
      for (const [at, { cells }] of captions.entries())
        latest[at] = String(cells[column] ?? '') || latest[at];
      return [column, [...latest, headerAt(table, column)].join(' ').trim()];
    }),
  );
}

/** The columns by quantity. A word that may name a group counts only where its sample has another column too. */
function byQuantity(titles: Map<number, string>): Map<string, number[]> {
  const columns = Array.from(titles, ([column, title]) => ({
    column,
    quantity: quantityIn(title),
    stem: stemOf(title),
  }));
  const quantitiesOf = rollup(
    columns,
    (each) => new Set(each.map(({ quantity }) => quantity)),
    ({ stem }) => stem,
  );
  return rollup(
    columns,
    (each) => each.map(({ column }) => column),
    ({ quantity, stem }) =>
      mayNameAGroup(quantity) && stem !== '' && quantitiesOf.get(stem)?.size === 1 ? '' : quantity,
  );
}

/** The columns that are most like the samples' own, if the headers name other quantities beside them. */
function byWords(table: Table, data: number[]): number[] | undefined {
  const titles = fullTitles(table, data);
  const kinds = byQuantity(titles);
  if (kinds.size < 2) return undefined;
  const isNumbered = (column: number) => /\d/.test(headerAt(table, column));
  const isPhrase = (column: number) => isNumbered(column) || PARTING.test(titles.get(column) ?? '');
  const repeated = [...kinds]
    .filter(
      ([quantity, columns]) =>
        quantity !== '' && columns.filter(isPhrase).length > Math.max(1, LEAST_SHARE * data.length),
    )
    .sort(([, a], [, b]) => b.length - a.length);
  const samples = repeated[0]?.[1].length ?? 0;
  // The columns with no known word may be several more quantities of the same samples. Amounts are the largest.
  const unknown = kinds.get('') ?? [];
  const more = byEndWord(table, unknown, -1).filter(({ length }) => length === samples);
  const plain = greatest(more, (columns) => levelOf(table, columns)) ?? unknown;
  const areNumbered = 2 * plain.filter(isNumbered).length > plain.length;
  const amounts = repeated.find(([quantity]) => isAnAmount(quantity))?.[1];
  if (amounts && !(areNumbered && plain.length > 2 * amounts.length)) return amounts;
  const areFew = data.length - plain.length < Math.min(plain.length, FEW) && plain.length <= MOST_SAMPLES;
  const isBeside = areNumbered
    ? areFew || samples > 0
    : samples >= LEAST_SAMPLES && 2 * samples >= plain.length;
  if (plain.length > 1 && isBeside) return plain;
  // An estimate stands before its errors and tests.
  return repeated.length > 1 ? repeated[0][1] : undefined;
}

/** The kind that lies between two others in every row and sample, as an estimate does between its bounds. */
function findBounded({ grid }: Table, kinds: number[][]): number[] | undefined {
  if (grid.rows < LEAST_ROWS) return undefined;
  const rows = spread(grid.rows);
  const isNeverAbove = (low: number[], high: number[]) =>
    low.every((column, at) => rows.every((row) => !(grid.value(row, column) > grid.value(row, high[at]))));
  const isBelow = (low: number[], high: number[]) =>
    low !== high && isNeverAbove(low, high) && !isNeverAbove(high, low);
  return kinds.find(
    (kind) => kinds.some((low) => isBelow(low, kind)) && kinds.some((high) => isBelow(kind, high)),
  );
}

/** The same where the words are unknown: kinds of column that take turns, or share a word, and differ as samples do not. */
function byValues(table: Table, data: number[]): number[] | undefined {
  const inTurn = range(2, 1 + Math.min(MOST_KINDS, Math.floor(data.length / LEAST_SAMPLES))).map((period) =>
    range(period).map((first) => data.filter((_, at) => at % period === first)),
  );
  const levels = new Map(data.map((column) => [column, columnMagnitude(table.grid, column)]));
  for (const kinds of [byEndWord(table, data, -1), byEndWord(table, data, 0), ...inTurn]) {
    if (kinds.length > MOST_KINDS || kinds.some(({ length }) => length < 2 || length !== kinds[0].length))
      continue;
    const ofKinds = kinds.map((columns) => columns.map((column) => levels.get(column) as number));
    const middles = ofKinds.map((each) => median(each) ?? Number.NaN);
    if (spanOf(middles) >= DECADES.kinds && ofKinds.every((each) => spanOf(each) < DECADES.kinds / 2))
      return kinds[maxIndex(middles)];
    const bounded = findBounded(table, kinds);
    if (bounded) return bounded;
  }
  return undefined;
}

/** Dates and running totals are one quantity, however it grows. */
export function isSeries(table: Table, data: number[]): boolean {
  const { grid } = table;
  const isRising = (row: number) =>
    data.every((column, at) => at === 0 || !(grid.value(row, column) < grid.value(row, data[at - 1])));
  return (
    data.every((column) => isDate(headerAt(table, column))) ||
    (data.length > MOST_KINDS && spread(grid.rows).every(isRising))
  );
}

/** A warning, if the columns are several quantities of each sample. */
export function doubtQuantities(table: Table, data: number[]): string | undefined {
  if (!table.header || data.length > MOST_COLUMNS) return undefined;
  const kept = byWords(table, data) ?? byValues(table, data);
  if (!kept) return undefined;
  const isKept = new Set(kept);
  const others = data.filter((column) => !isKept.has(column));
  return (
    `The columns look like different quantities, all read as data: ${namesOf(table, others)}, beside ${namesOf(table, kept)}. ` +
    `To read only the latter, give ${keeping(table, kept)}.`
  );
}

/** A warning, if each column is a quantity of its own. That is right for the features of samples, and else a mistake. */
export function doubtMixture(table: Table, data: number[]): string | undefined {
  if (data.length < 2 || data.length > MOST_MIXED || table.grid.rows < Math.max(5, data.length))
    return undefined;
  const named = new Set(data.map((column) => quantityIn(headerAt(table, column))).filter(Boolean));
  const span = spanOf(data.map((column) => columnMagnitude(table.grid, column)));
  if (!(named.size > 1 && 2 * named.size > data.length) && span < DECADES.columns) return undefined;
  return (
    `The columns look like different quantities, and not like samples: ${namesOf(table, data)}. ` +
    'That is right if the rows are the samples. If not all are data, name those that are with --keep-columns.'
  );
}

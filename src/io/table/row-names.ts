// The best names that a table has for its rows: declared, whole and distinct.
import { mean, rollup } from 'd3-array';
import { isDate, namesAnId, namesARowNumber, namesTheRows } from './header-words';
import type { Recognised } from './known-exports';
import type { Reason } from './reasons';
import { areDistinct, areRepeating } from './sequences';
import { headerAt, isEmptyColumn, type Table } from './table';

/** Labels are whole with this share filled in, prose at this mean length, and classes if no more differ than this. */
const [WHOLE, PROSE, MOST_CLASSES] = [0.9, 80, 20];

/** The first columns of labels, among which names are looked for. */
const MOST_CANDIDATES = 24;

export interface Naming {
  names?: number | undefined;
  /** The column that tells apart the rows whose names repeat. */
  qualifier?: number | undefined;
}

/** A column of labels, and what speaks for it. */
function weigh(table: Table, column: number, reason: Reason) {
  const labels = table.grid.labels(column);
  const filled = labels.filter((label) => label !== '');
  const distinct = new Set(filled).size;
  const header = headerAt(table, column);
  return {
    column,
    labels,
    header,
    isText: reason === 'text',
    isCounter: reason === 'counter',
    isDeclared: Boolean(table.header) && (header === '' || namesTheRows(header)),
    isHalfFilled: 2 * filled.length >= labels.length,
    isWhole: filled.length >= WHOLE * labels.length,
    isVaried: 2 * distinct > filled.length,
    isClasses: distinct <= MOST_CLASSES && 2 * distinct <= filled.length,
    isUnique: distinct === labels.length && (mean(filled, ({ length }) => length) ?? 0) < PROSE,
    /** One text among blanks, such as the + of a decoy, names nothing. */
    isMark: distinct <= 1 && filled.length < labels.length,
  };
}

type Candidate = ReturnType<typeof weigh>;

const areDistinctTogether = (first: Candidate, second: Candidate): boolean =>
  areDistinct(first.labels.map((label, row) => `${label}\n${second.labels[row]}`));

export function chooseNames(table: Table, aside: Map<number, Reason>, firstData: number): Naming {
  const candidates = [...aside]
    .filter(([, reason]) => ['text', 'id', 'counter'].includes(reason))
    .slice(0, MOST_CANDIDATES)
    .map(([column, reason]) => weigh(table, column, reason))
    .filter(({ isMark }) => !isMark);
  const labels = candidates.filter(({ isCounter }) => !isCounter);
  const leading = labels.filter(({ column }) => column < firstData);
  const telling = leading.find((each) => each.isVaried && each.isHalfFilled && !isOutdone(each, leading));
  if (telling) {
    // What was passed over on its left, such as a province, may complete it.
    const partners = telling.isUnique
      ? []
      : leading.filter((each) => each.isText && each.column < telling.column);
    return {
      names: telling.column,
      qualifier: partners.find((each) => areDistinctTogether(telling, each))?.column,
    };
  }

  const whole = leading.find(({ isWhole }) => isWhole);
  const partner = whole && leading.find((each) => each !== whole && areDistinctTogether(whole, each));
  if (partner) return { names: whole.column, qualifier: partner.column };

  const repeated = leading.find((each) => each.isHalfFilled && (each.isDeclared || !each.isClasses));
  const counter = candidates.find(({ isCounter }) => isCounter);
  if (repeated) return { names: (counter ?? repeated).column };

  // Labels after the data are as often remarks, so they must be whole.
  const trailing = labels
    .filter((each) => each.column > firstData && each.isVaried && (counter ? each.isUnique : each.isWhole))
    .sort((a, b) => +b.isText - +a.isText);
  return { names: (trailing[0] ?? counter)?.column };
}

/** Whether labels that would do have better ones after them. */
function isOutdone(candidate: Candidate, all: Candidate[]): boolean {
  const { column, header, labels } = candidate;
  const later = all.filter((each) => each.isText && each.column > column);
  // What is left of an index after rows were dropped.
  if (!candidate.isText)
    return (
      (namesARowNumber(header) || !namesTheRows(header)) &&
      later.some((each) => each.column === column + 1 && each.isUnique)
    );
  if (isDate(labels[0]) || /^[\d.*:]+$/.test(labels[0]))
    return later.some((each) => each.isUnique && namesAnId(each.header));
  return !candidate.isWhole && later.some((each) => each.isWhole && each.isVaried);
}

/** A known export's first naming column that is whole and tells the rows apart, or else the last that holds anything. */
export function knownNames(table: Table, known?: Recognised): number | undefined {
  const filled = known?.names.filter((column) => !isEmptyColumn(table, column));
  const isTelling = (labels: string[]) => !labels.includes('') && !areRepeating(labels);
  return filled?.find((column) => isTelling(table.grid.labels(column))) ?? filled?.at(-1);
}

/** Where a gene has no symbol, its `spare` id is the next best name. */
export function spellNames(
  { grid }: Table,
  { names, qualifier }: Naming,
  rows: number,
  spare?: number,
): string[] {
  const labelAt = (row: number, column?: number) => (column === undefined ? '' : grid.label(row, column));
  if (names === undefined) return Array(rows).fill('');
  const given = grid.labels(names, rows).map((label, row) => label || labelAt(row, spare));
  if (qualifier === undefined) return given;
  const uses = rollup(given, ({ length }) => length, String);
  return given.map((name, row) =>
    uses.get(name) === 1 ? name : `${name} ${labelAt(row, qualifier)}`.trim(),
  );
}

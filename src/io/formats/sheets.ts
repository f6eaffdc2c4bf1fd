// Which sheet of a workbook to read.
import { max } from 'd3-array';
import { quote, RcbcError } from '../../core/shared';
import type { ReadAccount } from '../account';
import { invalidFile } from '../limits';
import { someQuoted } from '../phrases';
import type { ReadSettings } from '../read-options';
import { isNumberInAnyStyle } from '../table/numbers';
import { filledCells, filledLength, type Row, type RowSource, rowsToSample } from '../table/rows';

interface Sheet {
  name: string;
  hidden: boolean;
  /** Those that hold anything. */
  rows(): IterableIterator<Row>;
}

/** The rows of the sheet asked for. Unasked, it passes over hidden sheets, and a "Read me" before the numbers. */
export function openChosenSheet(
  sheets: Sheet[],
  format: 'xls' | 'xlsx',
  settings: ReadSettings,
  account: ReadAccount,
): RowSource {
  const candidates =
    settings.sheet === undefined
      ? sheets.filter((sheet) => !sheet.hidden)
      : [findSheet(sheets, settings.sheet)];
  let chosen: OpenSheet | undefined;
  for (const sheet of candidates) {
    const opened = openSheet(sheet);
    const cells = opened.head.flatMap(filledCells);
    const isNumeric = 4 * cells.filter((cell) => isNumberInAnyStyle(String(cell))).length > cells.length;
    if (isNumeric || (!chosen && cells.length > 0)) chosen = opened;
    if (isNumeric) break;
  }
  if (!chosen)
    throw invalidFile(
      settings.sheet === undefined
        ? 'Every visible sheet is empty.'
        : `The sheet ${quote(settings.sheet)} is empty.`,
    );

  const { name, head, rest } = chosen;
  account.storage.push(`${format} sheet ${quote(name)}`);
  const others = sheets.map((sheet) => sheet.name).filter((other) => other !== name);
  if (others.length > 0) account.notes.push(`Other sheets, which --sheet reads: ${someQuoted(others)}.`);
  const width = max(head, filledLength) ?? 0;
  return {
    head: head.map(({ line, cells }) => ({
      line,
      cells: Array.from({ length: width }, (_, at) => cells[at] ?? ''),
    })),
    async forEach(visit) {
      for (const row of head) visit(row);
      for (const row of rest) visit(row);
    },
  };
}

interface OpenSheet {
  name: string;
  head: Row[];
  rest: Iterable<Row>;
}

function openSheet({ name, rows }: Sheet): OpenSheet {
  const rest = rows();
  const head: Row[] = [];
  // Leaving a for-of loop would close the generator.
  for (let next = rest.next(); !next.done; next = rest.next())
    if (head.push(next.value) >= rowsToSample(next.value.cells.length)) break;
  return { name, head, rest };
}

function findSheet(sheets: Sheet[], choice: string | number): Sheet {
  const named = sheets.find(
    ({ name }) => typeof choice === 'string' && name.toLowerCase() === choice.toLowerCase(),
  );
  const sheet = named ?? sheets[Number(choice) - 1];
  if (sheet) return sheet;
  const names = sheets.map(({ name }) => name);
  throw new RcbcError(
    'invalid-option',
    `There is no sheet ${quote(choice)}. The workbook has ${someQuoted(names, 20)}.`,
  );
}

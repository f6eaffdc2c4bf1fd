import { max } from 'd3-array';
import { quote, RcbcError } from '../../core/shared';
import type { ReadAccount } from '../account';
import { invalidFile } from '../limits';
import { someQuoted } from '../phrases';
import type { ReadSettings } from '../read-options';
import type { Archive } from '../stream/zip';
import { isNumberInAnyStyle } from '../table/numbers';
import {
  type Cell,
  filledCells,
  filledLength,
  isBlank,
  type Row,
  type RowSource,
  rowsToSample,
} from '../table/rows';
import { RichText, readWorkbook, type Sheet, type Workbook } from './workbook';
import { parseXmlInSteps } from './xml';

const millisecondsPerDay = 86_400_000;
const maxSheetColumns = 16_384;

/** The rows of the sheet asked for. Unasked, it passes over hidden sheets, and a "Read me" before the numbers. */
export function openSheetRows(
  archive: Archive,
  folder: string,
  settings: ReadSettings,
  account: ReadAccount,
): RowSource {
  const workbook = readWorkbook(archive, folder);
  const { sheets } = workbook;
  const candidates =
    settings.sheet === undefined
      ? sheets.filter((sheet) => !sheet.hidden)
      : [findSheet(sheets, settings.sheet)];
  let chosen: OpenSheet | undefined;
  for (const sheet of candidates) {
    const opened = openSheet(archive, workbook, sheet, settings.skip ?? 0);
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
  account.storage.push(`xlsx sheet ${quote(name)}`);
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

function openSheet(archive: Archive, workbook: Workbook, { name, path }: Sheet, skip: number): OpenSheet {
  const xml = archive.extract(path);
  if (!xml) throw invalidFile(`The workbook is damaged: the sheet ${quote(name)} is not in it.`);
  const rest = sheetRows(xml, workbook, skip);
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

/** The rows that hold anything. Empty rows and cells may be absent from the XML, so places come from references. */
function* sheetRows(xml: Uint8Array, workbook: Workbook, skip: number): Generator<Row> {
  const ready: Row[] = [];
  const inline = new RichText();
  let row: Row = { line: 0, cells: [] };
  let [column, value, formula] = [-1, '', ''];
  let cell: Record<string, string> = {};
  const steps = parseXmlInSteps(xml, {
    open(name, attributes) {
      if (name === 'c') {
        [cell, value, formula] = [attributes, '', ''];
        column = cell.r ? columnIndex(cell.r) : column + 1;
      } else if (name === 'row')
        [row, column] = [{ line: Number(attributes.r) || row.line + 1, cells: [] }, -1];
      else inline.open(name);
    },
    close(name, text) {
      if (name === 'v') value = text.trim();
      else if (name === 'f') formula = `=${text}`;
      else if (name === 'c')
        place(row, column, cell.t === 'inlineStr' ? inline.take() : readCell(value, formula, cell, workbook));
      else if (name !== 'row') inline.close(name, text);
      else if (row.line > skip && !isBlank(row)) ready.push(row);
    },
  });
  for (const _ of steps) yield* ready.splice(0);
}

function place(row: Row, column: number, cell: Cell): void {
  if (cell === '') return;
  if (column < 0 || column >= maxSheetColumns)
    throw invalidFile(`The workbook is damaged: row ${row.line} has a cell outside the sheet.`);
  while (row.cells.length < column) row.cells.push('');
  row.cells[column] = cell;
}

/** "C7" is 2. */
function columnIndex(reference: string): number {
  let index = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) index = index * 26 + (reference.charCodeAt(at) & 31);
  return index - 1;
}

function readCell(
  value: string,
  formula: string,
  { t: type, s: style }: Record<string, string>,
  workbook: Workbook,
): Cell {
  // A formula that was never calculated is a bad cell, not a missing one.
  if (value === '') return type === 'str' ? '' : formula;
  if (type === 's') return workbook.sharedStrings[Number(value)] ?? '#REF!';
  if (type === 'b') return value === '0' ? 'FALSE' : 'TRUE';
  const number = Number(value);
  if ((type !== undefined && type !== 'n') || !Number.isFinite(number)) return value;
  if (!workbook.dateStyles[Number(style ?? 0)]) return number;
  // Dates are stored as counts of days, which must not pass for measurements.
  const date = new Date(workbook.epoch + Math.round(number * millisecondsPerDay)).toJSON() ?? value;
  return date.replace(/(T00:00:00)?\.\d+Z$/, '').replace(number < 1 ? /^.*T/ : /T/, number < 1 ? '' : ' ');
}

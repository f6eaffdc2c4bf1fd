import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import { invalidFile } from '../limits';
import type { ReadSettings } from '../read-options';
import type { Archive } from '../stream/zip';
import { type Cell, isBlank, type Row, type RowSource, showDate } from '../table/rows';
import { fillMerged, type Merge } from './merged';
import { openChosenSheet } from './sheets';
import { RichText, readWorkbook, type Workbook } from './workbook';
import { parseXmlInSteps } from './xml';

const millisecondsPerDay = 86_400_000;
const maxSheetColumns = 16_384;
const closingBracket = '>'.charCodeAt(0);

export function openXlsx(
  archive: Archive,
  folder: string,
  settings: ReadSettings,
  account: ReadAccount,
): RowSource {
  const workbook = readWorkbook(archive, folder);
  const sheets = workbook.sheets.map(({ name, hidden, path }) => ({
    name,
    hidden,
    rows() {
      const xml = archive.extract(path);
      if (!xml) throw invalidFile(`The workbook is damaged: the sheet ${quote(name)} is not in it.`);
      return fillMerged(sheetRows(xml, workbook, settings.skip ?? 0), mergesIn(xml));
    },
  }));
  return openChosenSheet(sheets, 'xlsx', settings, account);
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

/** They are listed after the rows, which are read one by one, so they are sought from the end. */
function mergesIn(xml: Uint8Array): Merge[] {
  const isEndOfRows = (at: number) => String.fromCharCode(...xml.subarray(at - 9, at)) === 'sheetData';
  const end = xml.findLastIndex((byte, at) => byte === closingBracket && isEndOfRows(at));
  const listed = new TextDecoder()
    .decode(xml.subarray(end))
    .matchAll(/mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)/g);
  return Array.from(listed, ([, letters, top, bottom]) => ({
    column: columnIndex(letters),
    top: Number(top),
    bottom: Number(bottom),
  }));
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
  const date = showDate(new Date(workbook.epoch + Math.round(number * millisecondsPerDay))) || value;
  return number < 1 ? (date.split(' ')[1] ?? '00:00:00') : date;
}

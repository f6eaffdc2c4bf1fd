import type { PrepareSettings } from '../../io/prepare';
import type { ReadSettings } from '../../io/read-options';
import { choices, type Flags, flag, list, numeric, repeated, spelledAs } from './flag';

export interface AnnotationFiles {
  annotations?: string[];
  rowAnnotations?: string[];
  columnAnnotations?: string[];
}

export type InputValues = ReadSettings &
  PrepareSettings &
  AnnotationFiles & { longColumns?: string[]; layer?: string };

export const readFlags: Flags<ReadSettings> = {
  separator: flag(
    '--separator <character>',
    'tab, comma, semicolon, space or any character',
    spelledAs({ tab: '\t', '\\t': '\t', comma: ',', semicolon: ';', space: ' ' }),
  ),
  decimal: flag('--decimal <mark>', 'point or comma', spelledAs({ point: '.', comma: ',' })),
  encoding: flag('--encoding <name>', 'such as windows-1251, gbk or shift_jis'),
  skip: flag('--skip <lines>', 'pass over this many lines first', numeric),
  header: [flag('--header', 'the first row names the columns'), flag('--no-header', 'the first row is data')],
  rowNames: [
    flag('--row-names <column>', 'the column that names the rows, by header or number from 1'),
    flag('--no-row-names', 'no column names the rows'),
  ],
  exclude: flag('--exclude <columns>', 'columns that are not data, with commas between', choices),
  include: flag('--include <columns>', 'columns that are data, whatever they look like', choices),
  keepColumns: flag(
    '--keep-columns <choices>',
    'the only columns: names, patterns such as "LFQ *", ranges such as 3-10, or ANNOTATION=VALUE',
    choices,
  ),
  keepRows: flag('--keep-rows <choices>', 'the only rows: the same, or @FILE', choices),
  dropRows: flag('--drop-rows <choices>', 'rows to leave out: the same', choices),
  matrix: [
    flag('--matrix <name>', 'which of several matrices in the file: a layer, variable or path'),
    flag('--layer <name>', 'the same as --matrix'),
  ],
  missing: flag(
    '--missing <text>',
    'one more spelling of a missing value, such as -999 (repeatable)',
    repeated,
  ),
  sheet: flag('--sheet <name>', 'the sheet of a workbook, by name or number from 1'),
  long: [
    flag('--long', 'each line is one entry: row, column, value'),
    flag('--no-long', 'each line is one row'),
    flag('--long-columns <columns>', "a long table's row, column and value, with commas between", list),
  ],
  repeats: flag('--repeats <summary>', "combine a long table's unequal values for one entry", [
    'mean',
    'median',
    'sum',
  ]),
  absent: flag('--absent <meaning>', 'an entry that a long table or .mtx file does not list', [
    'missing',
    'zero',
  ]),
  maxCells: flag('--max-cells <count>', 'refuse a matrix with more entries (default: 536870912)', numeric),
};

export const prepareFlags: Flags<PrepareSettings> = {
  transpose: flag('--transpose', 'swap rows and columns'),
  minRowEntries: flag('--min-row-entries <count>', 'keep only rows with this many observed entries', numeric),
  minColumnEntries: flag('--min-column-entries <count>', 'the same for columns', numeric),
  log: flag('--log', 'take log2(1 + x)'),
  top: flag('--top <rows>', 'keep only the most variable rows', numeric),
  topBy: flag(
    '--top-by <measure>',
    'what --top ranks by; default: entries for ratings, dispersion for counts, and else variance',
    ['auto', 'variance', 'mad', 'dispersion', 'entries'],
  ),
  scale: flag('--scale <axis>', 'centre on the median and divide by the MAD', ['rows', 'columns']),
};

export const annotationFlags: Flags<AnnotationFiles> = {
  annotations: flag(
    '--annotations <file>',
    'a table of facts about rows or columns, joined by name (repeatable)',
    repeated,
  ),
  rowAnnotations: flag('--row-annotations <file>', 'the same, for rows only', repeated),
  columnAnnotations: flag('--column-annotations <file>', 'the same, for columns only', repeated),
};

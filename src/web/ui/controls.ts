// The settings that the page offers. Each is named after the command's flag, which error messages mention.
import type { PrepareSettings } from '../../io';
import type { FitSettings } from '../../io/dataset';
import type { ReadSettings } from '../../io/read-options';
import { type Control, numberOrText } from './settings-form';

type Controls<Settings> = Partial<Record<keyof Settings, Control>>;

const choice = (label: string, choices: Record<string, unknown>): Control => ({
  label,
  kind: 'choice',
  choices: Object.entries(choices),
});
const text = (label: string, hint: string, parse: (text: string) => unknown = numberOrText): Control => ({
  label,
  kind: 'text',
  hint,
  parse,
});
const words = (list: string) => list.split(',').map((word) => word.trim());
const columns = (list: string) => words(list).map(numberOrText);

export const readControls: Controls<ReadSettings> = {
  separator: choice('Separator', {
    Detect: undefined,
    Comma: ',',
    Tab: '\t',
    Semicolon: ';',
    Space: ' ',
    Bar: '|',
  }),
  decimal: choice('Decimal', { Detect: undefined, Point: '.', Comma: ',' }),
  header: choice('Header', { Detect: undefined, Yes: true, No: false }),
  rowNames: text('Row names', '2, id or none', (name) => name !== 'none' && numberOrText(name)),
  exclude: text('Exclude', 'columns', columns),
  include: text('Include', 'columns', columns),
  missing: text('Missing', '-, -999', words),
  skip: { label: 'Skip', kind: 'count', hint: 'lines', min: 0 },
  sheet: text('Sheet', 'first'),
  encoding: text('Encoding', 'detect', String),
  long: text('Long', 'yes or no', (list) => list === 'yes' || (list !== 'no' && columns(list))),
  absent: choice('Absent cells', { Default: undefined, Missing: 'missing', Zero: 'zero' }),
};

export const prepareControls: Controls<PrepareSettings> = {
  transpose: { label: 'Transpose', kind: 'tick' },
  log: { label: 'log₂(1 + x)', kind: 'tick' },
  top: { label: 'Keep top rows', kind: 'count', hint: 'all' },
  topBy: choice('Top by', { Variance: undefined, MAD: 'mad' }),
  scale: choice('Scale', { None: undefined, Rows: 'rows', Columns: 'columns' }),
};

export const fitControls: Controls<FitSettings> = {
  rowClusters: { label: 'Rows into', kind: 'count', hint: 'auto' },
  columnClusters: { label: 'Columns into', kind: 'count', hint: 'auto' },
  normalize: choice('Normalise', {
    Default: undefined,
    Auto: 'auto',
    None: 'none',
    Levels: 'levels',
    'Row levels': 'row-levels',
    'Column levels': 'column-levels',
    'Square roots': 'sqrt',
    Logs: 'log',
    'Scale rows': 'scale-rows',
    'Scale columns': 'scale-columns',
  }),
  lambda: text('λ, fusion', 'auto, cv or 2.5'),
  tau: text('τ, Huber bend', 'auto or 1.5'),
  axes: choice('Cluster', { Both: undefined, Rows: 'rows', Columns: 'columns' }),
  preset: choice('Method', { Default: undefined, Paper: 'paper' }),
  backend: choice('Backend', { Auto: undefined, CPU: 'cpu', GPU: 'gpu' }),
  seed: { label: 'Seed', kind: 'count', hint: '0', min: 0 },
};

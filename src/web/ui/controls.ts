// The settings that the page offers.
import type { PrepareSettings } from '../../io';
import { isRegularExpression } from '../../io/choices';
import type { FitSettings } from '../../io/dataset';
import type { ReadSettings } from '../../io/read-options';
import type { HeatmapOptions } from '../../plot';
import { parseColorPairs, splitList } from '../../plot/format';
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
const choices = (list: string) => (isRegularExpression(list) ? [list] : splitList(list));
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
  keepColumns: text('Only columns', 'LFQ *, kind=B', choices),
  keepRows: text('Only rows', 'a list', choices),
  dropRows: text('Drop rows', 'MT-*', choices),
  matrix: text('Matrix', 'a layer', String),
  // A comma between digits may be a decimal one, which only the table can tell.
  missing: text('Missing', '-, -999', (list) => list.split(/;|(?<!\d),|,(?!\d)/).map((word) => word.trim())),
  skip: { label: 'Skip', kind: 'count', hint: 'lines', min: 0 },
  sheet: text('Sheet', 'first'),
  encoding: text('Encoding', 'detect', String),
  long: text(
    'Long',
    'yes or no',
    (list) => list === 'yes' || (!['no', 'none'].includes(list) && columns(list)),
  ),
  repeats: choice('Repeated entries', {
    'Must agree': undefined,
    Mean: 'mean',
    Median: 'median',
    Sum: 'sum',
  }),
  absent: choice('Absent entries', { Default: undefined, Missing: 'missing', Zero: 'zero' }),
};

export const prepareControls: Controls<PrepareSettings> = {
  transpose: { label: 'Transpose', kind: 'tick' },
  minRowEntries: { label: 'Least row entries', kind: 'count', hint: 'any' },
  minColumnEntries: { label: 'Least column entries', kind: 'count', hint: 'any' },
  log: { label: 'log₂(1 + x)', kind: 'tick' },
  top: { label: 'Keep top rows', kind: 'count', hint: 'all' },
  topBy: choice('Top by', {
    Auto: undefined,
    Variance: 'variance',
    MAD: 'mad',
    Dispersion: 'dispersion',
    Entries: 'entries',
  }),
  scale: choice('Scale', { None: undefined, Rows: 'rows', Columns: 'columns' }),
};

/** `batch` is the name of an annotation, unless a saved result has only each sample's. */
export type FitChoices = Omit<FitSettings, 'batch'> & { batch?: string | FitSettings['batch'] };

export const fitControls: Controls<FitChoices> = {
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
    Correlations: 'correlations',
    'Changes from 0': 'changes',
  }),
  missingMeans: choice('Missing means', { Default: undefined, Auto: 'auto', Low: 'low', Random: 'random' }),
  keepDepths: choice('Depths', { Default: undefined, Keep: true, Remove: false }),
  batch: choice('Batch', { None: undefined }),
  lambda: text('λ, fusion', 'auto, cv or 2.5'),
  lambdas: text('λ to try', 'with cv: 1, 2, 4', (list) => splitList(list).map(Number)),
  tau: text('τ, Huber bend', 'auto or 1.5'),
  axes: choice('Cluster', { Both: undefined, Rows: 'rows', Columns: 'columns' }),
  samples: choice('Samples', { Detect: undefined, Rows: 'rows', Columns: 'columns' }),
  preset: choice('Method', { Default: undefined, Paper: 'paper' }),
  backend: choice('Backend', { Auto: undefined, CPU: 'cpu', GPU: 'gpu' }),
  method: choice('Solver', { Default: undefined, Joint: 'joint', Dykstra: 'dykstra' }),
  validation: choice('Validation', { Default: undefined, Robust: 'robust', Paper: 'paper' }),
  tolerance: text('Tolerance', '0.0001'),
  maxIterations: { label: 'Most iterations', kind: 'count', hint: '5000' },
  seed: { label: 'Seed', kind: 'count', hint: '0', min: 0 },
  returnWeights: { label: 'Edges to download', kind: 'tick' },
};

const labels = (list: string) => (list === 'markers' || list === 'none' ? list : splitList(list));
const tracks = (list: string) => (list === 'none' ? list : splitList(list));

export const figureControls: Controls<HeatmapOptions> = {
  title: text('Title', "the file's name", String),
  subtitle: text('Subtitle', 'text or none', (given) => given !== 'none' && given),
  panels: choice('Panels', { Both: undefined, 'Data alone': 'data', 'Fit alone': 'fit' }),
  trees: choice('Trees', { Shown: undefined, Hidden: false }),
  headings: choice('Headings', { Shown: undefined, Hidden: false }),
  legendTitle: text('Legend title', 'Value', String),
  labelRows: text('Label rows', 'a list or none', labels),
  labelColumns: text('Label columns', 'a list or none', labels),
  rowNamesFrom: text('Name rows by', 'an annotation', String),
  columnNamesFrom: text('Name columns by', 'an annotation', String),
  rowTracks: text('Row tracks', 'a list or none', tracks),
  columnTracks: text('Column tracks', 'a list or none', tracks),
  layerTracks: { label: 'Layer tracks', kind: 'count', hint: '8', min: 0 },
  orderRowsBy: text('Order rows by', 'annotations, file, clusters', splitList),
  orderColumnsBy: text('Order columns by', 'annotations, file, clusters', splitList),
  splitRowsBy: text('Split rows by', 'an annotation', String),
  splitColumnsBy: text('Split columns by', 'an annotation', String),
  colorMap: text('Colour map', 'viridis, RdBu_r', String),
  colorRange: text('Colour range', '-2, 2', (list) => splitList(list).map(Number)),
  annotationColors: text('Track colours', 'Tumour=red', (list) => parseColorPairs(list) ?? list),
  width: text('Width', '85mm, 7in, 900'),
  height: text('Height', 'auto'),
  fontSize: text('Font size', 'points'),
  dpi: text('DPI', '300'),
  confidence: { label: 'Confidence track', kind: 'tick' },
};

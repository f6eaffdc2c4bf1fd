import { InvalidArgumentError } from 'commander';
import type { HeatmapOptions } from '../../plot';
import { parseColorPairs } from '../../plot/format';
import { choices, type Flags, flag, numbers, numeric } from './flag';

export interface Printing {
  json?: boolean;
  quiet?: boolean;
}

export const printFlags: Flags<Printing> = {
  json: flag('--json', 'print the summary as JSON'),
  quiet: flag('-q, --quiet', 'print no summary, warnings or progress'),
};

const length = (text: string): number | string => (/[a-z]$/i.test(text) ? text : numeric(text));

/** A list of names, or one of some words. */
const namesOr =
  (...words: string[]) =>
  (text: string, earlier?: string | string[]): string | string[] =>
    words.includes(text) ? text : choices(text, Array.isArray(earlier) ? earlier : []);

const labels = namesOr('markers', 'none');

function pairs(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const given = parseColorPairs(text);
  if (!given) throw new InvalidArgumentError('Give pairs such as Tumour=firebrick,Normal=#888888.');
  return { ...earlier, ...given };
}

export const figureFlags: Flags<HeatmapOptions> = {
  title: flag('--title <text>', "default: the input's name"),
  fit: flag('--fit <kind>', 'what is drawn beside the data; default: blocks', ['blocks', 'fitted']),
  values: flag('--values <kind>', 'what is drawn after normalising; default: normalized', [
    'normalized',
    'original',
  ]),
  colorRange: flag(
    '--color-range <low,high>',
    'the ends of the colour scale; default: the bulk of the data',
    numbers,
  ),
  colorMap: flag('--color-map <map>', 'such as viridis, RdBu_r or navy,white,firebrick'),
  annotationColors: flag(
    '--annotation-colors <key=colour,...>',
    'for a category, annotation:category or an annotation of numbers (repeatable)',
    pairs,
  ),
  legendTitle: flag('--legend-title <text>', 'of the colour bar; default: Value'),
  labelRows: flag(
    '--label-rows <names>',
    'names with commas between, @FILE, markers or none; default: all or markers',
    labels,
  ),
  labelColumns: flag('--label-columns <names>', 'the same for columns', labels),
  rowNamesFrom: flag('--row-names-from <annotation>', 'name the rows by an annotation, such as symbols'),
  columnNamesFrom: flag('--column-names-from <annotation>', 'the same for columns'),
  rowTracks: flag(
    '--row-tracks <annotations>',
    'those that get a track, in order, or none; default: up to 8',
    namesOr('none'),
  ),
  columnTracks: flag('--column-tracks <annotations>', 'the same for columns', namesOr('none')),
  orderRowsBy: flag(
    '--order-rows-by <annotations>',
    'sort the rows by these, by file or by clusters; default: times and doses in order, else clusters',
    choices,
  ),
  orderColumnsBy: flag('--order-columns-by <annotations>', 'the same for columns', choices),
  splitRowsBy: flag(
    '--split-rows-by <annotation>',
    'draw a part for each of its values, in the order of the tree',
  ),
  splitColumnsBy: flag('--split-columns-by <annotation>', 'the same for columns'),
  barelySeen: flag('--barely-seen', 'also draw the features that are too faint to have a say'),
  toScale: flag('--to-scale', 'do not compress the flat and the barely seen clusters'),
  panels: flag('--panels <which>', 'default: both', ['both', 'data', 'fit']),
  trees: [flag('--trees', 'draw the merge trees (default)'), flag('--no-trees', 'leave them out')],
  headings: [flag('--headings', 'head each panel (default)'), flag('--no-headings', 'leave them out')],
  subtitle: [
    flag('--subtitle <text>', 'default: the facts of the fit'),
    flag('--no-subtitle', 'leave it out'),
  ],
  confidence: flag('--confidence', 'add a track of how sure each label is'),
  outliers: flag('--outliers', 'mark outlying values, and items that fit no cluster'),
  layerTracks: flag('--layer-tracks <count>', 'how many layers get a track; default: 8', numeric),
  highlightLayer: flag('--highlight-layer <number>', "light up this layer's rows and columns", numeric),
  width: flag('--width <size>', 'pixels, or a length such as 85mm or 3.3in', length),
  height: flag('--height <size>', 'the same', length),
  fontSize: flag('--font-size <points>', 'default: about 8, and 7 with a size in mm or in', numeric),
  dpi: flag('--dpi <number>', 'default: 192, and 300 with a size in mm or in', numeric),
};

export const fileFlags = {
  force: flag('--force', 'also replace files that rcbc did not write'),
  figures: flag('--no-figures', 'write only the tables, the trees and result.json'),
  matrices: [
    flag('--matrices', 'write every matrix as plain text, however large'),
    flag('--no-matrices', 'write no table as large as the matrix, however small'),
  ],
  rawNames: flag('--raw-names', 'for scripts: put no apostrophe before a name such as +Dox'),
};

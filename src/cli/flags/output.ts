import type { HeatmapOptions } from '../../plot';
import { type Flags, flag, numbers, numeric } from './flag';

export interface Printing {
  json?: boolean;
  quiet?: boolean;
}

export const printFlags: Flags<Printing> = {
  json: flag('--json', 'print the summary as JSON'),
  quiet: flag('-q, --quiet', 'print no summary, warnings or progress'),
};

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
  width: flag('--width <pixels>', 'of the SVG; the PNG has twice as many', numeric),
  height: flag('--height <pixels>', 'of the SVG', numeric),
};

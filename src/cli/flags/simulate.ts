import type { SimulateOptions } from '../../simulate';
import { type Flags, flag, numbers, numeric } from './flag';

const countOrSizes = (text: string) => (text.includes(',') ? numbers(text) : numeric(text));

export const simulateFlags: Flags<SimulateOptions> = {
  model: flag('--model <kind>', 'default: checkerboard', [
    'checkerboard',
    'levels',
    'units',
    'counts',
    'words',
  ]),
  rows: flag('--rows <count>', 'default: 100, and more for counts and words', numeric),
  columns: flag('--columns <count>', 'default: 100, or as suits counts and words', numeric),
  rowClusters: flag(
    '--row-clusters <count>',
    'equal clusters (default: 4), or relative sizes such as 6,3,1',
    countOrSizes,
  ),
  columnClusters: flag('--column-clusters <count>', 'the same for columns', countOrSizes),
  noise: flag('--noise <kind>', 'heavy-tailed noise; default: cauchy', [
    'cauchy',
    'lognormal',
    't',
    'pareto',
    'sgt',
    'none',
  ]),
  sigma: flag('--sigma <value>', 'standard deviation of the Gaussian noise; default: 2', numeric),
  batches: flag(
    '--batches <count>',
    'batches of columns, each with its own level in every row; default: 1',
    numeric,
  ),
  missing: flag('--missing <share>', 'share of entries left missing; default: 0', numeric),
  shuffle: flag('--no-shuffle', 'keep each cluster together'),
  seed: flag('--seed <number>', 'default: 0', numeric),
};

import { type CutOptions, NORMALIZE_CHOICES, type PathOptions } from '../../core/shared';
import type { FitSettings } from '../../io/dataset';
import { type Flags, flag, numberOr, numbers, numeric } from './flag';

export interface EdgeFiles {
  rowEdges?: string;
  columnEdges?: string;
}

/** These come from the input, by way of its annotations and its whole table. */
type OfInput = 'batch' | 'baseline';

export const fitFlags: Flags<Omit<FitSettings, OfInput>> = {
  rowClusters: flag('--row-clusters <count>', 'default: chosen from the data', numeric),
  columnClusters: flag('--column-clusters <count>', 'default: chosen from the data', numeric),
  normalize: flag(
    '--normalize <transform>',
    'what to remove first; default: auto, unless the values are prepared or the problem is set',
    NORMALIZE_CHOICES,
  ),
  missingMeans: flag(
    '--missing-means <cause>',
    'whether missing entries were too low to be seen; default: auto with --normalize auto, else random',
    ['auto', 'low', 'random'],
  ),
  keepDepths: [
    flag(
      '--keep-depths',
      "leave the samples' depths and levels in the values, as a change that the features share",
    ),
    flag('--no-keep-depths', 'remove them, even where they follow the pattern'),
  ],
  axes: flag('--axes <axes>', 'what to cluster; default: both', ['both', 'rows', 'columns']),
  samples: flag(
    '--samples <axis>',
    'the axis that holds the samples; default: as the input says, or inferred',
    ['rows', 'columns'],
  ),
  lambda: flag(
    '--lambda <value>',
    'strength of fusion: auto (default), cv or a number',
    numberOr('auto', 'cv'),
  ),
  tau: flag(
    '--tau <value>',
    'Huber threshold: auto (default), tuning-free, a number, or inf for squared loss',
    numberOr('auto', 'tuning-free'),
  ),
  preset: flag('--preset <name>', 'the published method throughout', ['paper']),
  method: flag('--method <name>', 'the solver; default: joint', ['joint', 'dykstra']),
  refine: [
    flag('--refine', 'choose the clusters, then reweight the graph for them (default)'),
    flag('--no-refine', 'take the fused groups of one problem as they are'),
  ],
  weights: flag('--weights <kind>', 'the graph; default: auto', ['auto', 'paper']),
  returnWeights: flag(
    '--return-weights',
    'also write the graph that was solved on, as --row-edges and --column-edges read it',
  ),
  rowNeighbors: flag('--row-neighbors <count>', 'neighbours of each row in the graph', numeric),
  columnNeighbors: flag('--column-neighbors <count>', 'neighbours of each column in the graph', numeric),
  xi: flag('--xi <value>', 'with --weights paper: how fast weights decay', numeric),
  delta: flag('--delta <value>', 'with --weights paper: where differences are truncated', numeric),
  lambdas: flag(
    '--lambdas <values>',
    'with --lambda cv: those to choose among, with commas between',
    numbers,
  ),
  folds: flag('--folds <count>', 'with --lambda cv; default: 10', numeric),
  validation: flag('--validation <kind>', 'with --lambda cv; default: robust', ['robust', 'paper']),
  backend: flag('--backend <name>', 'default: auto', ['auto', 'gpu', 'cpu']),
  threads: flag('--threads <count>', 'the most CPU threads; default: every core', numeric),
  tolerance: flag(
    '--tolerance <value>',
    'how exact a solve must be: the most that its objective may be above the minimum, as a share',
    numeric,
  ),
  maxIterations: flag('--max-iterations <count>', 'the most iterations of one solve', numeric),
  seed: flag('--seed <number>', 'seeds every random choice; default: 0', numeric),
};

const { lambda, lambdas, folds, validation, returnWeights, ...problemFlags } = fitFlags;

export type PathSettings = Omit<PathOptions, 'device' | 'signal' | 'onProgress' | OfInput>;

export const pathFlags: Flags<PathSettings> = {
  lambdas: flag(
    '--lambdas <values>',
    'with commas between; default: a grid from little fusion to all',
    numbers,
  ),
  ...problemFlags,
};

export interface BatchName {
  batch?: string;
}

export const batchFlags: Flags<BatchName> = {
  batch: flag(
    '--batch <annotation>',
    "remove each feature's level in each batch of samples that this annotation names",
  ),
};

export interface LayerSearch {
  layers?: boolean;
}

export const layerFlags: Flags<LayerSearch> = {
  layers: flag('--layers', 'also look for layers: biclusters that may overlap'),
};

export const edgeFlags: Flags<EdgeFiles> = {
  rowEdges: flag('--row-edges <file>', 'your own graph of rows: from, to and weight on each line').conflicts(
    'weights',
  ),
  columnEdges: flag('--column-edges <file>', 'your own graph of columns').conflicts('weights'),
};

export const cutFlags: Flags<CutOptions> = {
  rowClusters: flag('--row-clusters <count>', 'cut the row tree into this many clusters', numeric),
  columnClusters: flag('--column-clusters <count>', 'cut the column tree into this many clusters', numeric),
  lambda: flag('--lambda <value>', 'cut the trees at this λ, without solving there', numeric),
};

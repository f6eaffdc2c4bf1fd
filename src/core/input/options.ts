// Checks the caller's options and fills in the defaults.
import { isObject, quote } from '../base/errors';
import {
  checkOptions,
  either,
  notNegative,
  numberThat,
  oneOf,
  type Rule,
  refuseOption,
  whole,
  wholeFrom,
  yesOrNo,
} from '../base/option-rules';
import type { Baseline, BiclusterOptions } from '../base/types';

export const NORMALIZE_CHOICES = [
  'auto',
  'none',
  'levels',
  'row-levels',
  'column-levels',
  'sqrt',
  'log',
  'scale-rows',
  'scale-columns',
  'correlations',
  'changes',
] satisfies BiclusterOptions['normalize'][];

const DEFAULTS = {
  lambda: 'auto',
  tau: 'auto',
  weights: 'auto',
  method: 'joint',
  axes: 'both',
  refine: true,
  xi: 0.001,
  folds: 10,
  validation: 'robust',
  backend: 'auto',
  tolerance: 1e-4,
  maxIterations: 5000,
  seed: 0,
} satisfies BiclusterOptions;

const PAPER = {
  lambda: 'cv',
  tau: 'tuning-free',
  weights: 'paper',
  method: 'dykstra',
  validation: 'paper',
  refine: false,
} satisfies BiclusterOptions;

export type Settings = BiclusterOptions & Required<Pick<BiclusterOptions, keyof typeof DEFAULTS>>;

const objectThat = (isValid: (value: object) => boolean, expected: string): Rule => [
  (value) => isObject(value) && isValid(value),
  expected,
];
const positive = numberThat((value) => value > 0, 'a positive number');

function isBaseline({ axis, kind, values }: Partial<Baseline>): boolean {
  return (
    (axis === 'rows' || axis === 'columns') &&
    (kind === 'depths' || kind === 'levels') &&
    Array.isArray(values) &&
    values.every((value) => Number.isFinite(value) && (kind === 'levels' || value >= 0))
  );
}

export const RULES: Record<keyof BiclusterOptions, Rule> = {
  lambda: either(oneOf('auto', 'cv'), notNegative),
  lambdas: [(value) => Array.isArray(value) && value.length > 0, 'an array of at least one number'],
  tau: either(oneOf('auto', 'tuning-free'), positive),
  weights: either(
    oneOf('auto', 'paper'),
    objectThat((value) => !Array.isArray(value), '{ rowEdges, columnEdges }'),
  ),
  returnWeights: yesOrNo,
  normalize: oneOf(...NORMALIZE_CHOICES),
  missingMeans: oneOf('auto', 'low', 'random'),
  keepDepths: yesOrNo,
  baseline: objectThat(
    isBaseline,
    "{ axis, kind: 'depths' or 'levels', values }, with finite values and no depth below 0",
  ),
  batch: [
    (value) =>
      Array.isArray(value) && value.every((name) => typeof name === 'string' || Number.isFinite(name)),
    'an array with a name or a number for each sample',
  ],
  method: oneOf('joint', 'dykstra'),
  preset: oneOf('paper'),
  axes: oneOf('both', 'rows', 'columns'),
  samples: oneOf('rows', 'columns'),
  rowClusters: wholeFrom(1),
  columnClusters: wholeFrom(1),
  refine: yesOrNo,
  rowNeighbors: wholeFrom(1),
  columnNeighbors: wholeFrom(1),
  xi: notNegative,
  delta: positive,
  folds: wholeFrom(2),
  validation: oneOf('robust', 'paper'),
  backend: oneOf('auto', 'gpu', 'cpu'),
  device: objectThat((value) => 'createComputePipeline' in value, 'a GPUDevice'),
  threads: wholeFrom(1),
  tolerance: numberThat((value) => Number.isFinite(value) && value > 0, 'a finite positive number'),
  maxIterations: wholeFrom(1),
  seed: whole,
  signal: objectThat((value) => 'throwIfAborted' in value, 'an AbortSignal'),
  onProgress: [(value) => typeof value === 'function', 'a function'],
};

/** An option that would be ignored is refused, since its caller expects it to act. */
function refuseIdle(given: BiclusterOptions, settings: Settings): void {
  const { weights, lambda, axes, backend } = settings;
  const needs: [names: (keyof BiclusterOptions)[], met: boolean, condition: string][] = [
    [['xi', 'delta'], weights === 'paper', "weights 'paper'"],
    [['rowNeighbors', 'columnNeighbors'], typeof weights === 'string', "weights 'auto' or 'paper'"],
    [['folds', 'validation', 'lambdas'], lambda === 'cv', "lambda 'cv'"],
    [['rowClusters', 'rowNeighbors'], axes !== 'columns', "axes 'both' or 'rows'"],
    [['columnClusters', 'columnNeighbors'], axes !== 'rows', "axes 'both' or 'columns'"],
    [['device'], backend !== 'cpu', "backend 'auto' or 'gpu'"],
  ];
  for (const [names, met, condition] of needs) {
    const name = names.find((candidate) => candidate in given);
    if (name && !met)
      refuseOption(`Option ${name} is ${quote(given[name])}, but it applies only with ${condition}.`);
  }
}

/** Rising, each once. */
export function toLambdas(list: readonly number[]): number[] {
  const [isValid, expected] = notNegative;
  const bad = list.findIndex((value) => !isValid(value));
  if (bad >= 0)
    refuseOption(`Option lambdas has ${quote(list[bad])} at index ${bad}, but each must be ${expected}.`);
  return [...new Set(list)].sort((a, b) => a - b);
}

export function toSettings(options: BiclusterOptions): Settings {
  const given = checkOptions(options, RULES);
  const settings = { ...DEFAULTS, ...(given.preset === 'paper' ? PAPER : {}), ...given };
  refuseIdle(given, settings);
  return given.lambdas ? { ...settings, lambdas: toLambdas(given.lambdas) } : settings;
}

// Checks the caller's options and fills in the defaults.
import { quote, RcbcError } from '../errors';
import type { BiclusterOptions } from '../types';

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

export type Rule = [wanted: string, test: (value: unknown) => boolean];

const number = (wanted: string, test: (value: number) => boolean): Rule => [
  wanted,
  (value) => typeof value === 'number' && test(value),
];
const words = (...choices: string[]): Rule[] =>
  choices.map((word) => [`'${word}'`, (value) => value === word]);
const object = (wanted: string, test: (value: object) => boolean): Rule => [
  wanted,
  (value) => typeof value === 'object' && value !== null && test(value),
];
export const wholeNumber = (least: number): Rule =>
  number(`a whole number of at least ${least}`, (value) => Number.isInteger(value) && value >= least);
export const NOT_NEGATIVE = number(
  'a finite number that is not negative',
  (value) => Number.isFinite(value) && value >= 0,
);
const POSITIVE = number('a positive number', (value) => value > 0);

const RULES: Record<keyof BiclusterOptions, Rule[]> = {
  lambda: [...words('auto', 'cv'), NOT_NEGATIVE],
  tau: [...words('auto', 'tuning-free'), POSITIVE],
  weights: [...words('auto', 'paper'), object('{ rowEdges, columnEdges }', (value) => !Array.isArray(value))],
  method: words('joint', 'dykstra'),
  preset: words('paper'),
  axes: words('both', 'rows', 'columns'),
  rowClusters: [wholeNumber(1)],
  columnClusters: [wholeNumber(1)],
  refine: [['true or false', (value) => typeof value === 'boolean']],
  rowNeighbors: [wholeNumber(1)],
  columnNeighbors: [wholeNumber(1)],
  xi: [NOT_NEGATIVE],
  delta: [POSITIVE],
  folds: [wholeNumber(2)],
  validation: words('robust', 'paper'),
  backend: words('auto', 'gpu', 'cpu'),
  device: [object('a GPUDevice', (value) => 'createComputePipeline' in value)],
  threads: [wholeNumber(1)],
  tolerance: [number('a finite positive number', (value) => Number.isFinite(value) && value > 0)],
  maxIterations: [wholeNumber(1)],
  seed: [number('a whole number', Number.isSafeInteger)],
  signal: [object('an AbortSignal', (value) => 'throwIfAborted' in value)],
  onProgress: [['a function', (value) => typeof value === 'function']],
};

export function refuseOption(message: string): never {
  throw new RcbcError('invalid-option', message);
}

/** The options that are set, each having passed one of its rules. */
export function checkOptions<Options extends object>(
  options: Options,
  rules: Record<keyof Options, Rule[]>,
): Options {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    refuseOption(`The options are ${quote(options)}, but must be an object.`);
  }
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!Object.hasOwn(rules, name)) {
      refuseOption(`Unknown option ${quote(name)}. The options are ${Object.keys(rules).join(', ')}.`);
    }
    const allowed = rules[name as keyof Options];
    if (!allowed.some(([, test]) => test(value))) {
      refuseOption(
        `Option ${name} is ${quote(value)}, but must be ${allowed.map(([wanted]) => wanted).join(' or ')}.`,
      );
    }
  }
  return Object.fromEntries(given) as Options;
}

/** An option that would be ignored is refused, since its caller expects it to act. */
function refuseIdle(given: BiclusterOptions, settings: Settings): void {
  const { weights, lambda, axes, backend } = settings;
  const needs: [names: (keyof BiclusterOptions)[], met: boolean, condition: string][] = [
    [['xi', 'delta'], weights === 'paper', "weights 'paper'"],
    [['rowNeighbors', 'columnNeighbors'], typeof weights === 'string', "weights 'auto' or 'paper'"],
    [['folds', 'validation'], lambda === 'cv', "lambda 'cv'"],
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

export function toSettings(options: BiclusterOptions): Settings {
  const given = checkOptions(options, RULES);
  const settings = { ...DEFAULTS, ...(given.preset === 'paper' ? PAPER : {}), ...given };
  refuseIdle(given, settings);
  return settings;
}

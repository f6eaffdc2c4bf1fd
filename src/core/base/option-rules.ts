// How every entry point checks its options. A refusal starts "Option name", which the command turns into a flag.
import { isObject, quote, RcbcError } from './errors';

/** A test of an option's value, and the words that finish "must be". */
export type Rule = readonly [isValid: (value: unknown) => boolean, expected: string];

export const either = (...rules: Rule[]): Rule => [
  (value) => rules.some(([isValid]) => isValid(value)),
  rules.map(([, expected]) => expected).join(' or '),
];

export const oneOf = (...choices: string[]): Rule =>
  either(...choices.map((choice): Rule => [(value) => value === choice, `'${choice}'`]));

export const numberThat = (isValid: (value: number) => boolean, expected: string): Rule => [
  (value) => typeof value === 'number' && isValid(value),
  expected,
];

export const wholeFrom = (least: number): Rule =>
  numberThat((value) => Number.isSafeInteger(value) && value >= least, `a whole number of at least ${least}`);

export const whole = numberThat(Number.isSafeInteger, 'a whole number');

export const notNegative = numberThat(
  (value) => Number.isFinite(value) && value >= 0,
  'a finite number that is not negative',
);

export const yesOrNo: Rule = [(value) => typeof value === 'boolean', 'true or false'];

export function refuseOption(message: string): never {
  throw new RcbcError('invalid-option', message);
}

/** Refuses unknown options and bad values, and returns the options that are not `undefined`. */
export function checkOptions<Options extends object>(
  options: Options,
  rules: Record<keyof Options, Rule>,
): Options {
  if (!isObject(options) || Array.isArray(options)) {
    refuseOption(`The options are ${quote(options)}, but must be an object.`);
  }
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!Object.hasOwn(rules, name)) {
      refuseOption(`Unknown option ${quote(name)}. The options are ${Object.keys(rules).join(', ')}.`);
    }
    const [isValid, expected] = rules[name as keyof Options];
    if (!isValid(value)) refuseOption(`Option ${name} is ${quote(value)}, but must be ${expected}.`);
  }
  return Object.fromEntries(given) as Options;
}

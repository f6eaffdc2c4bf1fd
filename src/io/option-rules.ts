import { quote, RcbcError } from '../errors';

/** A test of an option's value, and the words that finish "must be". */
export type Rule = readonly [isValid: (value: unknown) => boolean, expected: string];

export const yesOrNo: Rule = [(value) => typeof value === 'boolean', 'true or false'];

export const oneOf = (...choices: string[]): Rule => [
  (value) => choices.includes(value as string),
  `one of ${choices.map(quote).join(', ')}`,
];

export const wholeFrom = (least: number): Rule => [
  (value) => Number.isSafeInteger(value) && (value as number) >= least,
  `a whole number from ${least}`,
];

/** Refuses unknown options and bad values. An option that is `undefined` counts as not given. */
export function checkOptions<Options extends object>(
  options: Options,
  rules: Record<keyof Options, Rule>,
): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(rules, name)) throw new RcbcError('invalid-option', `Unknown option ${quote(name)}.`);
    const [isValid, expected] = rules[name as keyof Options];
    if (!isValid(value))
      throw new RcbcError('invalid-option', `${name} must be ${expected}, not ${quote(value)}.`);
  }
}

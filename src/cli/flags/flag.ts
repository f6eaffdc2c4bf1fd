import { existsSync, readFileSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { isRegularExpression } from '../../io/choices';

/** A flag for each option, under the option's name. The compiler thus sees to it that none lacks one. */
export type Flags<Options> = Record<keyof Options, Option | Option[]>;

export function flag<Value>(
  syntax: string,
  description: string,
  parse?: string[] | ((text: string, earlier: Value | undefined) => Value),
): Option {
  const option = new Option(syntax, description);
  return Array.isArray(parse)
    ? option.choices(parse)
    : parse
      ? option.argParser<Value | undefined>(parse)
      : option;
}

export function addFlags(command: Command, heading: string, flags: Record<string, Option | Option[]>): void {
  for (const option of Object.values(flags).flat()) command.addOption(option.helpGroup(`${heading}:`));
}

/** The values of these flags, without those that were not given. */
export function valuesOf<Options>(flags: Flags<Options>, values: NoInfer<Options>): Options {
  const given = (Object.keys(flags) as (keyof Options)[]).filter((name) => values[name] !== undefined);
  return Object.fromEntries(given.map((name) => [name, values[name]])) as Options;
}

/** Only reads the number. Its range is for the library to judge. */
function number(text: string, wanted = 'a number'): number {
  const value = /^inf(inity)?$/i.test(text) ? Number.POSITIVE_INFINITY : Number(text);
  if (text.trim() === '' || Number.isNaN(value)) throw new InvalidArgumentError(`Give ${wanted}.`);
  return value;
}

export const numeric = (text: string): number => number(text);

export const numberOr =
  (...words: string[]) =>
  (text: string) =>
    words.includes(text) ? text : number(text, `${words.join(', ')} or a number`);

export const numbers = (text: string): number[] =>
  text.split(',').map((part) => number(part, 'numbers with commas between'));

/** For a flag that may be given several times. */
export const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];

export const list = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(',').map((item) => item.trim()),
];

/** Names with commas between, one /pattern/, or @FILE with a name on each line. */
export function choices(text: string, earlier: string[] = []): string[] {
  if (isRegularExpression(text)) return [...earlier, text];
  if (!(text.startsWith('@') && existsSync(text.slice(1)))) return list(text, earlier);
  const lines = readFileSync(text.slice(1), 'utf8').split(/[\r\n]+/);
  return [...earlier, ...lines.map((line) => line.trim()).filter(Boolean)];
}

/** Lets words stand for characters that are awkward in a shell. */
export const spelledAs =
  (words: Record<string, string>) =>
  (text: string): string =>
    Object.hasOwn(words, text) ? words[text] : text;

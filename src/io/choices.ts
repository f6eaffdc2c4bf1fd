// Rows or columns as a user picks them.
import { range } from 'd3-array';
import { quote, refuseOption } from '../core/shared';
import type { Annotation } from './dataset';
import { spelling } from './labels';

/**
 * A name, a place from 1, a range of places such as `'3-10'` or `'3-'`, a pattern such as `'LFQ *'` or `'/^MT-/i'`, or
 * an annotation's value such as `'Reverse=+'`.
 */
export type Choice = string | number;

/** Python, R, HDF5 and loom each spell these their own way. */
const TRUTHS = new Map([
  ['true', '/^(true|1)$/i'],
  ['false', '/^(false|0)$/i'],
]);

const REGULAR_EXPRESSION = /^\/(.+)\/(i?)$/;

/** One may hold commas, so it is not split as a list is. */
export const isRegularExpression = (text: string): boolean => REGULAR_EXPRESSION.test(text);

function toPattern(text: string): RegExp | undefined {
  const [, source, flags] = REGULAR_EXPRESSION.exec(text) ?? [];
  try {
    if (source) return new RegExp(source, flags);
  } catch (error) {
    refuseOption(`The pattern ${quote(text)} is not valid: ${(error as Error).message}.`);
  }
  const escaped = text.replace(/[.+^${}()|[\]\\]/g, '\\$&');
  return /[*?]/.test(text)
    ? new RegExp(`^${escaped.replace(/\*+/g, '.*').replaceAll('?', '.')}$`, 's')
    : undefined;
}

function matching(texts: readonly string[], choice: string): number[] {
  const exact = range(texts.length).filter((at) => spelling(texts[at]) === spelling(choice));
  const pattern = exact.length === 0 ? toPattern(choice) : undefined;
  return pattern ? range(texts.length).filter((at) => pattern.test(texts[at])) : exact;
}

/** Rising places as a user would give them: `3,7-9`. One that is also a name is given as a range, which no name hides. */
export function spellPlaces(places: readonly number[], names: readonly string[] = []): string {
  const runs: [first: number, last: number][] = [];
  for (const place of places) {
    const run = runs.at(-1);
    if (run?.[1] === place) run[1]++;
    else runs.push([place + 1, place + 1]);
  }
  return runs
    .map(([first, last]) => (first === last && !names.includes(String(first)) ? first : `${first}-${last}`))
    .join();
}

/** The places that a choice stands for. A name comes before any other reading of it. */
export function findChosen(
  names: readonly string[],
  choice: Choice,
  annotations: Annotation[] = [],
): number[] {
  const text = String(choice);
  const named = typeof choice === 'string' ? matching(names, text) : [];
  if (named.length > 0) return named;
  const [, first, dash, last] = /^([1-9]\d*)(-?)(\d*)$/.exec(text) ?? [];
  const end = dash ? Number(last || names.length) : Number(first);
  if (end <= names.length) return range(Number(first) - 1, end);
  const annotation = annotations.find(({ name }) => text.startsWith(`${name}=`));
  const values = annotation?.values.map((value) => String(value ?? '')) ?? [];
  const wanted = text.slice((annotation?.name.length ?? 0) + 1);
  return matching(values, TRUTHS.get(wanted.toLowerCase()) ?? wanted);
}

/** Whether a choice can only stand for an annotation's value, since it is like none of the names. */
export const isByAnnotation = (names: readonly string[], choice: Choice): boolean =>
  typeof choice === 'string' &&
  choice.includes('=') &&
  !isRegularExpression(choice) &&
  matching(names, choice).length === 0;

import { quote } from '../core/shared';

/** "1 row", "1,200 rows", "2 entries". */
export function count(amount: number, noun: string): string {
  return `${withCommas(amount)} ${amount === 1 ? noun : `${noun.replace(/(?<=[^aeiou])y$/, 'ie')}s`}`;
}

// Not toLocaleString: its first call loads locale data, which is slow beside a whole small run.
export const withCommas = (amount: number): string => String(amount).replace(/\B(?=(\d{3})+$)/g, ',');

/** The first few items, and how many more there are. */
export function some(items: readonly string[], shown = 5): string {
  const rest = items.length - shown;
  return items.slice(0, shown).join(', ') + (rest > 0 ? ` and ${withCommas(rest)} more` : '');
}

export const someQuoted = (names: readonly string[], shown?: number): string => some(names.map(quote), shown);

/** "a", "a and b", "a, b and c". */
export const listed = (items: readonly string[]): string =>
  [items.slice(0, -1).join(', '), ...items.slice(-1)].filter(Boolean).join(' and ');

/** "row cluster 4", "row clusters 4, 5". Labels count from 0. */
export function clustersNamed(axis: string, labels: readonly number[]): string {
  const numbers = labels.map((label) => String(label + 1));
  return `${axis} cluster${labels.length === 1 ? '' : 's'} ${some(numbers, 10)}`;
}

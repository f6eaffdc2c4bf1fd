import { quote } from '../core/shared';

/** "1 row", "1,200 rows". */
export function count(amount: number, noun: string): string {
  return `${withCommas(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

// Not toLocaleString: its first call loads locale data, which is slow beside a whole small run.
export const withCommas = (amount: number): string => String(amount).replace(/\B(?=(\d{3})+$)/g, ',');

/** The first few items, and how many more there are. */
export function some(items: readonly string[], shown = 5): string {
  const rest = items.length - shown;
  return items.slice(0, shown).join(', ') + (rest > 0 ? ` and ${withCommas(rest)} more` : '');
}

export const someQuoted = (names: readonly string[], shown?: number): string => some(names.map(quote), shown);

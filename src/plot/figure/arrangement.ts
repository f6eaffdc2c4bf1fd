// Which items of an axis are drawn, and in what order.
import type { Annotation, Outline } from '../../io/dataset';
import type { AxisKind } from './axis';

export interface Ordering {
  orderRowsBy?: readonly string[] | undefined;
  orderColumnsBy?: readonly string[] | undefined;
}

export const orderOption = { row: 'orderRowsBy', column: 'orderColumnsBy' } as const;

/** None for a result of a release that did not look for them. */
export const barelySeenOf = ({ barelySeen }: Outline['result'], kind: AxisKind): number[] =>
  barelySeen?.[`${kind}s`] ?? [];

/** What an option may name: the axis's annotations, and its names as one more. */
export const choicesOf = (
  dataset: Outline['dataset'],
  kind: AxisKind,
  names = dataset[`${kind}Names`],
): Annotation[] => [...dataset[`${kind}Annotations`], { name: 'Name', values: names }];

export const chosenFrom = (annotations: Annotation[], names: readonly string[]): Annotation[] =>
  names.flatMap((wanted) => annotations.find(({ name }) => name === wanted) ?? []);

/** The annotations that an axis is sorted by. A symmetric matrix keeps one order on both. */
export function sortKeys({ dataset, result }: Outline, kind: AxisKind, ordering: Ordering): Annotation[] {
  const source = !result.symmetric ? kind : ordering.orderColumnsBy ? 'column' : 'row';
  return chosenFrom(choicesOf(dataset, source), ordering[orderOption[source]] ?? []);
}

type Value = Annotation['values'][number];

/** Numbers by size, text with "day 2" before "day 10", and the unknown last. */
export function compareValues(a: Value, b: Value): number {
  if (a === null || b === null) return +(a === null) - +(b === null);
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  return String(a).localeCompare(String(b), 'en', { numeric: true });
}

/** All of an axis's items. Those that the keys do not tell apart stay in the order of the clusters. */
export const sortedItems = (result: Outline['result'], kind: AxisKind, keys: Annotation[]): number[] =>
  keys.reduceRight((order, { values }) => {
    const ranks = new Map([...new Set(values)].sort(compareValues).map((value, rank) => [value, rank]));
    const rankOf = values.map((value) => ranks.get(value) ?? 0);
    return order.toSorted((a, b) => rankOf[a] - rankOf[b]);
  }, result[`${kind}Order`]);

// Which items of an axis are drawn, and in what order.
import type { Annotation, Outline } from '../../io/dataset';
import { seriesOf } from '../../io/series';
import { quantitiesOf } from '../../io/times-and-doses';
import type { AxisKind } from './axis';

export interface Ordering {
  orderRowsBy?: readonly string[] | undefined;
  orderColumnsBy?: readonly string[] | undefined;
  splitRowsBy?: string | undefined;
  splitColumnsBy?: string | undefined;
}

export const orderOption = { row: 'orderRowsBy', column: 'orderColumnsBy' } as const;
export const splitOption = { row: 'splitRowsBy', column: 'splitColumnsBy' } as const;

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

/** What may be asked for beside the annotations, which come first if one has such a name. */
export const ORDER_WORDS = ['clusters', 'file'];

type Value = Annotation['values'][number];

/** Numbers by size, text with "day 2" before "day 10", and the unknown last. */
export function compareValues(a: Value, b: Value): number {
  if (a === null || b === null) return +(a === null) - +(b === null);
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  return String(a).localeCompare(String(b), 'en', { numeric: true });
}

/** Times and doses by their size, whatever their units. */
function ranksOf({ values }: Annotation): number[] {
  const distinct = [...new Set(values)].sort(compareValues);
  const texts = distinct.filter((value) => typeof value === 'string');
  const sizes = texts.length > 0 ? quantitiesOf(texts)?.values : undefined;
  const ranks = new Map(
    distinct.map((value, rank) => [value, sizes ? (sizes[rank] ?? Number.MAX_VALUE) : rank]),
  );
  return values.map((value) => ranks.get(value) ?? 0);
}

export interface Arranged {
  /** All of an axis's items. */
  order: number[];
  /** The first annotation that they are sorted by. */
  key?: Annotation | undefined;
  /** The annotation whose values each have a part, within which they are sorted. */
  split?: Annotation | undefined;
}

/** Items that the keys do not tell apart stay in the order of the clusters. A symmetric matrix keeps one order on both axes. */
function sortedBy(outline: Outline, kind: AxisKind, ordering: Ordering): Arranged {
  const { dataset, result } = outline;
  const source = !result.symmetric ? kind : ordering.orderColumnsBy ? 'column' : 'row';
  const wanted = ordering[orderOption[source]];
  if (!wanted?.length) return { order: seriesOf(outline, kind)?.order ?? result[`${kind}Order`] };
  const choices = choicesOf(dataset, source);
  const order = wanted.reduceRight((sorted, name) => {
    const [key] = chosenFrom(choices, [name]);
    const words: Record<string, number[]> = { file: [...sorted.keys()], clusters: result[`${kind}Labels`] };
    const ranks = key ? ranksOf(key) : words[name];
    return ranks ? sorted.toSorted((a, b) => ranks[a] - ranks[b]) : sorted;
  }, result[`${kind}Order`]);
  return { order, key: chosenFrom(choices, wanted.slice(0, 1))[0] };
}

/** The parts of a split axis follow the tree, unless they are to be sorted too. */
export function arrange(outline: Outline, kind: AxisKind, ordering: Ordering): Arranged {
  const source = !outline.result.symmetric ? kind : ordering.splitColumnsBy ? 'column' : 'row';
  const name = ordering[splitOption[source]];
  const [split] = chosenFrom(choicesOf(outline.dataset, source), name === undefined ? [] : [name]);
  if (!split) return sortedBy(outline, kind, ordering);
  const isSorted = ordering[orderOption[source]]?.length;
  const { order, key }: Arranged = isSorted
    ? sortedBy(outline, kind, ordering)
    : { order: outline.result[`${kind}Order`] };
  const ranks = ranksOf(split);
  const byValue = (a: number, b: number) =>
    ranks[a] - ranks[b] || compareValues(split.values[a], split.values[b]);
  return { order: order.toSorted(byValue), key, split };
}

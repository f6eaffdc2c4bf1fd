// The clusters against each annotation that sorts the items into classes.
import { adjustedRandIndex } from '../core/shared';
import type { Annotation, Outline } from './dataset';

type Value = Annotation['values'][number];

export interface CrossTable {
  axis: 'row' | 'column';
  annotation: string;
  /** In natural order, with null last for the unknown. */
  values: Value[];
  /** For each value, its items in each cluster. */
  counts: number[][];
  /** The adjusted Rand index, among the items whose value is known. Null if they all have one value. */
  agreement: number | null;
}

/** More distinct values than these are measurements or free text. */
const MOST_CLASSES = { numbers: 20, texts: 200 };
/** Up to this many are classes even if most have one item. */
const FEW_CLASSES = 6;
const MOST_CLUSTERS = 200;

/** Undefined for values that do not sort the items into classes. */
export function classesOf(values: Value[]): Value[] | undefined {
  const known = values.filter((value) => value !== null);
  const classes = [...new Set(known)];
  const most = MOST_CLASSES[classes.every((value) => typeof value === 'number') ? 'numbers' : 'texts'];
  if (classes.length > Math.min(most, Math.max(FEW_CLASSES, known.length / 2))) return undefined;
  classes.sort((a, b) =>
    typeof a === 'number' && typeof b === 'number'
      ? a - b
      : String(a).localeCompare(String(b), 'en', { numeric: true }),
  );
  const all = known.length < values.length ? [...classes, null] : classes;
  return all.length > 1 && all.length < values.length ? all : undefined;
}

function tabulate(
  axis: CrossTable['axis'],
  labels: number[],
  clusters: number,
  { name, values }: Annotation,
): CrossTable[] {
  const classes = classesOf(values);
  if (!classes) return [];
  const counts = new Map(classes.map((value) => [value, new Array<number>(clusters).fill(0)]));
  for (const [item, value] of values.entries()) (counts.get(value) as number[])[labels[item]]++;
  const known = values.filter((value) => value !== null);
  const theirLabels = labels.filter((_, item) => values[item] !== null);
  const agreement = new Set(known).size > 1 ? adjustedRandIndex(known, theirLabels) : null;
  return [{ axis, annotation: name, values: classes, counts: [...counts.values()], agreement }];
}

/** The columns' come first, since those are usually the samples. */
export const crossTables = ({ dataset, result }: Outline): CrossTable[] =>
  (['column', 'row'] as const).flatMap((axis) => {
    const labels = result[`${axis}Labels`];
    const clusters = new Set(labels).size;
    if (clusters === labels.length || clusters > MOST_CLUSTERS) return [];
    return dataset[`${axis}Annotations`].flatMap((annotation) =>
      tabulate(axis, labels, clusters, annotation),
    );
  });

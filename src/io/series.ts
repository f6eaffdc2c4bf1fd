// An axis whose items are times or doses, by their names or by an annotation, and the order that keeps those.
import { mean, rollup } from 'd3-array';
import { quote } from '../core/shared';
import type { Annotation, Outline } from './dataset';
import { type Quantities, quantitiesOf } from './times-and-doses';

type Axis = 'row' | 'column';

export interface Series {
  noun: Quantities['noun'];
  /** The annotation that gives them, unless the names do. */
  annotation?: string;
  /** Each item's time or dose. */
  values: number[];
  order: number[];
  /** Whether they rise along the whole axis, and not only within each cluster. */
  isWhole: boolean;
}

const DESIGN =
  /(^|[^a-z])((time|timepoint|tp|minute|hour|day|week|month|year|date)|(dose|dosage|conc|concentration))s?([^a-z]|$)/i;
/** An experiment has no more times than this. A time that each patient has of their own is an outcome. */
const MOST_STEPS = 30;
/** Clusters that fall into more runs than this could no longer be seen. */
const MOST_RUNS = 40;

function fromAnnotation({ name, values }: Annotation): Quantities | undefined {
  const [design, steps] = [name.match(DESIGN), new Set(values).size];
  if (!design || steps < 3 || steps > MOST_STEPS || values.includes(null)) return undefined;
  const numbers = values.every((value) => typeof value === 'number')
    ? values
    : quantitiesOf(values.map(String))?.values;
  return numbers && { noun: design[3] ? 'times' : 'doses', values: numbers };
}

function stepsOf({ dataset }: Outline, axis: Axis): (Quantities & { annotation?: string }) | undefined {
  for (const annotation of dataset[`${axis}Annotations`]) {
    const found = fromAnnotation(annotation);
    if (found) return { ...found, annotation: annotation.name };
  }
  return quantitiesOf(dataset[`${axis}Names`]);
}

/** A single series is kept whole, if its clusters still show. Replicates, or several series, are in order within each cluster. */
export function seriesOf(outline: Outline, axis: Axis): Series | undefined {
  const { result } = outline;
  const found = stepsOf(outline, result.symmetric ? 'column' : axis);
  if (!found) return undefined;
  const { values } = found;
  const labels = result[`${axis}Labels`];
  const rising = result[`${axis}Order`].toSorted((a, b) => values[a] - values[b]);
  const runs = rising.filter((item, at) => labels[item] !== labels[rising[at - 1]]).length;
  if (runs <= MOST_RUNS && new Set(values).size === values.length)
    return { ...found, order: rising, isWhole: true };
  const ranks = new Map(rising.map((item, at) => [values[item], at]));
  const middles = rollup(
    rising,
    (items) => mean(items, (item) => ranks.get(values[item])) ?? 0,
    (item) => labels[item],
  );
  const middleOf = (item: number) => middles.get(labels[item]) ?? 0;
  const order = rising.toSorted((a, b) => middleOf(a) - middleOf(b) || labels[a] - labels[b]);
  return { ...found, order, isWhole: order.every((item, at) => !(values[item] < values[order[at - 1]])) };
}

/** With no full stop. */
export function describeSeries(outline: Outline, axis: Axis, verb: 'are' | 'were'): string | undefined {
  const series = seriesOf(outline, axis);
  if (!series) return undefined;
  const { noun, annotation, isWhole } = series;
  const source = annotation === undefined ? 'their names' : `the annotation ${quote(annotation)}`;
  return `The ${axis}s ${verb} taken as ${noun}, from ${source}, and drawn in that order${isWhole ? '' : ' within each cluster'}`;
}

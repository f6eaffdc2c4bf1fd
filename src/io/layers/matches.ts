// What each layer's samples are: a class of an annotation, a cluster of the checkerboard, or something new.
import { cumsum, greatest, least, range, rollup, sort, sum } from 'd3-array';
import type { Layer } from '../../core/shared';
import { classesOf } from '../cross-tables';
import type { Annotation, Layering, Outline } from '../dataset';

type Value = NonNullable<Annotation['values'][number]>;

/** The Jaccard index from which two sets of samples count as the same. It is Hennig's bar for a cluster that is found again. */
const SAME = 0.75;
/** The most chance that any layer is said to agree with annotations that have nothing to do with the data. */
const FALSE_AGREEMENT = 0.01;
/** A new layer lies within the cluster that has this share of its samples. */
const WITHIN = 0.9;

export interface LayerMatch {
  /** The annotation that it agrees with, and the values that its samples have. */
  annotation: { name: string; values: Value[]; jaccard: number } | null;
  /** The cluster of samples that it is, or those that it is together, counted from 1. Null for a new layer. */
  clusters: { numbers: number[]; jaccard: number } | null;
  /** The cluster that a new layer is a part of. */
  within: number | null;
}

export const axesOfLayers = ({ samples }: Layering) =>
  samples === 'rows'
    ? ({ sample: 'row', feature: 'column' } as const)
    : ({ sample: 'column', feature: 'row' } as const);

/** Its features' items with their effects, the largest in size first. */
export const rankedFeatures = (layering: Layering, layer: Layer): { item: number; effect: number }[] =>
  sort(
    layer[`${axesOfLayers(layering).feature}s`].map((item, at) => ({ item, effect: layer.effects[at] })),
    ({ effect }) => -Math.abs(effect),
  );

/** The samples' names are one more, since they can be classes. */
export const sampleAnnotations = (dataset: Outline['dataset'], kind: 'row' | 'column'): Annotation[] => [
  ...dataset[`${kind}Annotations`],
  { name: 'Name', values: dataset[`${kind}Names`] },
];

interface Overlap<Class> {
  values: Class[];
  jaccard: number;
  /** The log of a bound on the chance that a random set of samples overlaps some classes so well. */
  logChance: number;
}

const tally = <Class>(values: Class[]) =>
  rollup(
    values,
    ({ length }) => length,
    (value) => value,
  );

/** Gives the class, or the few together, that a set of samples is the same as. Samples of no known class are left out. */
function matcher<Class>(classes: (Class | null)[]): (samples: number[]) => Overlap<Class> | undefined {
  const known = classes.filter((value) => value !== null);
  const [sizes, all] = [tally(known), known.length];
  const logFactorials = cumsum(range(all + 1), (count) => Math.log(count || 1));
  const logChoose = (from: number, count: number) =>
    logFactorials[from] - logFactorials[count] - logFactorials[from - count];
  /** Fisher's exact test. It is summed about its first term, which can be too small for a number. */
  const logTail = (both: number, drawn: number, size: number) => {
    const logWays = (count: number) => logChoose(size, count) + logChoose(all - size, drawn - count);
    const ratio = sum(range(both, Math.min(drawn, size) + 1), (count) =>
      Math.exp(logWays(count) - logWays(both)),
    );
    return logWays(both) + Math.log(ratio) - logChoose(all, drawn);
  };
  return (samples) => {
    const own = samples.map((sample) => classes[sample]).filter((value) => value !== null);
    if (2 * own.length < samples.length) return undefined;
    // Any set of samples is a union of classes of one.
    const mostlyInside = sort(
      Array.from(tally(own), ([value, both]) => ({ value, both, size: sizes.get(value) ?? 0 })),
      ({ both }) => -both,
    ).filter(({ both, size }) => size > 1 && both >= SAME * size);
    const unions = mostlyInside.map((_, last) => {
      const parts = mostlyInside.slice(0, last + 1);
      const [both, size] = [sum(parts, (part) => part.both), sum(parts, (part) => part.size)];
      // Bonferroni's correction, with half of the chance for single classes, a quarter for pairs, and so on.
      const logTries = logChoose(sizes.size, parts.length) + parts.length * Math.LN2;
      return {
        values: parts.map(({ value }) => value),
        jaccard: both / (own.length + size - both),
        logChance: logTail(both, own.length, size) + logTries,
      };
    });
    return least(
      unions.filter(({ jaccard }) => jaccard >= SAME),
      ({ logChance }) => logChance,
    );
  };
}

/** One for each layer. */
export function matchLayers({ dataset, result, layering }: Outline): LayerMatch[] {
  if (!layering) return [];
  const kind = axesOfLayers(layering).sample;
  const annotations = sampleAnnotations(dataset, kind)
    .filter(({ values }) => classesOf(values))
    .map(({ name, values }) => ({ name, match: matcher(values) }));
  const bar = Math.log(FALSE_AGREEMENT / (annotations.length * layering.layers.length));
  const numbers = result[`${kind}Labels`].map((label) => label + 1);
  const matchClusters = matcher(numbers);
  const isDivided = new Set(numbers).size > 1;
  return layering.layers.map(({ [layering.samples]: samples }) => {
    const agreeing = annotations.flatMap(({ name, match }) => {
      const overlap = match(samples);
      return overlap && overlap.logChance <= bar ? { name, ...overlap } : [];
    });
    const best = least(agreeing, ({ logChance }) => logChance);
    const same = matchClusters(samples);
    const [commonest, count] = greatest(
      tally(samples.map((sample) => numbers[sample])),
      ([, size]) => size,
    ) ?? [0, 0];
    return {
      annotation: best ? { name: best.name, values: best.values, jaccard: best.jaccard } : null,
      clusters: same ? { numbers: sort(same.values), jaccard: same.jaccard } : null,
      within: !same && isDivided && count >= WITHIN * samples.length ? commonest : null,
    };
  });
}

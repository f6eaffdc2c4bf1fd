// How each cluster of features runs across the samples' clusters, or along an ordered axis.
import { groups, quantileSorted, sort } from 'd3-array';
import { asObserved, lineReader, type Matrix, median, observedLists, sizeOf } from '../../core/shared';
import type { Cell } from '../../io/csv';
import type { Outline } from '../../io/dataset';
import { evenlyFrom, featuresOf } from '../../io/flat';
import { seriesOf } from '../../io/series';
import { quantitiesOf } from '../../io/times-and-doses';
import { clusterNumber } from '../format';
import { arrange, barelySeenOf, choicesOf, chosenFrom, type Ordering, orderOption } from './arrangement';
import type { AxisKind } from './axis';
import type { Clustering } from './figure';

export interface Profiles {
  features: AxisKind;
  /** What the steps are, and whether they have an order that a line may follow. */
  along: string;
  isOrdered: boolean;
  steps: { text: string; size: number }[];
  /** `read` is how many of its features the figures come from. A step with no value has null. */
  clusters: { label: number; size: number; read: number; quantiles: (number[] | null)[] }[];
  /** How many smaller clusters have no profile. */
  omitted: number;
}

const QUANTILES = [0.1, 0.25, 0.5, 0.75, 0.9];
const MOST = { clusters: 48, steps: 60, entries: 2_500_000 };
/** What more steps than that are joined into. */
const JOINED_STEPS = 20;

export function hasProfiles(result: Clustering): boolean {
  const features = featuresOf(result);
  return !result.symmetric && result.blocks[`${features}s`] < result[`${features}Labels`].length;
}

interface Steps extends Pick<Profiles, 'along' | 'isOrdered'> {
  steps: { text: string; items: number[] }[];
}

/** Of replicates such as WT_2h_1 and WT_2h_2, the words that they share. */
function inCommon(names: string[]): string {
  const [first, ...others] = names.map((name) => name.split(/[_\s]+/));
  const shared = first.filter((word) => others.every((words) => words.includes(word)));
  return shared.join(' ') || `${names[0]}…`;
}

/** They follow the heatmap: its sorting or its parts, or else its times or doses, or else its clusters. */
function stepsOf(outline: Outline, kind: AxisKind, ordering: Ordering): Steps {
  const { dataset, result } = outline;
  const names = dataset[`${kind}Names`];
  const by = (order: number[], keys: unknown[], describe: (items: number[]) => string) =>
    groups(order, (item) => keys[item]).map(([, items]) => ({ text: describe(items), items }));
  const wanted = ordering[orderOption[kind]];
  const { order, split } = arrange(outline, kind, ordering);
  const sorted = wanted?.length ? arrange(outline, kind, { [orderOption[kind]]: wanted }) : undefined;
  const key = sorted?.key ?? split;
  if (key) {
    const steps = by(sorted?.key ? sorted.order : order, key.values, ([item]) =>
      String(key.values[item] ?? 'unknown'),
    );
    const isOrdered =
      key !== split &&
      (key.values.some((value) => typeof value === 'number') ||
        Boolean(quantitiesOf(steps.map(({ text }) => text))));
    return { along: key.name, isOrdered, steps };
  }
  if (wanted?.[0] === 'file')
    return {
      along: `${kind}s in the file's order`,
      isOrdered: true,
      steps: names.map((text, item) => ({ text, items: [item] })),
    };
  const series = sorted ? undefined : seriesOf(outline, kind);
  if (series) {
    const [{ values }] = chosenFrom(choicesOf(dataset, kind), [series.annotation ?? 'Name']);
    const rising = sort(order, (item) => series.values[item]);
    const describe = (items: number[]) => inCommon(items.map((item) => String(values[item])));
    return {
      along: series.annotation ?? series.noun,
      isOrdered: true,
      steps: by(rising, series.values, describe),
    };
  }
  const labels = result[`${kind}Labels`];
  return {
    along: `${kind} cluster`,
    isOrdered: false,
    steps: by(result[`${kind}Order`], labels, ([item]) => clusterNumber(labels[item])),
  };
}

function joined(steps: Steps['steps']): Steps['steps'] {
  if (steps.length <= MOST.steps) return steps;
  return groups(steps, (_, at) => Math.floor((at * JOINED_STEPS) / steps.length)).map(([, run]) => ({
    text: `${run[0].text}–${run[run.length - 1].text}`,
    items: run.flatMap(({ items }) => items),
  }));
}

/** Gives a feature's observed values in each step. */
function stepReader(
  matrix: Matrix,
  features: AxisKind,
  steps: Steps['steps'],
): (feature: number) => Float64Array[] {
  if (!observedLists(matrix)) {
    const lineOf = lineReader(matrix, `${features}s`);
    return (feature) => {
      const { data, start, step } = lineOf(feature);
      return steps.map(({ items }) => {
        const values = new Float64Array(items.length);
        let count = 0;
        for (let at = 0; at < items.length; at++) {
          values[count] = data[start + items[at] * step];
          count += +!Number.isNaN(values[count]);
        }
        return values.subarray(0, count);
      });
    };
  }
  const { starts, others, values } = asObserved(matrix).along(`${features}s`);
  const stepOf = new Int32Array(features === 'row' ? matrix.columns : matrix.rows).fill(-1);
  for (const [step, { items }] of steps.entries()) for (const sample of items) stepOf[sample] = step;
  return (feature) => {
    const lines = steps.map((): number[] => []);
    for (let at = starts[feature]; at < starts[feature + 1]; at++)
      lines[stepOf[others[at]]]?.push(values[at]);
    return lines.map((line) => Float64Array.from(line));
  };
}

/** Each feature is its median in a step's samples, and a cluster's spread is that of its features. */
export function profilesOf(
  outline: Outline & { result: Clustering },
  matrix: Matrix,
  ordering: Ordering,
): Profiles {
  const { result } = outline;
  const features = featuresOf(result);
  const samples = features === 'row' ? 'column' : 'row';
  const { steps: all, ...axis } = stepsOf(outline, samples, ordering);
  const steps = joined(all);
  const faint = new Set(barelySeenOf(result, features));
  const clusters = groups(
    result[`${features}Order`].filter((item) => !faint.has(item)),
    (item) => result[`${features}Labels`][item],
  );
  const largest = new Set(sort(clusters, ([, items]) => -items.length).slice(0, MOST.clusters));
  const valuesOf = stepReader(matrix, features, steps);
  const mostRead =
    !observedLists(matrix) && sizeOf(matrix) > MOST.entries
      ? Math.max(50, Math.floor(MOST.entries / largest.size / result[`${samples}Order`].length))
      : Infinity;
  return {
    ...axis,
    features,
    steps: steps.map(({ text, items }) => ({ text, size: items.length })),
    omitted: clusters.length - largest.size,
    clusters: clusters
      .filter((cluster) => largest.has(cluster))
      .map(([label, members]) => {
        const read = evenlyFrom(members, mostRead);
        const medians = read.map((feature) =>
          valuesOf(feature).map((values) => (values.length > 0 ? median(values) : undefined)),
        );
        const quantiles = steps.map((_, step) => {
          const middles = sort(medians.flatMap((line) => line[step] ?? []));
          return middles.length > 0
            ? QUANTILES.map((share) => quantileSorted(middles, share) as number)
            : null;
        });
        return { label, size: members.length, read: read.length, quantiles };
      }),
  };
}

export const profileRows = ({ features, steps, clusters }: Profiles): Cell[][] => [
  ['axis', 'cluster', 'features', 'step', 'samples', 'q10', 'q25', 'median', 'q75', 'q90'],
  ...clusters.flatMap(({ label, read, quantiles }) =>
    steps.map(({ text, size }, at) => [
      features,
      label + 1,
      read,
      text,
      size,
      ...(quantiles[at]?.map((value) => Number(value.toPrecision(6))) ?? QUANTILES.map(() => null)),
    ]),
  ),
];

// The clusters of features that hardly differ between the samples' clusters.
import { bisectLeft, bisectRight, extent, groups, max, mean, range } from 'd3-array';
import { type BiclusterResult, entriesOfItem, type Matrix, median } from '../core/shared';
import { isOfRatings } from './ratings';

type Clustering = Omit<BiclusterResult, 'fitted'>;

/** The labels of each axis's flat clusters, rising. Only the features' axis has any. */
export type Flat = Record<'rows' | 'columns', number[]>;

/** Mean ranks this far apart, as shares, are about 1.2 standard deviations apart under normal noise. */
const RANK_SPAN = 0.3;
/** Of the widest cluster's span. Where noise swamps every cluster, none is singled out. */
const VALUE_SPAN = 1 / 3;
/** A cluster that marks only some of a group's samples leaves the group's median as it is, but moves a quartile. */
const QUARTILES = [0.25, 0.5, 0.75];
/** The items that are read, shared evenly among the clusters, so that a large matrix costs no more. */
const READ = { features: 1000, samples: 400, fewestOfCluster: 8 };
const MOST_CLUSTERS = 200;

/** An older result tells its features only by their criterion. */
export const featuresOf = ({ samples, columnStructure }: Clustering): 'row' | 'column' =>
  (samples ? samples === 'rows' : columnStructure?.criterion === 'explained') ? 'column' : 'row';

export const evenlyFrom = (items: number[], most: number): number[] =>
  items.length <= most
    ? items
    : range(most).map((at) => items[Math.floor(((at + 0.5) * items.length) / most)]);

function spanOf(values: (number | undefined)[]): number {
  const [least = 0, most = 0] = extent(values, (value) => value);
  return most - least;
}

const seenInOrder = (values: number[]) =>
  Float64Array.from(values.filter((value) => !Number.isNaN(value))).sort();

const valueSpan = (sorted: Float64Array[]): number =>
  Math.max(...QUARTILES.map((share) => spanOf(sorted.map((list) => list[Math.floor(share * list.length)]))));

/** Ranks serve heavy tails and sparse counts alike. */
function rankSpan(lists: Float64Array[]): number {
  const all = seenInOrder(lists.flatMap((list) => [...list]));
  const rank = (value: number) => (bisectLeft(all, value) + bisectRight(all, value)) / (2 * all.length);
  return spanOf(lists.map((list) => mean(list, rank)));
}

/** `values` gives the matrix as it was fitted, after normalising. It needs only labels beside that, so it serves a cut too. */
export function flatClusters(result: Clustering, values: () => Matrix): Flat {
  const flat: Flat = { rows: [], columns: [] };
  const features = featuresOf(result);
  const samples = features === 'row' ? 'column' : 'row';
  const isGrouped = ([features, samples] as const).every((axis) => {
    const count = result.blocks[`${axis}s`];
    return count > 1 && count <= MOST_CLUSTERS && count < result[`${axis}Labels`].length;
  });
  // The few entries that are read would show nothing of ratings.
  if (result.symmetric || !isGrouped || isOfRatings(result)) return flat;

  const readOf = (axis: 'row' | 'column', most: number) => {
    const faint = new Set(result.barelySeen?.[`${axis}s`]);
    const seen = result[`${axis}Order`].filter((item) => !faint.has(item));
    const each = Math.max(READ.fewestOfCluster, Math.floor(most / result.blocks[`${axis}s`]));
    return groups(seen, (item) => result[`${axis}Labels`][item]).map(([label, members]) => ({
      label,
      items: evenlyFrom(members, each),
    }));
  };
  const matrix = values();
  const sampleClusters = readOf(samples, READ.samples);
  const clusters = readOf(features, READ.features).map(({ label, items }) => {
    const lines = items.map((feature) =>
      sampleClusters.map((group) => [...entriesOfItem(matrix, `${features}s`, feature, group.items)]),
    );
    const levels = lines.map((line) => median(seenInOrder(line.flat())));
    const lists = sampleClusters.map((_, group) =>
      seenInOrder(lines.flatMap((line, at) => line[group].map((value) => value - levels[at]))),
    );
    return { label, lists, span: valueSpan(lists) };
  });
  const widest = max(clusters, ({ span }) => span) ?? 0;
  flat[`${features}s`] = clusters
    .filter(({ lists, span }) => span < VALUE_SPAN * widest && rankSpan(lists) < RANK_SPAN)
    .map(({ label }) => label);
  return flat;
}

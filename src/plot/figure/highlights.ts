// What a figure points out: chosen names, markers, doubt and outliers.
import { max, range } from 'd3-array';
import type { Marker } from '../../core/shared';
import type { Findings } from '../../io/findings';
import { spelling } from '../../io/labels';
import { rounded } from '../../io/tables/answers';
import {
  type Axis,
  type AxisKind,
  type Callouts,
  type Outline,
  type PerAxis,
  perAxis,
  positionsOf,
} from './axis';
import type { OutlierMarks } from './figure';
import { confidenceTrack } from './tracks';

/** `'markers'` names the top markers where not all names fit. A list names just those items. */
export type LabelChoice = 'markers' | 'none' | readonly string[];

/** The markers that are named for each cluster, and in all. */
const MOST = { each: 8, all: 40 };

/** The items that have one of the wanted names, as their own or as any text annotation. Case counts only if it must. */
export function findItems(
  dataset: Outline['dataset'],
  kind: AxisKind,
  wanted: readonly string[],
): { items: number[]; absent: string[] } {
  const found = new Map(
    wanted.map((name) => [spelling(name).toLowerCase(), [] as [item: number, text: string][]]),
  );
  for (const texts of [
    dataset[`${kind}Names`],
    ...dataset[`${kind}Annotations`].map(({ values }) => values),
  ]) {
    texts.forEach((text, item) => {
      if (typeof text === 'string') found.get(spelling(text).toLowerCase())?.push([item, text]);
    });
  }
  const matches = wanted.map((name) => {
    const all = found.get(spelling(name).toLowerCase()) ?? [];
    const exact = all.filter(([, text]) => text === name);
    return (exact.length > 0 ? exact : all).map(([item]) => item);
  });
  return { items: [...new Set(matches.flat())], absent: wanted.filter((_, at) => matches[at].length === 0) };
}

/** Each cluster's best, then each one's second best, and so on. */
function topMarkers(markers: Marker[][]): number[] {
  const ups = markers.map((found) => found.filter(({ effect }) => effect > 0).slice(0, MOST.each));
  const inTurn = range(max(ups, ({ length }) => length) ?? 0).flatMap((rank) =>
    ups.flatMap((up) => up[rank]?.item ?? []),
  );
  return [...new Set(inTurn)].slice(0, MOST.all);
}

/** Samples make poor markers of genes. An older result tells its features only by their criterion. */
const holdsFeatures = ({ samples, columnStructure }: Outline['result'], kind: AxisKind): boolean =>
  (kind === 'column') === (samples ? samples === 'rows' : columnStructure?.criterion === 'explained');

export function calloutsOf(
  { dataset, result }: Outline,
  axis: Axis,
  findings: Pick<Findings, 'markers'>,
  choice?: LabelChoice,
): Callouts | undefined {
  const { kind } = axis;
  const placed = (items: number[]) => {
    const positions = positionsOf(axis);
    return items.map((item) => positions[item]);
  };
  if (choice === 'none') return { positions: [], isFallback: false };
  if (Array.isArray(choice))
    return { positions: placed(findItems(dataset, kind, choice).items), isFallback: false };
  if (!choice && (axis.classes || !holdsFeatures(result, kind))) return undefined;
  return {
    positions: placed(topMarkers(findings.markers[kind === 'row' ? 'columns' : 'rows'])),
    isFallback: !choice,
  };
}

export const withConfidence = (axes: PerAxis<Axis>, { confidence }: Findings): PerAxis<Axis> =>
  perAxis((kind) => {
    const { clusters, order, tracks, annotations } = axes[kind];
    const isDivided = clusters.length > 1 && clusters.length < order.length;
    if (!isDivided) return axes[kind];
    const values = confidence[`${kind}s`];
    return {
      ...axes[kind],
      tracks: [...tracks, confidenceTrack(values, order)],
      annotations: [...annotations, { name: 'Confidence', values: values.map(rounded) }],
    };
  });

export function outlierMarks(axes: PerAxis<Axis>, { outliers }: Findings): OutlierMarks {
  const positions = perAxis((kind) => positionsOf(axes[kind]));
  return {
    cells: outliers.cells.map((cell) => perAxis((kind) => positions[kind][cell[kind]])),
    items: perAxis((kind) => outliers[`${kind}s`].map(({ item }) => positions[kind][item])),
  };
}

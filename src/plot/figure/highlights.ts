// What a figure points out: clusters, chosen names, markers, doubt and outliers.
import { greatest, range, rollup, sort, sum } from 'd3-array';
import type { Marker } from '../../core/shared';
import type { Findings } from '../../io/findings';
import { featuresOf } from '../../io/flat';
import { clustersNamed, count, some } from '../../io/phrases';
import { rounded } from '../../io/tables/answers';
import { clusterNumber } from '../format';
import { barelySeenOf } from './arrangement';
import {
  type Axis,
  axisKinds,
  type Callouts,
  drawnPositions,
  lengthOf,
  type PerAxis,
  type PlainAxis,
  perAxis,
  positionsOf,
  runsOf,
} from './axis';
import type { Clustering, OutlierMarks } from './figure';
import { findItems, NameIndex } from './find-items';
import { clusterTrack, confidenceTrack } from './tracks';
import { compressing, toScale } from './warp';

/** `'markers'` names the top markers where not all names fit. A list names just those items. */
export type LabelChoice = 'markers' | 'none' | readonly string[];

export const labelOption = { row: 'labelRows', column: 'labelColumns' } as const;

/** The markers that are named for each cluster, and in all. */
const MOST = { each: 8, all: 40 };
/** Just more than rounding. */
const TIE = 1.001;

/** What follows a cluster's number, for each way of marking it. */
export const MARKER_SIGNS = { higher: '', lower: '↓', only: '*' };

const signOf = ({ effect, only }: Marker): string =>
  MARKER_SIGNS[effect < 0 ? 'lower' : only ? 'only' : 'higher'];

/**
 * Each cluster's best, then each one's second best, and so on: their positions, with the clusters that they mark. An item
 * marks the cluster in which it stands out most. Of two that is the higher. A change marks only a cluster in which it is larger.
 */
function topMarkers(markers: Marker[][], positions: Int32Array, areChanges: boolean): Map<number, string> {
  const strength = ({ effect }: Marker) => Math.abs(effect) * (effect > 0 ? TIE : 1);
  const isPlain = ({ inside, outside, note, only }: Marker) =>
    only || !(note || (areChanges && Math.abs(inside) < Math.abs(outside)));
  const drawn = markers.map((found) =>
    found.filter((marker) => positions[marker.item] >= 0 && isPlain(marker)),
  );
  const best = rollup(
    drawn.flat(),
    (all) => greatest(all, strength),
    ({ item }) => item,
  );
  const own = drawn.map((found) =>
    sort(
      found.filter((marker) => best.get(marker.item) === marker),
      (marker) => -strength(marker),
    ),
  );
  const ranked = range(MOST.each).flatMap((rank) =>
    own.flatMap((found, label) => (found[rank] ? { marker: found[rank], label } : [])),
  );
  return new Map(
    ranked
      .slice(0, MOST.all)
      .map(({ marker, label }) => [positions[marker.item], clusterNumber(label) + signOf(marker)]),
  );
}

function calloutsOf(
  axis: PlainAxis,
  result: Clustering,
  findings: Pick<Findings, 'markers'>,
  choice?: LabelChoice,
): Callouts | undefined {
  if (choice === 'none') return { positions: [], isFallback: false };
  if (Array.isArray(choice)) {
    const { items } = findItems(new NameIndex(axis), choice);
    const leftOut = new Set(axis.leftOut);
    const undrawn = items.filter((item) => leftOut.has(item));
    return { positions: drawnPositions(axis, items), isFallback: false, undrawn };
  }
  // Samples make poor markers of genes.
  if (!choice && (axis.classes || featuresOf(result) !== axis.kind)) return undefined;
  const across = axis.kind === 'row' ? 'columns' : 'rows';
  const marks = topMarkers(
    findings.markers[across],
    positionsOf(axis),
    result.normalization?.kind === 'changes',
  );
  // Those of another cut may stand in for a while, but their numbers would be wrong.
  if (findings.markers[across].length !== result.blocks[across])
    for (const position of marks.keys()) marks.set(position, '');
  return { positions: [...marks.keys()], isFallback: !choice, marks };
}

/** The axes with a result's clusters, and the names that are called out. */
export const withClusters = (
  axes: PerAxis<PlainAxis>,
  result: Clustering,
  findings: Pick<Findings, 'markers' | 'flat'>,
  choices: {
    labelRows?: LabelChoice | undefined;
    labelColumns?: LabelChoice | undefined;
    toScale?: boolean | undefined;
  },
): PerAxis<Axis> =>
  perAxis((kind) => {
    const axis = axes[kind];
    const labels = result[`${kind}Labels`];
    const runs = runsOf(axis.order, labels, clusterNumber);
    const isScattered = new Set(runs.map(({ text }) => text)).size < runs.length;
    const [flat, faint] = [findings.flat[`${kind}s`], new Set(barelySeenOf(result, kind))];
    const clusters = isScattered
      ? []
      : runs.map((run) => ({ ...run, isFlat: flat.includes(labels[axis.order[run.start]]) }));
    const dull = clusters.filter(
      ({ start, end, isFlat }) =>
        isFlat || (faint.size > 0 && axis.order.slice(start, end).every((item) => faint.has(item))),
    );
    return {
      ...axis,
      labels,
      clusters,
      flat,
      warp: choices.toScale ? toScale : compressing(dull, axis.order.length),
      tracks: isScattered ? [clusterTrack(labels, result.blocks[`${kind}s`]), ...axis.tracks] : axis.tracks,
      callouts: calloutsOf(axis, result, findings, choices[labelOption[kind]]),
    };
  });

/** Findings that are yet to come get an empty track, so that the panels hold still. */
export const withConfidence = (axes: PerAxis<Axis>, findings: Findings | null): PerAxis<Axis> =>
  perAxis((kind) => {
    const { labels, tracks, annotations } = axes[kind];
    const clusters = new Set(labels).size;
    if (clusters === 1 || clusters === labels.length) return axes[kind];
    const values = findings?.confidence[`${kind}s`] ?? [];
    return {
      ...axes[kind],
      tracks: [...tracks, confidenceTrack(values)],
      annotations: findings
        ? [...annotations, { name: 'Confidence', values: values.map(rounded) }]
        : annotations,
    };
  });

export function outlierMarks(
  axes: PerAxis<Axis>,
  { outliers }: Findings,
  { symmetric }: Clustering,
): OutlierMarks {
  const positions = perAxis((kind) => positionsOf(axes[kind]));
  return {
    cells: outliers.cells
      .filter(({ row, column }) => !(symmetric && row === column))
      .map((cell) => perAxis((kind) => positions[kind][cell[kind]]))
      .filter(({ row, column }) => row >= 0 && column >= 0),
    items: perAxis((kind) =>
      drawnPositions(
        axes[kind],
        outliers[`${kind}s`].map(({ item }) => item),
      ),
    ),
  };
}

/** What is not drawn, with the numbers that are therefore missing from the bands. */
export const describeLeftOut = (axes: PerAxis<Axis>): string[] =>
  axisKinds.flatMap((kind) => {
    const { leftOut, order, labels, names, callouts } = axes[kind];
    if (leftOut.length === 0) return [];
    const own = labels[leftOut[0]];
    const isCluster =
      leftOut.every((item) => labels[item] === own) && !order.some((item) => labels[item] === own);
    const asked = (callouts?.undrawn ?? []).map((item) => names[item]);
    return [
      `Not drawn: ${count(leftOut.length, `barely seen ${kind}`)}`,
      isCluster ? ` (cluster ${clusterNumber(own)})` : '',
      asked.length > 0 ? `, among them ${some(asked)}` : '',
    ].join('');
  });

/** The flat clusters, and whatever is not drawn to scale. */
export function describeDull({ kind, flat, warp, order, labels, lit }: Axis): string | undefined {
  const compressed = new Set(
    warp.stretches.flatMap(({ start, end }) => order.slice(start, end).map((item) => labels[item])),
  );
  // Beside a lit layer, all but its strongest features is compressed.
  const faint = [...(lit ? [] : compressed)].filter((label) => !flat.includes(label));
  const parts = [
    ...(flat.length > 0 ? [`Flat: ${clustersNamed(kind, flat)}`] : []),
    ...(faint.length > 0 ? [`Barely seen: ${clustersNamed(kind, faint)}`] : []),
    ...(compressed.size > 0
      ? [`${count(sum(warp.stretches, lengthOf), kind)} drawn at 1/${warp.factor} scale`]
      : []),
  ];
  return parts.join(' · ') || undefined;
}

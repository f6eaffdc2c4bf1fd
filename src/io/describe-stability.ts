// How the clusters hold under resampling, in words.
import type { Stability } from '../core/shared';
import type { Outline } from './dataset';
import { count, some } from './phrases';

const AXES = ['row', 'column'] as const;
type Axis = (typeof AXES)[number];

/** Hennig's guide to a mean Jaccard similarity. */
export const STABLE = 0.75;
export const UNTRUSTED = 0.6;

/** Two digits, rounded down, so that a figure is never shown on the wrong side of a limit. */
export const formatStability = (jaccard: number | null): string =>
  jaccard === null ? 'unknown' : (Math.floor(100 * jaccard + 1e-9) / 100).toFixed(2);

const dissolving = (stability: Stability, axis: Axis): string[] =>
  stability[`${axis}s`].flatMap(({ jaccard }, label) =>
    jaccard !== null && jaccard < UNTRUSTED ? String(label + 1) : [],
  );

/** Groups of features are slices of a continuum by design, so their dissolving is no surprise to warn of. */
const areSlices = (result: Outline['result'], axis: Axis): boolean =>
  result[`${axis}Structure`]?.criterion === 'explained';

function sayDissolving(clusters: string[], axis: Axis, advice: string): string[] {
  if (clusters.length === 0) return [];
  const subject = `${axis === 'row' ? 'Row' : 'Column'} cluster${clusters.length === 1 ? '' : 's'} ${some(clusters, 10)}`;
  return [
    `${subject} ${clusters.length === 1 ? 'dissolves' : 'dissolve'} when the ${axis}s are resampled (stability below ${UNTRUSTED}). ${advice}`,
  ];
}

export const describeStability = (result: Outline['result'], stability: Stability): string[] =>
  AXES.filter((axis) => stability[`${axis}s`].length > 0).flatMap((axis) => {
    const values = stability[`${axis}s`].map(({ jaccard }) => formatStability(jaccard));
    const slices = areSlices(result, axis) ? dissolving(stability, axis) : [];
    return [
      `Stability of the ${axis} clusters, estimated from ${count(stability.resamples, 'resample')}: ${some(values, 10)} (${STABLE} or more is stable).`,
      ...sayDissolving(slices, axis, `That is common among features: rely on the markers instead.`),
    ];
  });

export const stabilityWarnings = (result: Outline['result'], stability: Stability): string[] =>
  AXES.filter((axis) => !areSlices(result, axis)).flatMap((axis) =>
    sayDissolving(dissolving(stability, axis), axis, 'Do not report such a cluster as a distinct group.'),
  );

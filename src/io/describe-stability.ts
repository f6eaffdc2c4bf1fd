// How the clusters hold under resampling, in words.
import type { CountStability, Stability } from '../core/shared';
import type { Outline } from './dataset';
import { clustersNamed, count, some, withCommas } from './phrases';

const AXES = ['row', 'column'] as const;
type Axis = (typeof AXES)[number];

/** Hennig's guide to a mean Jaccard similarity. */
export const STABLE = 0.75;
export const UNTRUSTED = 0.6;

/** Two digits, rounded down, so that a figure is never shown on the wrong side of a limit. */
export const formatStability = (jaccard: number | null): string =>
  jaccard === null ? 'unknown' : (Math.floor(100 * jaccard + 1e-9) / 100).toFixed(2);

const dissolving = (stability: Stability, axis: Axis): number[] =>
  stability[`${axis}s`].flatMap(({ jaccard }, label) =>
    jaccard !== null && jaccard < UNTRUSTED ? label : [],
  );

/** Groups of features are slices of a continuum by design, so their dissolving is no surprise to warn of. */
const areSlices = (result: Outline['result'], axis: Axis): boolean =>
  result[`${axis}Structure`]?.criterion === 'explained';

function sayDissolving(clusters: number[], axis: Axis, advice: string): string[] {
  if (clusters.length === 0) return [];
  const subject = clustersNamed(axis === 'row' ? 'Row' : 'Column', clusters);
  return [
    `${subject} ${clusters.length === 1 ? 'dissolves' : 'dissolve'} when the ${axis}s are resampled (stability below ${UNTRUSTED}). ${advice}`,
  ];
}

/** "in 4 of 10 resamples, and otherwise 3 to 6" */
export function howOftenChosen({ agreed, others }: CountStability): string {
  const total = others.reduce((sum, { resamples }) => sum + resamples, agreed);
  const counts = others.map(({ count }) => withCommas(count));
  const rest = counts.length > 2 ? `${counts[0]} to ${counts.at(-1)}` : counts.join(' or ');
  return `in ${agreed} of ${count(total, 'resample')}${rest && `, and otherwise ${rest}`}`;
}

export const describeStability = (result: Outline['result'], stability: Stability): string[] =>
  AXES.filter((axis) => stability[`${axis}s`].length > 0).flatMap((axis) => {
    const values = stability[`${axis}s`].map(({ jaccard }) => formatStability(jaccard));
    const slices = areSlices(result, axis) ? dissolving(stability, axis) : [];
    const chosen = stability.counts?.[`${axis}s`];
    return [
      `Stability of the ${axis} clusters, estimated from ${count(stability.resamples, 'resample')}: ${some(values, 10)} (${STABLE} or more is stable).`,
      ...sayDissolving(slices, axis, `That is common among features: rely on the markers instead.`),
      ...(chosen
        ? [
            `The number of ${axis} clusters was held. Left to choose, the rule took the same number ${howOftenChosen(chosen)}.`,
          ]
        : []),
    ];
  });

/** Every resample has the same noise in its items, so with the number held even slices of noise can be found again. */
function sayUnsupported(result: Outline['result'], stability: Stability, axis: Axis): string[] {
  const [held, chosen] = [stability[`${axis}s`].length, stability.counts?.[`${axis}s`]];
  const isJudgedByNoise = ['bic', 'mixture'].includes(result[`${axis}Structure`]?.criterion ?? '');
  return isJudgedByNoise && chosen?.agreed === 0 && chosen.others.every((other) => other.count < held)
    ? [
        `No resample supports ${held} ${axis} clusters. The further splits follow noise, however stable they look.`,
      ]
    : [];
}

export const stabilityWarnings = (result: Outline['result'], stability: Stability): string[] =>
  AXES.filter((axis) => !areSlices(result, axis)).flatMap((axis) => [
    ...sayDissolving(dissolving(stability, axis), axis, 'Do not report such a cluster as a distinct group.'),
    ...sayUnsupported(result, stability, axis),
  ]);

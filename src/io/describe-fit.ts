// What a fit did to the values and made of each axis, in words. The command, the report and the app all say it.

import { least } from 'd3-array';
import type { BiclusterResult, Normalization, ValidationPoint } from '../core/shared';
import { formatBound } from '../core/shared';
import { count } from './phrases';

const AXES = ['row', 'column'] as const;

/** What the transform would have taken from the samples, if it was left in. */
function keptBy({ transform, rows, columns }: Normalization): string | undefined {
  if (transform === 'log' || transform === 'sqrt')
    return (rows.depths ?? columns.depths) ? undefined : 'depths';
  const levelled = [rows, columns].filter(({ levels }) => levels).length;
  return transform.endsWith('levels') && levelled < (transform === 'levels' ? 2 : 1) ? 'levels' : undefined;
}

/** Each in the past tense, with no subject. */
export function normalizingSteps(normalization: Normalization): string[] {
  const { transform, kind, offset, baseline, batches, floor } = normalization;
  const having = (part: 'depths' | 'levels' | 'scales') =>
    AXES.filter((axis) => normalization[`${axis}s`][part]);
  const [deep, levelled, kept] = [having('depths'), having('levels'), keptBy(normalization)];
  const isOfTable = baseline !== undefined;
  const whose = isOfTable && deep.length === 0 ? " (the samples' as they are in the whole table)" : '';
  return [
    ...(floor
      ? [
          `took the missing entries of ${count(floor.items.length, floor.axis.slice(0, -1))} as too low to be seen (${Number(floor.value.toPrecision(3))})`,
        ]
      : []),
    ...deep.map((axis) => `divided each ${axis} by its depth${isOfTable ? ' in the whole table' : ''}`),
    ...(kept ? [`kept the samples' ${kept}`] : []),
    ...(transform === 'log' ? [`took log2(x + ${Number(offset.toPrecision(3))})`] : []),
    ...(transform === 'sqrt' ? ['took square roots'] : []),
    ...(levelled.length > 0
      ? [`removed ${kind === 'ratings' ? 'shrunk ' : ''}${levelled.join(' and ')} levels${whose}`]
      : []),
    ...(transform === 'correlations'
      ? ['turned the covariances into correlations']
      : having('scales').map((axis) => `divided each ${axis} by its spread`)),
    ...(batches && batches.names.length > 1
      ? [
          `removed each ${batches.axis === 'rows' ? 'column' : 'row'}'s differences between ${batches.names.length} batches`,
        ]
      : []),
  ];
}

/** Nothing where normalising was not asked for. */
export function describeNormalization(normalization: Normalization | undefined): string[] {
  if (!normalization) return [];
  const { transform, reason, floor } = normalization;
  const steps = normalizingSteps(normalization);
  if (steps.length === 0) return reason ? [`Not normalised. ${reason}`] : [];
  const name = transform !== 'none' ? transform : floor ? 'missing as low' : 'batches only';
  return [
    `Normalised (${name}): ${steps.join(', ')}. ${reason}`.trimEnd(),
    ...(floor ? ["To leave all missing entries out of the fit instead, set missingMeans: 'random'."] : []),
  ];
}

/** What had no say in the clusters. */
export function describeSetAside(
  result: Pick<BiclusterResult, 'symmetric' | 'barelySeen' | 'rowLabels' | 'columnLabels'>,
): string[] {
  if (result.symmetric)
    return [
      'The matrix was taken as symmetric: rows and columns share one set of clusters, and the diagonal was left out.',
    ];
  return AXES.flatMap((axis) => {
    const [faint, labels] = [result.barelySeen[`${axis}s`], result[`${axis}Labels`]];
    if (faint.length === 0) return [];
    const label = labels[faint[0]];
    // A cut, or a fit on other terms, can part them or join them to others.
    const areApart =
      faint.every((item) => labels[item] === label) &&
      labels.filter((each) => each === label).length === faint.length;
    const place = areApart
      ? ` ${faint.length === 1 ? 'It is' : 'They are'} a cluster of ${faint.length === 1 ? 'its' : 'their'} own, ${axis} cluster ${label + 1}.`
      : '';
    return `${count(faint.length, `barely seen ${axis}`)} had no say in the choice of clusters.${place}`;
  });
}

/** The τ that chose the clusters, where the solve's is another. */
export const separateTau = ({
  tau,
  pilotTau,
}: Pick<BiclusterResult, 'tau' | 'pilotTau'>): number | undefined =>
  pilotTau?.toPrecision(3) === tau.toPrecision(3) ? undefined : pilotTau;

export const describeSolved = ({ solved }: Pick<BiclusterResult, 'solved'>): string =>
  solved
    ? 'The clusters are exactly the fused groups of the convex fit.'
    : 'The clusters need not be the fused groups of the convex fit.';

/** Whether what the path and the trees say of this λ is only an estimate. */
export const isEstimate = (
  { pathSolvedFrom }: Pick<BiclusterResult, 'pathSolvedFrom'>,
  lambda: number,
): boolean => typeof pathSolvedFrom !== 'number' || lambda < pathSolvedFrom;

/** A solution's gap, and its share of the objective. */
export function describeGap(gap: number, objective: number): string {
  const share = gap / objective;
  return `${formatBound(gap)}${share > 0 ? ` (${formatBound(share)} of the objective)` : ''}`;
}

/** The stretch of a cross-validation curve that is as good as its least loss, where that is more than a point or two. */
export function describeValidation({ validation }: Pick<BiclusterResult, 'validation'>): string[] {
  const best = least(validation, ({ loss }) => loss);
  if (!best) return [];
  const isWorse = ({ loss }: ValidationPoint) => loss > best.loss + best.standardError;
  const at = validation.indexOf(best);
  const from = validation.findLastIndex((point, each) => each < at && isWorse(point)) + 1;
  const end = validation.findIndex((point, each) => each > at && isWorse(point));
  const flat = validation
    .slice(from, end < 0 ? undefined : end)
    .map(({ lambda }) => Number(lambda.toPrecision(3)));
  return flat.length < 3
    ? []
    : [
        `The held-out loss is flat from λ = ${flat[0]} to ${flat.at(-1)}: it stays within one standard error of its least.`,
      ];
}

// What a fit did to the values and made of each axis, in words. The command, the report and the app all say it.
import type { AxisStructure, BiclusterResult, Normalization } from '../core/shared';

const AXES = ['row', 'column'] as const;

/** Each in the past tense, with no subject. */
export function normalizingSteps(normalization: Normalization): string[] {
  const { transform, offset } = normalization;
  const having = (part: 'depths' | 'levels' | 'scales') =>
    AXES.filter((axis) => normalization[`${axis}s`][part]);
  const levelled = having('levels');
  return [
    ...having('depths').map((axis) => `divided each ${axis} by its depth`),
    ...(transform === 'log' ? [`took log2(x + ${Number(offset.toPrecision(3))})`] : []),
    ...(transform === 'sqrt' ? ['took square roots'] : []),
    ...(levelled.length > 0 ? [`removed ${levelled.join(' and ')} levels`] : []),
    ...having('scales').map((axis) => `divided each ${axis} by its spread`),
  ];
}

/** Nothing where normalising was not asked for. */
export function describeNormalization(normalization: Normalization | undefined): string[] {
  if (!normalization) return [];
  const { transform, reason } = normalization;
  if (transform === 'none') return reason ? [`Not normalised. ${reason}`] : [];
  return [`Normalised (${transform}): ${normalizingSteps(normalization).join(', ')}. ${reason}`.trimEnd()];
}

function describeAxis(name: string, other: string, { kind, criterion, separation }: AxisStructure): string {
  if (kind === 'none') return `The ${name}s show no clusters.`;
  if (kind === 'gaps')
    return `The ${name}s have gaps, typically ${Number(separation?.toPrecision(2))} standard deviations wide.`;
  return criterion === 'explained'
    ? `The ${name}s are grouped by how they differ between the ${other} clusters.`
    : `The ${name}s have no clear gaps.`;
}

export const describeStructure = (
  result: Pick<BiclusterResult, 'rowStructure' | 'columnStructure'>,
): string[] =>
  AXES.flatMap((axis, at) => {
    const structure = result[`${axis}Structure`];
    return structure ? describeAxis(axis, AXES[1 - at], structure) : [];
  });

export const describeSolved = ({ solved }: Pick<BiclusterResult, 'solved'>): string =>
  solved
    ? 'The clusters are exactly the fused groups of the convex fit.'
    : 'The clusters need not be the fused groups of the convex fit.';

/** Whether what the path and the trees say of this λ is only an estimate. */
export const isEstimate = (
  { pathSolvedFrom }: Pick<BiclusterResult, 'pathSolvedFrom'>,
  lambda: number,
): boolean => typeof pathSolvedFrom !== 'number' || lambda < pathSolvedFrom;

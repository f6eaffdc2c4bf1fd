// What the rule saw on each axis: gaps or none, other good counts, and clusters that could be parted further.
import type { AxisStructure } from '../core/shared';
import type { Outline } from './dataset';
import { listed, withCommas } from './phrases';
import type { SavedResult } from './saved/format';

type Axis = 'row' | 'column';
type Result = Outline['result'];
export type Divisible = NonNullable<AxisStructure['divisible']>;
export type Alternative = NonNullable<AxisStructure['alternatives']>[number];

const deviations = (separation: number | null): string =>
  `${Number(separation?.toPrecision(2))} standard deviations`;

export function describeShape(result: Result, axis: Axis): string[] {
  const shape = result[`${axis}Structure`]?.shape;
  return shape ? [`The ${axis}s form a ${shape}, and their clusters are slices of it.`] : [];
}

/** Of the clusters that the rule finds with no count given. */
export function describeAxis(result: Result, axis: Axis): string[] {
  const structure = result[`${axis}Structure`];
  if (!structure) return [];
  const { kind, criterion, separation, shape } = structure;
  if (shape) return describeShape(result, axis);
  if (kind === 'none') return [`The ${axis}s show no clusters.`];
  if (kind === 'gaps') return [`The ${axis}s have gaps, typically ${deviations(separation)} wide.`];
  if (criterion !== 'explained') return [`The ${axis}s have no clear gaps.`];
  const other = axis === 'row' ? 'column' : 'row';
  return [
    `The ${axis}s are grouped by how they differ between the ${other}${result[`${other}Structure`] ? ' clusters' : 's'}.`,
  ];
}

export const describeSupport = ({ kind, separation }: Alternative): string =>
  kind === 'gaps' ? `gaps of ${deviations(separation)}` : 'no clear gaps';

export function describeAlternatives(result: Omit<SavedResult['result'], 'fitted'>, axis: Axis): string[] {
  const others = (result[`${axis}Structure`]?.alternatives ?? [])
    .filter(({ count }) => count !== result.blocks[`${axis}s`])
    .map((other) => `${withCommas(other.count)} (${describeSupport(other)})`);
  return others.length > 0 ? [`Other well supported numbers of ${axis} clusters: ${listed(others)}.`] : [];
}

/** `divisible` speaks of the fit's own labels, which a cut keeps only at the fit's own count. */
export function divisibleOf(
  { result, settings }: Pick<SavedResult, 'result'> & { settings?: SavedResult['settings'] | undefined },
  axis: Axis,
): Divisible | undefined {
  const [structure, fit] = [result[`${axis}Structure`], settings?.fit];
  const asked = result.symmetric ? (fit?.rowClusters ?? fit?.columnClusters) : fit?.[`${axis}Clusters`];
  return result.blocks[`${axis}s`] === (asked ?? structure?.chosen) ? structure?.divisible : undefined;
}

export function describeDivisible(divisible: Divisible = [], axis: Axis): string[] {
  const clusters = divisible.map(({ cluster, parts }) => `${cluster + 1} (${parts} parts)`);
  return clusters.length > 0
    ? [`There are still gaps inside ${axis} cluster${clusters.length > 1 ? 's' : ''} ${listed(clusters)}.`]
    : [];
}

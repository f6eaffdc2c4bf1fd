import { oneOf, quote, RcbcError, type Rule } from '../core/shared';
import type { Analysis } from '../io/dataset';
import { axisKinds } from './figure/axis';
import type { Values } from './figure/values';

export interface ReportOptions {
  /** The heading, such as the name of the data's file. */
  title?: string | undefined;
  /** The values at the two ends of the colour scale. By default it spans the bulk of the data. */
  colorRange?: readonly [number, number] | undefined;
  /**
   * After normalising: whether to draw the values that were fitted (default) or the input's. A report opens on
   * these.
   */
  values?: Values | undefined;
}

export interface HeatmapOptions extends ReportOptions {
  /** What stands beside the data: each bicluster's value (default), or the convex solution U. */
  fit?: 'blocks' | 'fitted' | undefined;
  /** The size in CSS pixels, from 300 to 8000. By default it follows the matrix's shape. */
  width?: number | undefined;
  height?: number | undefined;
}

const size: Rule = [
  (value) => Number.isInteger(value) && Number(value) >= 300 && Number(value) <= 8000,
  'a whole number from 300 to 8000',
];

export const reportRules: Record<keyof ReportOptions, Rule> = {
  title: [(value) => typeof value === 'string', 'a string'],
  colorRange: [
    (value) =>
      Array.isArray(value) && value.length === 2 && value.every(Number.isFinite) && value[0] < value[1],
    'two finite numbers, the lower first',
  ],
  values: oneOf('normalized', 'original'),
};

export const heatmapRules: Record<keyof HeatmapOptions, Rule> = {
  ...reportRules,
  fit: oneOf('blocks', 'fitted'),
  width: size,
  height: size,
};

/** Refuses a result that was not made from the dataset beside it, which would draw as nonsense. */
export function checkAnalysis(analysis: Analysis): void {
  if (!analysis?.dataset?.matrix || !analysis.result?.fitted) {
    throw new RcbcError(
      'invalid-matrix',
      'A plot needs { dataset, result }: the data with its names, and its fit.',
    );
  }
  const { dataset, result } = analysis;
  for (const kind of axisKinds) {
    const expected = dataset.matrix[`${kind}s`];
    const lists: [string, unknown[] | undefined][] = [
      [`result.${kind}Order`, result[`${kind}Order`]],
      [`dataset.${kind}Names`, dataset[`${kind}Names`]],
      ...dataset[`${kind}Annotations`].map(({ name, values }): [string, unknown[]] => [
        `the annotation ${quote(name)}`,
        values,
      ]),
    ];
    for (const [name, list] of lists) {
      if (list?.length === expected) continue;
      throw new RcbcError(
        'invalid-matrix',
        `The matrix has ${expected} ${kind}s, but ${name} has ${list?.length ?? 0}.`,
      );
    }
  }
}

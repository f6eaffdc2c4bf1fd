import {
  either,
  isObject,
  numberThat,
  oneOf,
  quote,
  RcbcError,
  type Rule,
  refuseOption,
  wholeFrom,
  yesOrNo,
} from '../core/shared';
import type { Analysis, Outline } from '../io/dataset';
import { someQuoted } from '../io/phrases';
import { type Unnamed, withDefaultNames } from '../io/unnamed';
import {
  barelySeenOf,
  choicesOf,
  chosenFrom,
  ORDER_WORDS,
  orderOption,
  splitOption,
} from './figure/arrangement';
import { type AxisKind, axisKinds, type TrackChoice } from './figure/axis';
import { type ColorMap, colorMapNames, toColor, toRamp } from './figure/colors';
import { findItems, NameIndex } from './figure/find-items';
import { type LabelChoice, labelOption } from './figure/highlights';
import type { AnnotationColors } from './figure/tracks';
import type { Values } from './figure/values';
import { type Length, toPixels } from './page';

export interface ReportOptions {
  /** The heading, such as the name of the data's file. */
  title?: string | undefined;
  /** What stands beside the data: each bicluster's value (default), or the convex solution U. A report opens on it. */
  fit?: 'blocks' | 'fitted' | undefined;
  /** The values at the two ends of the colour scale. By default it spans the bulk of the data. */
  colorRange?: readonly [number, number] | undefined;
  /**
   * After normalising: whether to draw the values that were fitted or the input's. By default the first, but for a
   * symmetric table or one of 0 and 1. A report opens on these.
   */
  values?: Values | undefined;
  /** A name such as `'viridis'` or `'RdBu_r'`, or a list of colours from low to high. */
  colorMap?: ColorMap | undefined;
  /** A colour for a category or for `'annotation:category'`, and a colour or colour map for an annotation of numbers. */
  annotationColors?: AnnotationColors | undefined;
  /** What the colour bar is called. Default `'Value'`. */
  legendTitle?: string | undefined;
  /** Which rows are named: `'markers'`, `'none'` or a list. By default all, or the top markers where all do not fit. */
  labelRows?: LabelChoice | undefined;
  labelColumns?: LabelChoice | undefined;
  /** The annotation that names the rows, such as gene symbols for probe ids. */
  rowNamesFrom?: string | undefined;
  columnNamesFrom?: string | undefined;
  /**
   * The annotations that get a track, from the outermost inwards, or `'none'`. By default up to 8, those that agree
   * best with the clusters.
   */
  rowTracks?: TrackChoice | undefined;
  columnTracks?: TrackChoice | undefined;
  /** Annotations to sort the rows by, or `'file'` or `'clusters'`. Later ones break ties. By default times and doses are in order, and all else follows its tree. */
  orderRowsBy?: readonly string[] | undefined;
  orderColumnsBy?: readonly string[] | undefined;
  /** An annotation whose values each get a part of the rows, in the tree's order. */
  splitRowsBy?: string | undefined;
  splitColumnsBy?: string | undefined;
  /** Whether the result's `barelySeen` items are drawn. Default false. */
  barelySeen?: boolean | undefined;
  /** Whether every item gets the same room. By default flat and barely seen clusters that would fill the figure are compressed. */
  toScale?: boolean | undefined;
  /** Whether the merge trees are drawn. Default true. */
  trees?: boolean | undefined;
  /** Whether outlying entries, and items that fit no cluster, are marked. Default false. */
  outliers?: boolean | undefined;
  /** How many layers get a track, strongest first. Default 8. */
  layerTracks?: number | undefined;
  /** The layer whose rows and columns are lit up, counted from 1. */
  highlightLayer?: number | undefined;
}

export interface HeatmapOptions extends ReportOptions {
  /** `'both'` (default), or one panel alone. */
  panels?: 'both' | 'data' | 'fit' | undefined;
  /** Whether the facts of the fit stand under the title, or other text for there. Default true. */
  subtitle?: boolean | string | undefined;
  /** Whether each panel has a heading. Default true. */
  headings?: boolean | undefined;
  /** Whether a track shows how sure each label is. Default false. */
  confidence?: boolean | undefined;
  /** CSS pixels from 300 to 8000, or a length such as `'85mm'` or `'3.3in'`. By default it follows the matrix's shape. */
  width?: Length | undefined;
  height?: Length | undefined;
  /** Of names and legends, in points. Default: about 8, and 7 where the size is a length. */
  fontSize?: number | undefined;
  /** Of the PNG, and of the entries in the other formats. Default: 192, and 300 where the size is a length. */
  dpi?: number | undefined;
}

const MOST_PARTS = 50;

const isBetween = (least: number, most: number) => (value: number) => value >= least && value <= most;
const text: Rule = [(value) => typeof value === 'string', 'a string'];
const size = either(
  numberThat(
    (value) => Number.isInteger(value) && isBetween(300, 8000)(value),
    'a whole number from 300 to 8000',
  ),
  [
    (value) => typeof value === 'string' && isBetween(150, 8000)(toPixels(value)),
    'a length from 40mm to 2000mm, in mm, cm or in',
  ],
);
const names: Rule = [(value) => Array.isArray(value) && value.every(text[0]), 'a list of names'];
const labels = either(oneOf('markers', 'none'), names);
const tracks = either(oneOf('none'), names);

export const reportRules: Record<keyof ReportOptions, Rule> = {
  title: text,
  fit: oneOf('blocks', 'fitted'),
  colorRange: [
    (value) =>
      Array.isArray(value) && value.length === 2 && value.every(Number.isFinite) && value[0] < value[1],
    'two finite numbers, the lower first',
  ],
  values: oneOf('normalized', 'original'),
  colorMap: [
    (value) => toRamp(value) !== undefined,
    `two or more colours, or one of ${colorMapNames.join(', ')}, with _r after it to reverse it`,
  ],
  annotationColors: [
    (value) => isObject(value) && !Array.isArray(value),
    'a colour for each of some categories',
  ],
  legendTitle: text,
  labelRows: labels,
  labelColumns: labels,
  rowNamesFrom: text,
  columnNamesFrom: text,
  rowTracks: tracks,
  columnTracks: tracks,
  orderRowsBy: names,
  orderColumnsBy: names,
  splitRowsBy: text,
  splitColumnsBy: text,
  barelySeen: yesOrNo,
  toScale: yesOrNo,
  trees: yesOrNo,
  outliers: yesOrNo,
  layerTracks: wholeFrom(0),
  highlightLayer: wholeFrom(1),
};

export const heatmapRules: Record<keyof HeatmapOptions, Rule> = {
  ...reportRules,
  panels: oneOf('both', 'data', 'fit'),
  subtitle: either(yesOrNo, text),
  headings: yesOrNo,
  confidence: yesOrNo,
  width: size,
  height: size,
  fontSize: numberThat(isBetween(4, 36), 'a number of points from 4 to 36'),
  dpi: numberThat(isBetween(50, 1200), 'a number from 50 to 1200'),
};

/** Those of a figure's options that a report takes too. */
export const forReport = (options: HeatmapOptions): ReportOptions =>
  Object.fromEntries(Object.entries(options).filter(([name]) => name in reportRules));

function checkColors(dataset: Outline['dataset'], colors: AnnotationColors): string[] {
  const annotations = axisKinds.flatMap((kind) => choicesOf(dataset, kind));
  const unused = Object.entries(colors).filter(([key, color]) => {
    const isMeasure = annotations.some(({ name, values }) => name === key && !values.some(text[0]));
    if (!toColor(color) && !(isMeasure && toRamp(color)))
      refuseOption(`Option annotationColors gives ${quote(key)} the colour ${quote(color)}, which is none.`);
    return (
      !isMeasure &&
      !annotations.some(({ name, values }) =>
        values.some((value) => [String(value), `${name}:${value}`].includes(key)),
      )
    );
  });
  return unused.length > 0
    ? [`No annotation has ${someQuoted(unused.map(([key]) => key))}, so that colour is not used.`]
    : [];
}

function checkAnnotations(dataset: Outline['dataset'], kind: AxisKind, options: ReportOptions): void {
  const known = dataset[`${kind}Annotations`].map(({ name }) => name);
  const there = `the ${kind}s' annotations are ${known.length > 0 ? someQuoted(known, 12) : 'none'}`;
  const from = options[`${kind}NamesFrom`];
  if (from !== undefined && !known.includes(from))
    refuseOption(`Option ${kind}NamesFrom is ${quote(from)}, but ${there}.`);
  const split = options[splitOption[kind]];
  if (split !== undefined) {
    const [parts] = chosenFrom(choicesOf(dataset, kind), [split]).map(({ values }) => new Set(values).size);
    const opening = `Option ${splitOption[kind]} is ${quote(split)}, but`;
    if (!parts) refuseOption(`${opening} ${there}.`);
    if (parts > MOST_PARTS)
      refuseOption(
        `${opening} that has ${parts} values, and there can be ${MOST_PARTS} parts. Sort by it with --order-${kind}s-by.`,
      );
  }
  for (const option of [`${kind}Tracks`, orderOption[kind]] as const) {
    const wanted = options[option];
    const allowed = [...known, 'Name', ...(option === orderOption[kind] ? ORDER_WORDS : [])];
    const absent = Array.isArray(wanted) ? wanted.filter((name) => !allowed.includes(name)) : [];
    if (absent.length > 0) refuseOption(`Option ${option} has ${someQuoted(absent)}, but ${there}.`);
  }
}

/** A search takes a part of a name too, so a refusal offers the names that it would find. */
function checkLabels(
  dataset: Outline['dataset'],
  kind: AxisKind,
  wanted: string[],
  faint: number[],
): string[] {
  const names = dataset[`${kind}Names`];
  const index = new NameIndex({ names, annotations: dataset[`${kind}Annotations`] });
  const { items, absent } = findItems(index, wanted);
  if (items.length === 0 && absent.length > 0) {
    const near = absent.slice(0, 5).flatMap((name) => index.holding(name).map(({ text }) => text));
    const hint = near.length > 0 ? ` It takes whole names, such as ${someQuoted([...new Set(near)])}.` : '';
    refuseOption(`Option ${labelOption[kind]} names no ${kind}: ${someQuoted(absent)}.${hint}`);
  }
  const leftOut = new Set(faint);
  const undrawn = items.filter((item) => leftOut.has(item)).map((item) => names[item]);
  return [
    ...(absent.length > 0 ? [`Not among the ${kind}s, so not labelled: ${someQuoted(absent, 20)}.`] : []),
    ...(undrawn.length > 0
      ? [
          `Barely seen, so not drawn or labelled: ${someQuoted(undrawn, 20)}. To draw such ${kind}s, use --barely-seen.`,
        ]
      : []),
  ];
}

/** Checks what the options name in the dataset. Returns warnings of what is only partly there, or is left out of `result`'s figure. */
export function checkNamed(
  dataset: Outline['dataset'],
  options: ReportOptions,
  result?: Outline['result'],
): string[] {
  const warnings = axisKinds.flatMap((kind) => {
    checkAnnotations(dataset, kind, options);
    const wanted = options[labelOption[kind]];
    const faint = result && !options.barelySeen ? barelySeenOf(result, kind) : [];
    return Array.isArray(wanted) ? checkLabels(dataset, kind, wanted, faint) : [];
  });
  return [...warnings, ...checkColors(dataset, options.annotationColors ?? {})];
}

/** Refuses a result that was not made from the dataset beside it, which would draw as nonsense. */
export function checkAnalysis<Given extends Unnamed>(given: Given): Omit<Given, 'dataset'> & Analysis {
  if (!given?.dataset?.matrix || !given.result?.fitted) {
    throw new RcbcError(
      'invalid-matrix',
      'A plot needs { dataset, result }: the data with its names, and its fit.',
    );
  }
  const analysis = withDefaultNames(given);
  const { dataset, result }: Analysis = analysis;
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
  return analysis;
}

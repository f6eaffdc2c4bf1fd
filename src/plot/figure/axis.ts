import { range } from 'd3-array';
import type { Annotation, Outline } from '../../io/dataset';
import { mostAgreeingFirst } from './agreement';
import { arrange, barelySeenOf, choicesOf, chosenFrom, type Ordering } from './arrangement';
import { type Branch, branchesOf } from './branches';
import { type AnnotationColors, areClasses, type Track, trackMaker } from './tracks';
import type { Warp } from './warp';

export type { Outline };
export type AxisKind = 'row' | 'column';
export type PerAxis<T> = Record<AxisKind, T>;

export const axisKinds = ['row', 'column'] as const;

export const perAxis = <T>(make: (kind: AxisKind) => T): PerAxis<T> => ({
  row: make('row'),
  column: make('column'),
});

/** Drawn positions from `start` up to `end`. A zoomed view's are fractional. */
export interface Span {
  start: number;
  end: number;
}

/** Neighbouring items that share a name or a cluster. */
export interface Run extends Span {
  text: string;
}

/** The rows or the columns of a figure, before its clusters are marked. Lists have a value for each item, drawn or not. */
export interface PlainAxis {
  kind: AxisKind;
  /** The item at each drawn position. */
  order: number[];
  /** The barely seen items that are not drawn. */
  leftOut: number[];
  names: string[];
  /** Where the names are classes, their runs, which are labelled once each. */
  classes: Run[] | null;
  /** Where it is sorted by an annotation, the runs of that. Lines then separate these, and not the clusters. */
  groups: Run[] | null;
  /** Where it is split by an annotation, the runs of that. */
  parts: Run[];
  annotations: Annotation[];
  tracks: Track[];
  /** One for the whole axis, or one for each part. None where they do not follow the tree. */
  trees: Branch[];
}

export interface Axis extends PlainAxis {
  labels: number[];
  /** None where sorting has scattered them. They are then a track. */
  clusters: (Run & { isFlat: boolean })[];
  /** The labels of the clusters that hardly differ between those of the other axis. */
  flat: number[];
  warp: Warp;
  callouts?: Callouts;
  /** Each layer's items, rising. */
  layers?: number[][];
  /** The drawn positions, rising, of the layer that is lit up. */
  lit?: number[];
}

/** Items that are named on leader lines. */
export interface Callouts {
  /** Drawn positions, the most important first. */
  positions: number[];
  /** Whether they stand in for all names only where those do not fit, and only as many as leave air between them. */
  isFallback: boolean;
  /** For markers: the number of the other axis's cluster that the item at a position marks, and the sign of how. */
  marks?: Map<number, string>;
  /** The items that were asked for, but are left out. */
  undrawn?: number[];
}

/** `'none'`, or annotations from the outermost to the one beside the panel. */
export type TrackChoice = 'none' | readonly string[];

export interface AxisStyle extends Ordering {
  barelySeen?: boolean | undefined;
  rowTracks?: TrackChoice | undefined;
  columnTracks?: TrackChoice | undefined;
  annotationColors?: AnnotationColors | undefined;
  rowNamesFrom?: string | undefined;
  columnNamesFrom?: string | undefined;
  trees?: boolean | undefined;
}

/** An item's name, or what the annotation `from` calls it. */
export function namesOf(dataset: Outline['dataset'], kind: AxisKind, from?: string): string[] {
  const names = dataset[`${kind}Names`];
  const values = dataset[`${kind}Annotations`].find(({ name }) => name === from)?.values;
  return values ? values.map((value, item) => String(value ?? names[item])) : names;
}

export function axesOf(outline: Outline, style: AxisStyle = {}): PerAxis<PlainAxis> {
  const { dataset, result } = outline;
  const tracksOf = trackMaker(style.annotationColors);
  const axis = (kind: AxisKind): PlainAxis => {
    const from = style[`${kind}NamesFrom`];
    const names = namesOf(dataset, kind, from);
    const annotations = dataset[`${kind}Annotations`];
    const { order: all, key, split } = arrange(outline, kind, style);
    const faint = barelySeenOf(result, kind);
    const leftOut = new Set(style.barelySeen || faint.length === names.length ? [] : faint);
    const order = all.filter((item) => !leftOut.has(item));
    const parts = split ? runsOf(order, split.values, (value) => String(value ?? 'unknown')) : [];
    const inTree = positionsOf({ order: result[`${kind}Order`], leftOut: [] });
    const spans = split ? parts : [{ start: 0, end: order.length }];
    const followsTree =
      !key &&
      spans.every(({ start, end }) =>
        range(start + 1, end).every((at) => inTree[order[at]] > inTree[order[at - 1]]),
      );
    const tree = style.trees === false || !followsTree ? null : result[`${kind}Tree`];
    const classes = areClasses(names) ? runsOf(order, names, String) : null;
    const needsTrack =
      classes && !annotations.some(({ values }) => values.every((value, item) => value === names[item]));
    const offered = [
      ...(needsTrack ? [{ name: 'Name', values: names }] : []),
      ...annotations.filter(({ name }) => classes || name !== from),
    ];
    const chosen = style[`${kind}Tracks`];
    return {
      kind,
      order,
      leftOut: [...leftOut],
      names,
      classes,
      groups: key ? runsOf(order, key.values, String) : null,
      parts,
      // The names that an annotation replaced can still be found and pointed at.
      annotations: from ? [{ name: 'Name', values: dataset[`${kind}Names`] }, ...annotations] : annotations,
      tracks: chosen
        ? tracksOf(chosenFrom(choicesOf(dataset, kind, names), chosen === 'none' ? [] : chosen), true)
        : tracksOf(mostAgreeingFirst(offered, result[`${kind}Labels`])),
      trees: spans.flatMap((span) => (tree && lengthOf(span) > 1 ? branchesOf(tree, order, span) : [])),
    };
  };
  // Columns first: samples are most often the annotated axis, and get the clearest colours.
  const column = axis('column');
  return { row: axis('row'), column };
}

export const nameAt = ({ names, order }: Pick<PlainAxis, 'names' | 'order'>, position: number): string =>
  names[order[position]];

/** Each item's drawn position, or −1. */
export function positionsOf({ order, leftOut }: Pick<Axis, 'order' | 'leftOut'>): Int32Array {
  const positions = new Int32Array(order.length + leftOut.length).fill(-1);
  for (let position = 0; position < order.length; position++) positions[order[position]] = position;
  return positions;
}

/** The positions of those of some items that are drawn. */
export function drawnPositions(axis: PlainAxis, items: readonly number[]): number[] {
  const positions = positionsOf(axis);
  return items.map((item) => positions[item]).filter((position) => position >= 0);
}

export function runsOf<T>(order: number[], values: T[], describe: (value: T) => string): Run[] {
  const runs: Run[] = [];
  order.forEach((item, position) => {
    if (position > 0 && values[item] === values[order[position - 1]]) runs[runs.length - 1].end++;
    else runs.push({ start: position, end: position + 1, text: describe(values[item]) });
  });
  return runs;
}

export const wholeSpan = (axis: Axis): Span => ({ start: 0, end: axis.order.length });

export const lengthOf = ({ start, end }: Span): number => end - start;

import type { Annotation, Outline } from '../../io/dataset';
import { clusterNumber } from '../format';
import { type Branch, branchesOf } from './branches';
import { type AnnotationColors, areClasses, type Track, trackMaker } from './tracks';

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

/** The rows or the columns of a figure. All but `annotations` is in drawn order. */
export interface Axis {
  kind: AxisKind;
  order: number[];
  names: string[];
  /** Where the names are classes, their runs, which are labelled once each. */
  classes: Run[] | null;
  clusters: Run[];
  annotations: Annotation[];
  tracks: Track[];
  tree: Branch | null;
  callouts?: Callouts;
}

/** Items that are named on leader lines. */
export interface Callouts {
  /** Drawn positions, the most important first. */
  positions: number[];
  /** Whether they stand in for all names only where those do not fit, and only as many as leave air between them. */
  isFallback: boolean;
}

export interface AxisStyle {
  annotationColors?: AnnotationColors | undefined;
  rowNamesFrom?: string | undefined;
  columnNamesFrom?: string | undefined;
  trees?: boolean | undefined;
}

/** An item's name, or what the annotation `from` calls it. */
function namesOf(dataset: Outline['dataset'], kind: AxisKind, from?: string): string[] {
  const names = dataset[`${kind}Names`];
  const values = dataset[`${kind}Annotations`].find(({ name }) => name === from)?.values;
  return values ? values.map((value, item) => String(value ?? names[item])) : names;
}

export function axesOf({ dataset, result }: Outline, style: AxisStyle = {}): PerAxis<Axis> {
  const tracksOf = trackMaker(style.annotationColors);
  const axis = (kind: AxisKind): Axis => {
    const order = result[`${kind}Order`];
    const tree = style.trees === false ? null : result[`${kind}Tree`];
    const from = style[`${kind}NamesFrom`];
    const given = namesOf(dataset, kind, from);
    const annotations = dataset[`${kind}Annotations`];
    const names = order.map((item) => given[item]);
    const classes = areClasses(given) ? runsOf(names, String) : null;
    const needsTrack =
      classes && !annotations.some(({ values }) => values.every((value, item) => value === given[item]));
    const tracked = annotations.filter(({ name }) => classes || name !== from);
    return {
      kind,
      order,
      names,
      classes,
      clusters: clustersOf(result, kind),
      // The names that an annotation replaced can still be found and pointed at.
      annotations: from ? [{ name: 'Name', values: dataset[`${kind}Names`] }, ...annotations] : annotations,
      tracks: tracksOf(needsTrack ? [{ name: 'Name', values: given }, ...tracked] : tracked, order),
      tree: tree && order.length > 1 ? branchesOf(tree, order) : null,
    };
  };
  // Columns first: samples are most often the annotated axis, and get the clearest colours.
  const column = axis('column');
  return { row: axis('row'), column };
}

/** Each item's drawn position. */
export function positionsOf({ order }: Pick<Axis, 'order'>): Int32Array {
  const positions = new Int32Array(order.length);
  for (let position = 0; position < order.length; position++) positions[order[position]] = position;
  return positions;
}

export function clustersOf(result: Outline['result'], kind: AxisKind): Run[] {
  const labels = result[`${kind}Labels`];
  return runsOf(
    result[`${kind}Order`].map((item) => labels[item]),
    clusterNumber,
  );
}

function runsOf<T>(values: T[], describe: (value: T) => string): Run[] {
  const runs: Run[] = [];
  values.forEach((value, position) => {
    if (position > 0 && value === values[position - 1]) runs[runs.length - 1].end++;
    else runs.push({ start: position, end: position + 1, text: describe(value) });
  });
  return runs;
}

export const wholeSpan = (axis: Axis): Span => ({ start: 0, end: axis.order.length });

export const lengthOf = ({ start, end }: Span): number => end - start;

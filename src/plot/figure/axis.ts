import type { Analysis, Annotation } from '../../io/dataset';
import { clusterNumber } from '../format';
import { type Branch, branchesOf } from './branches';
import { areClasses, type Track, trackMaker } from './tracks';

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
}

/** What a figure needs of an analysis beside its cells. */
export interface Outline {
  dataset: Omit<Analysis['dataset'], 'matrix'>;
  result: Omit<Analysis['result'], 'fitted' | 'blocks'>;
}

export function axesOf({ dataset, result }: Outline): PerAxis<Axis> {
  const tracksOf = trackMaker();
  const axis = (kind: AxisKind): Axis => {
    const order = result[`${kind}Order`];
    const tree = result[`${kind}Tree`];
    const given = dataset[`${kind}Names`];
    const annotations = dataset[`${kind}Annotations`];
    const names = order.map((item) => given[item]);
    const classes = areClasses(given) ? runsOf(names, String) : null;
    const needsTrack =
      classes && !annotations.some(({ values }) => values.every((value, item) => value === given[item]));
    return {
      kind,
      order,
      names,
      classes,
      clusters: clustersOf(result, kind),
      annotations,
      tracks: tracksOf(needsTrack ? [{ name: 'Name', values: given }, ...annotations] : annotations, order),
      tree: tree && order.length > 1 ? branchesOf(tree, order) : null,
    };
  };
  // Columns first: samples are most often the annotated axis, and get the clearest colours.
  const column = axis('column');
  return { row: axis('row'), column };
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

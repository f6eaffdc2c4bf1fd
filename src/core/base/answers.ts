// What can be asked of a fit afterwards. Indices and labels count from 0.
import type { BiclusterOptions, MatrixInput } from './types';

/** For each item, from 0 to 1, how sure its label is. */
export interface Confidence {
  rows: number[];
  columns: number[];
}

export interface Marker {
  /** An item of the other axis. */
  item: number;
  /** Its mean in the cluster less that in the rest, in standard deviations, with outliers held back. */
  effect: number;
  /** Its typical value in the cluster and in the rest, in the input's units. NaN where every entry is missing. */
  inside: number;
  outside: number;
  /** Where missing entries were taken as low, and all of one side's are missing: the side that has the item. */
  only?: 'inside' | 'outside';
  /** That in words, or why the typical values point the other way than `effect`. */
  note?: string;
}

/** For each cluster of an axis, the items that are highest in it, then those that are lowest, strongest first. */
export interface Markers {
  rows: Marker[][];
  columns: Marker[][];
}

export interface Outliers {
  /** The furthest first. `value` and `expected` are in the input's units, and `size` in standard deviations. */
  cells: { row: number; column: number; value: number; expected: number; size: number }[];
  /** The number of outlying cells, listed or not. */
  total: number;
  /** The items that fit no cluster, the worst first. */
  rows: { item: number; size: number }[];
  columns: { item: number; size: number }[];
}

/** New rows, with the fitted matrix's columns, or new columns, with its rows. New samples may have a batch and a baseline, as the fit's had. */
export type NewItems = Pick<BiclusterOptions, 'batch' | 'baseline'> &
  ({ rows: MatrixInput; columns?: undefined } | { columns: MatrixInput; rows?: undefined });

export interface Assignment {
  /** Each item's likeliest cluster. */
  labels: number[];
  /** 0 for an item that fits nowhere. */
  confidence: number[];
  /** False for an item that is unlike even that cluster, or has no cell. */
  fits: boolean[];
  /** How much worse it fits than the cluster's members do, in standard deviations. */
  misfit: number[];
}

/** Some entries, as two lists of one length. With new `rows` or `columns`, that axis's indices count through those. */
export interface Entries {
  rowIndices: ArrayLike<number>;
  columnIndices: ArrayLike<number>;
  rows?: MatrixInput | undefined;
  columns?: MatrixInput | undefined;
}

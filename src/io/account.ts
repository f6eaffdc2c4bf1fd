import { group } from 'd3-array';
import { count, some, withCommas } from './phrases';

/** A column of the file that is not in the matrix. */
export interface LeftOutColumn {
  /** Its header in quotes, or "column 3". */
  column: string;
  reason: string;
  /** Whether it was kept as a row annotation. */
  annotation: boolean;
}

/** What was read, and every choice made on the way. Plain data. */
export interface ReadAccount {
  format:
    | 'table'
    | 'long table'
    | 'GCT'
    | 'GEO series matrix'
    | 'GEO DataSet'
    | 'ARFF'
    | 'mzTab'
    | 'Matrix Market'
    | 'bag of words'
    | 'NumPy array'
    | 'SciPy sparse matrix'
    | 'AnnData'
    | '10x HDF5'
    | 'loom'
    | 'BIOM'
    | 'GCTX'
    | 'HDF5'
    | 'MATLAB';
  /** How it was stored, such as `['gzip', 'tabs', 'decimal commas']`. */
  storage: string[];
  rows: number;
  columns: number;
  /** The number of missing cells. */
  missing: number;
  /** Where the names came from, in words. Null where they are just numbered from 1. */
  rowNamesFrom: string | null;
  columnNamesFrom: string | null;
  /** The axis that holds the samples, where the file says so. It is the dataset's axis, after any `prepare.transpose`. */
  samples?: 'rows' | 'columns' | undefined;
  leftOut: LeftOutColumn[];
  /** Other things passed over or assumed. */
  notes: string[];
  /** Things that may need the user's attention. */
  warnings: string[];
}

export const emptyAccount = (): ReadAccount => ({
  format: 'table',
  storage: [],
  rows: 0,
  columns: 0,
  missing: 0,
  rowNamesFrom: null,
  columnNamesFrom: null,
  leftOut: [],
  notes: [],
  warnings: [],
});

/**
 * An account in sentences, one to a line. Its `warnings` are sentences already, and are not repeated.
 *
 * @example
 * const { account } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,NA\n');
 * describeAccount(account)[0]; // 'Read 2 rows × 2 columns, 1 entry missing (table, commas).'
 */
export function describeAccount(account: ReadAccount): string[] {
  const { rows, columns, missing, rowNamesFrom, columnNamesFrom } = account;
  const gaps = missing === 0 ? 'none' : count(missing, 'entry');
  const source = [account.format, ...account.storage].join(', ');
  const numbered = (length: number) => `none, so 1 to ${withCommas(length)}`;
  return [
    `Read ${count(rows, 'row')} × ${count(columns, 'column')}, ${gaps} missing (${source}).`,
    `Row names: ${rowNamesFrom ?? numbered(rows)}. Column names: ${columnNamesFrom ?? numbered(columns)}.`,
    ...describeLeftOut(account.leftOut),
    ...account.notes,
  ];
}

function describeLeftOut(leftOut: LeftOutColumn[]): string[] {
  const heading = ({ annotation, reason }: LeftOutColumn) =>
    `${annotation ? 'Annotations, not data' : 'Left out'} (${reason})`;
  return Array.from(group(leftOut, heading), ([title, members]) => {
    const columns = members.map(({ column }) => column);
    return `${title}: ${some(columns, 12)}.`;
  });
}

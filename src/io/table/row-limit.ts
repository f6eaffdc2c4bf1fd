// Only a long table may have more lines than a matrix has rows, and which a table is must not wait for its end.
import { RcbcError } from '../../core/shared';
import { checkLimit, limits } from '../limits';
import { withCommas } from '../phrases';
import type { ReadSettings } from '../read-options';
import { findLongColumns } from './long-columns';
import type { Table } from './table';

/** What to call after each row that is added to the table's grid. */
export function limitRows(table: Table, settings: ReadSettings): () => void {
  const { grid } = table;
  let keys: { column: number; names: Set<string> }[] | undefined;
  const findKeys = () => {
    const long = findLongColumns(table, settings);
    if (long && 'keys' in long)
      return long.keys.map(({ column, names }) => ({ column, names: new Set(names) }));
    const refusal = `The file is over the limit of ${withCommas(limits.axisLength)} rows.`;
    throw new RcbcError('too-large', long ? `${refusal} ${long.suspicion}` : refusal);
  };
  return () => {
    if (grid.rows <= limits.axisLength) return;
    keys ??= findKeys();
    for (const { column, names } of keys)
      checkLimit(names.add(grid.label(grid.rows - 1, column)).size, limits.axisLength, 'rows or columns');
  };
}

// Tells a table's data columns from its labels. Reading an id as a measurement spoils a fit without a sign,
// so every column that is set aside has a reason, and every doubt a warning.
import { range } from 'd3-array';
import type { Choice } from '../choices';
import type { ReadSettings } from '../read-options';
import { edgeColumns } from './edges';
import { namesAChromosome, namesAStatistic } from './header-words';
import { type Recognised, recogniseExport } from './known-exports';
import { type Reason, reasonFor } from './reasons';
import { chooseNames, knownNames, type Naming } from './row-names';
import { leftOfBlock, marginStart } from './sides';
import { findColumns, headerAt, isEmptyColumn, isUnusedColumn, type Table } from './table';
import { endsInTotalColumn } from './totals';

export interface Roles extends Naming {
  data: number[];
  aside: Map<number, Reason>;
  /** The export that the table was recognised as. */
  known?: Recognised;
  /** Columns of data at its edges that are on a wholly different scale. */
  offScale?: number[];
}

/** The columns that the user, or a known export, has settled. */
interface Asked {
  included: Set<number>;
  excluded: Set<number>;
  /** The only ones that may be data. */
  kept: Set<number> | undefined;
}

export function assignRoles(table: Table, settings: ReadSettings): Roles {
  const { rowNames, include = [], exclude = [], keepColumns } = settings;
  const find = (choices: readonly Choice[]) => choices.flatMap((choice) => findColumns(table, choice));
  const recognised = recogniseExport(table);
  const known = recognised?.sampleColumn === undefined ? recognised : undefined;
  const chosenNames = rowNames ? find([rowNames]).slice(0, 1) : [];
  const wanted = keepColumns ? find(keepColumns) : known?.columns;
  const asked = {
    included: new Set(find(include)),
    excluded: new Set([...find(exclude), ...chosenNames]),
    kept: wanted && new Set(wanted),
  };

  const { columns, aside } = judgeEach(table, asked, rowNames !== false);
  const dataLeft = () => columns.filter((column) => !aside.has(column));
  const open = () => (asked.kept ? [] : dataLeft().filter((column) => !asked.included.has(column)));
  for (const column of leftOfBlock(table, open(), aside))
    aside.set(column, isEmptyColumn(table, column) ? 'empty' : 'fact');
  const { facts, doubtful } = edgeColumns(table, open());
  for (const column of facts) aside.set(column, 'fact');
  if (endsInTotalColumn(table, open())) aside.set(open().at(-1) as number, 'total');

  const data = dataLeft();
  const given = rowNames === undefined ? knownNames(table, known) : chosenNames[0];
  const naming =
    rowNames === undefined && given === undefined
      ? chooseNames(table, aside, data[0] ?? -1)
      : { names: given };
  // Names that need a second column group the rows, and so annotate them too.
  if (naming.names !== undefined && naming.qualifier === undefined) aside.delete(naming.names);
  return { ...naming, data, aside, known, offScale: doubtful };
}

/** The table's columns, and those that are no data on their own evidence. */
function judgeEach(table: Table, { included, excluded, kept }: Asked, mayName: boolean) {
  const { grid, header } = table;
  // Separators at either end of the lines make no columns.
  const used = range(grid.width).filter((column) => !isUnusedColumn(table, column));
  const columns = range(used[0] ?? 0, (used.at(-1) ?? 0) + 1);
  const margin = marginStart(table, columns);
  const lastNumeric = columns.findLast((each) => each < margin && grid.numbersIn(each) > grid.textsIn(each));
  const chromosome = header?.findIndex(namesAChromosome) ?? -1;

  const aside = new Map<number, Reason>();
  let leading = true;
  const judge = (column: number): Reason | undefined => {
    const first = column === columns[0];
    if (excluded.has(column)) return 'asked';
    if (kept?.has(column) && !first) return undefined;
    if (isUnusedColumn(table, column) && (header || column >= margin)) return 'empty';
    if (column >= margin) return 'margin';
    const last = column >= (lastNumeric ?? 0);
    const afterChromosome = chromosome >= 0 && column >= chromosome;
    const reason = reasonFor(table, column, { first, leading, last, afterChromosome }, mayName);
    return reason ?? (kept && !kept.has(column) ? notKept(table, column) : undefined);
  };
  for (const column of columns.filter((each) => !included.has(each))) {
    const reason = judge(column);
    if (reason) aside.set(column, reason);
    else leading = false;
  }
  return { columns, aside };
}

function notKept(table: Table, column: number): Reason {
  if (table.grid.textsIn(column) > 0) return 'text';
  return namesAStatistic(headerAt(table, column)) ? 'fact' : 'other';
}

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
  /** The one that names the rows, or false for none. */
  names: number | false | undefined;
}

/** Judges each column alone, then by its neighbours, and last chooses the names among those that are no data. */
export function assignRoles(table: Table, settings: ReadSettings): Roles {
  const recognised = recogniseExport(table);
  const known = recognised?.sampleColumn === undefined ? recognised : undefined;
  const asked = findAsked(table, settings, known);

  // Separators at either end of the lines make no columns.
  const used = range(table.grid.width).filter((column) => !isUnusedColumn(table, column));
  const columns = range(used[0] ?? 0, (used.at(-1) ?? 0) + 1);
  const aside = judgeEach(table, columns, asked);

  const unsettled = asked.kept ? [] : columns.filter((column) => !asked.included.has(column));
  const offScale = trimEdges(table, unsettled, aside);
  const data = columns.filter((column) => !aside.has(column));

  const names = asked.names ?? knownNames(table, known);
  if (names === false) return { data, aside, known, offScale };
  const naming: Naming = names === undefined ? chooseNames(table, aside, data[0] ?? -1) : { names };
  // Names that need a second column group the rows, and so annotate them too.
  if (naming.names !== undefined && naming.qualifier === undefined) aside.delete(naming.names);
  return { ...naming, data, aside, known, offScale };
}

function findAsked(table: Table, settings: ReadSettings, known: Recognised | undefined): Asked {
  const { rowNames, include = [], exclude = [], keepColumns } = settings;
  const find = (choices: readonly Choice[]) => choices.flatMap((choice) => findColumns(table, choice));
  const kept = keepColumns ? find(keepColumns) : known?.columns;
  return {
    included: new Set(find(include)),
    excluded: new Set(find(exclude)),
    kept: kept && new Set(kept),
    names: rowNames === undefined || rowNames === false ? rowNames : find([rowNames])[0],
  };
}

/** The columns that are no data on their own evidence. */
function judgeEach(table: Table, columns: number[], asked: Asked): Map<number, Reason> {
  const { grid, header } = table;
  const { included, excluded, kept, names } = asked;
  const margin = marginStart(table, columns);
  const lastNumeric = columns.findLast((each) => each < margin && grid.numbersIn(each) > grid.textsIn(each));
  const chromosome = header?.findIndex(namesAChromosome) ?? -1;

  const judge = (column: number, leading: boolean): Reason | undefined => {
    const place = {
      first: column === columns[0],
      leading,
      last: column >= (lastNumeric ?? 0),
      afterChromosome: chromosome >= 0 && column >= chromosome,
    };
    if (excluded.has(column) || column === names) return 'asked';
    // A pattern such as * matches the first column too, which may still be the names.
    if (kept?.has(column) && !place.first) return undefined;
    if (isUnusedColumn(table, column) && (header || column >= margin)) return 'empty';
    if (column >= margin) return 'margin';
    const reason = reasonFor(table, column, place, names !== false);
    return reason ?? (kept && !kept.has(column) ? notKept(table, column) : undefined);
  };

  const aside = new Map<number, Reason>();
  let hasData = false;
  for (const column of columns.filter((each) => !included.has(each))) {
    const reason = judge(column, !hasData);
    if (reason) aside.set(column, reason);
    else hasData = true;
  }
  return aside;
}

/** Sets aside the numbers that only border on the block of data. Returns those that stay, though off its scale. */
function trimEdges(table: Table, columns: number[], aside: Map<number, Reason>): number[] {
  const remaining = () => columns.filter((column) => !aside.has(column));
  for (const column of leftOfBlock(table, remaining(), aside))
    aside.set(column, isEmptyColumn(table, column) ? 'empty' : 'fact');

  const { facts, doubtful } = edgeColumns(table, remaining());
  for (const column of facts) aside.set(column, 'fact');

  const data = remaining();
  if (endsInTotalColumn(table, data)) aside.set(data[data.length - 1], 'total');
  return doubtful;
}

function notKept(table: Table, column: number): Reason {
  if (table.grid.textsIn(column) > 0) return 'text';
  return namesAStatistic(headerAt(table, column)) ? 'fact' : 'other';
}

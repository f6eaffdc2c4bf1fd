import type { Edge } from '../core/shared';
import { quote } from '../core/shared';
import { type Cell, unguarded } from './csv';
import { invalidFile } from './limits';
import { count } from './phrases';
import { readPlainRows } from './plain-rows';
import type { Source } from './stream/bytes';
import { parseNumber } from './table/numbers';
import { filledLength, type Row } from './table/rows';

const repeatedName = -1;

/** Declares that the ends are numbers from 1, whatever the names look like. */
const NUMBERED_HEADER = ['from_number', 'to_number', 'weight'];

/** A graph as `readEdges` reads it back, to the last digit. */
export function* edgeRows(edges: readonly Edge[] = []): Generator<Cell[]> {
  yield NUMBERED_HEADER;
  for (const [from, to, weight] of edges) yield [from + 1, to + 1, weight];
}

/**
 * A graph from a table of from, to and weight (1 if there is no third column), with or without a header. The
 * ends are all names, or all numbers from 1. Only a header that declares numbers may stand alone, for no edges.
 */
export async function readEdges(source: Source, names: string[], axis: 'row' | 'column'): Promise<Edge[]> {
  const byName = new Map<string, number>();
  for (const [index, name] of names.entries()) byName.set(name, byName.has(name) ? repeatedName : index);
  const endsOf = (row: Row) => [String(row.cells[0]), String(row.cells[1] ?? '')].map(unguarded);
  const isNumber = (end: string) => /^\d+$/.test(end);

  const { rows } = await readPlainRows(source);
  const isHeader = (row: Row) =>
    row.cells.every((cell) => !byName.has(String(cell)) && !isNumber(String(cell)));
  const isDeclared = rows.length > 0 && endsOf(rows[0]).every((end, at) => end === NUMBERED_HEADER[at]);
  const lines = isDeclared || (rows.length > 0 && isHeader(rows[0])) ? rows.slice(1) : rows;
  if (lines.length === 0 && !isDeclared) throw invalidFile('There are no edges.');
  // Where the names are numbers too, a number is a name: to mix the two would shift edges without a sign.
  const numbered =
    isDeclared || (!names.every(isNumber) && lines.every((row) => endsOf(row).every(isNumber)));

  return lines.map((row) => {
    const refuse = (problem: string) => invalidFile(`Line ${row.line}: ${problem}.`);
    const cells = filledLength(row);
    if (cells < 2 || cells > 3)
      throw refuse(`an edge is from, to and weight, but there are ${count(cells, 'cell')}`);
    const [from, to] = endsOf(row).map((end) => {
      const index = numbered ? Number(end) - 1 : byName.get(end);
      if (index === undefined) throw refuse(`no ${axis} is named ${quote(end)}`);
      if (Number.isInteger(index) && index >= 0 && index < names.length) return index;
      throw refuse(
        numbered
          ? `${axis}s are numbered 1 to ${names.length}, not ${isNumber(end) ? end : quote(end)}`
          : `several ${axis}s are named ${quote(end)}, so use numbers from 1`,
      );
    });
    const text = cells === 3 ? String(row.cells[2]) : '1';
    const weight = parseNumber(text, '.') ?? parseNumber(text, ',');
    if (weight === undefined || weight < 0) throw refuse(`the weight ${quote(text)} is not a number from 0`);
    if (from === to) throw refuse(`an edge must join two different ${axis}s`);
    return [from, to, weight];
  });
}

// A path as tidy tables. Each solution's matrix is written as it comes, and is not kept.
import type { PathSolution } from '../../core';
import { inChunks } from '../../io/chunks';
import type { LineWriter } from '../../io/csv';
import type { Dataset } from '../../io/dataset';

export type Point = Omit<PathSolution, 'fitted'>;

export const fittedName = 'path-fitted.csv';
/** In the order in which they must be written. */
export const pathTableNames = [fittedName, 'path.csv', 'path-rows.csv', 'path-columns.csv'] as const;

type Tables = Record<(typeof pathTableNames)[number], () => Iterable<string> | AsyncIterable<string>>;

/** The first table that is read follows the path, and fills `points`. */
export function pathTables(
  solutions: AsyncIterable<PathSolution>,
  dataset: Dataset,
  line: LineWriter,
): { tables: Tables; points: Point[] } {
  const points: Point[] = [];
  const quoted = (names: string[]): string[] => names.map((name) => line([name]).slice(0, -1));
  const names = { row: quoted(dataset.rowNames), column: quoted(dataset.columnNames) };

  function* cellLines(lambda: number, { data }: PathSolution['fitted']): Generator<string> {
    let at = 0;
    for (const row of names.row)
      for (const column of names.column) yield `${lambda},${row},${column},${data[at++]}\n`;
  }
  async function* cells(): AsyncGenerator<string> {
    yield line(['lambda', 'row', 'column', 'value']);
    for await (const { fitted, ...point } of solutions) {
      points.push(point);
      yield* inChunks(cellLines(point.lambda, fitted));
    }
  }
  async function* summary(): AsyncGenerator<string> {
    for await (const { fitted, ...point } of solutions) points.push(point);
    yield line([
      'lambda',
      'row_clusters',
      'column_clusters',
      'objective',
      'tau',
      'iterations',
      'converged',
      'gap',
    ]);
    for (const { lambda, rowClusters, columnClusters, objective, tau, iterations, converged, gap } of points)
      yield line([lambda, rowClusters, columnClusters, objective, tau, iterations, String(converged), gap]);
  }
  function* members(axis: 'row' | 'column'): Generator<string> {
    yield line(['lambda', 'name', 'cluster']);
    for (const point of points)
      for (const [item, label] of point[`${axis}Labels`].entries())
        yield `${point.lambda},${names[axis][item]},${label + 1}\n`;
  }
  return {
    points,
    tables: {
      [fittedName]: cells,
      'path.csv': summary,
      'path-rows.csv': () => inChunks(members('row')),
      'path-columns.csv': () => inChunks(members('column')),
    },
  };
}

// rcbc's whole automatic fit of single cells, beside the usual pipeline: logs, components, neighbours and Leiden.
import { range } from 'd3-array';
import { bicluster, type Matrix } from '../../src/core';
import { adjustedRandIndex } from '../../src/simulate';
import { canImport, python, runPython } from '../peers/python';
import { drawCells, TYPES, typeOf } from '../support/cells';
import { ratio, seconds, startTable } from '../support/table';
import { timed } from '../support/timing';

const RUN = { genes: 2000, molecules: 1000, markerEvery: 40 };
const RUNS = 3;

function cellCounts(cells: number): Matrix {
  const data = new Float64Array(RUN.genes * cells);
  let cell = 0;
  for (const counts of drawCells(cells, RUN)) {
    for (const [gene, count] of counts) data[gene * cells + cell] = count;
    cell++;
  }
  return { data, rows: RUN.genes, columns: cells };
}

export async function compareWithLeiden(cells: number): Promise<void> {
  if (!python || !canImport(python, 'leidenalg'))
    return console.log('\nPython does not have scikit-learn and leidenalg');
  const matrix = cellCounts(cells);
  const peer = runPython<{ seconds: number; labels: number[] }>('leiden.py', matrix, RUNS);
  const own = await timed(() => bicluster(matrix, { backend: 'cpu', normalize: 'auto' }), RUNS);
  const print = startTable(`${RUN.genes} genes × ${cells} cells of ${TYPES.length} types`, [
    'method',
    'time',
    'over Leiden',
    'clusters',
    'ARI',
  ]);
  for (const [name, time, labels] of [
    ['Leiden', peer.seconds, peer.labels],
    ['rcbc', own.seconds, own.result.columnLabels],
  ] as const) {
    const agreement = adjustedRandIndex(labels, range(cells).map(typeOf));
    print([name, seconds(time), ratio(time / peer.seconds), new Set(labels).size, agreement.toFixed(3)]);
  }
}

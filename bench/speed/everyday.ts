// rcbc's whole automatic fit beside scikit-learn's SpectralBiclustering and SciPy's Ward, each on every core.
import { basename } from 'node:path';
import { mean, transpose } from 'd3-array';
import { bicluster } from '../../src/core';
import { python, runPython } from '../peers/python';
import { loadSource } from '../support/study';
import { ratio, seconds, startTable } from '../support/table';
import { timed } from '../support/timing';

const RUNS = 5;

interface Times {
  spectral: number;
  quickSpectral: number;
  ward: number | null;
}

const cells = ([spectral, quickSpectral, ...own]: number[]): string[] => [
  seconds(spectral),
  seconds(quickSpectral),
  ...own.flatMap((time) => [seconds(time), `${ratio(time / spectral)}, ${ratio(time / quickSpectral)}`]),
];

/** `sources` are files, or shapes to simulate. The spectral fit is timed at rcbc's counts, and at its own default. */
export async function compareWithEveryday(sources: string[]): Promise<void> {
  if (!python) return console.log('\nPython does not have scikit-learn');
  const print = startTable('The whole automatic fit', [
    'data',
    'shape',
    'Ward, both axes',
    'spectral',
    'spectral, 3 × 3',
    'rcbc',
    'over spectral',
    "with `normalize: 'auto'`",
    'over spectral',
  ]);
  const logs: number[][] = [];
  for (const source of sources) {
    const { matrix } = await loadSource(source);
    const plain = await timed(() => bicluster(matrix, { backend: 'cpu' }), RUNS);
    const normalized = await timed(() => bicluster(matrix, { backend: 'cpu', normalize: 'auto' }), RUNS);
    const { rows, columns } = plain.result.blocks;
    const { spectral, quickSpectral, ward } = runPython<Times>('everyday.py', matrix, rows, columns, RUNS);
    const times = [spectral, quickSpectral, plain.seconds, normalized.seconds];
    logs.push(times.map(Math.log));
    const name = /^\d+x\d+$/.test(source) ? 'simulated' : basename(source).split('.')[0];
    print([
      name,
      `${matrix.rows} × ${matrix.columns}`,
      ward === null ? 'too large' : seconds(ward),
      ...cells(times),
    ]);
  }
  print([
    'geometric mean',
    '',
    '',
    ...cells(transpose<number>(logs).map((column) => Math.exp(mean(column) ?? 0))),
  ]);
}

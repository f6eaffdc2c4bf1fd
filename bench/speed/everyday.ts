// rcbc's whole automatic fit beside scikit-learn's SpectralBiclustering and SciPy's Ward, each on every core.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mean, transpose } from 'd3-array';
import { bicluster, type Matrix } from '../../src/core';
import { inFolder } from '../peers/run';
import { loadSource } from '../support/study';
import { ratio, seconds, startTable } from '../support/table';
import { timed } from '../support/timing';

const RUNS = 5;
/** The first of these that has scikit-learn is taken. A system's packages may be hidden from the one on the path. */
const PYTHONS = ['python3', '/usr/bin/python3'];

function timeInPython(
  python: string,
  x: Matrix,
  blocks: Matrix,
): { spectral: number; quickSpectral: number; ward: number | null } {
  return inFolder((folder) => {
    const [script, file] = [
      fileURLToPath(new URL('../peers/everyday.py', import.meta.url)),
      join(folder, 'x.bin'),
    ];
    writeFileSync(file, x.data);
    const given = [script, file, x.rows, blocks.rows, blocks.columns, RUNS].map(String);
    const { status, stdout, stderr } = spawnSync(python, given, { encoding: 'utf8' });
    if (status !== 0) throw new Error(stderr);
    return JSON.parse(stdout);
  });
}

const cells = ([spectral, quickSpectral, ...own]: number[]): string[] => [
  seconds(spectral),
  seconds(quickSpectral),
  ...own.flatMap((time) => [seconds(time), `${ratio(time / spectral)}, ${ratio(time / quickSpectral)}`]),
];

/** `sources` are files, or shapes to simulate. The spectral fit is timed at rcbc's counts, and at its own default. */
export async function compareWithEveryday(sources: string[]): Promise<void> {
  const python = PYTHONS.find((name) => spawnSync(name, ['-c', 'import sklearn']).status === 0);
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
    const { spectral, quickSpectral, ward } = timeInPython(python, matrix, plain.result.blocks);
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

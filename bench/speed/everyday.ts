// rcbc's whole automatic fit beside scikit-learn's SpectralBiclustering and SciPy's Ward, each on every core.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mean } from 'd3-array';
import { bicluster, type Matrix } from '../../src/core';
import { inFolder } from '../peers/run';
import { loadSource } from '../support/study';
import { ratio, seconds, startTable } from '../support/table';
import { timed } from '../support/timing';

const RUNS = 5;
/** The first of these that has scikit-learn is taken. A system's packages may be hidden from the one on the path. */
const PYTHONS = ['python3', '/usr/bin/python3'];

function timeInPython(python: string, x: Matrix, blocks: Matrix): { spectral: number; ward: number | null } {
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

/** `sources` are files, or shapes to simulate. SpectralBiclustering is given the counts that rcbc found. */
export async function compareWithEveryday(sources: string[]): Promise<void> {
  const python = PYTHONS.find((name) => spawnSync(name, ['-c', 'import sklearn']).status === 0);
  if (!python) return console.log('\nPython does not have scikit-learn');
  const print = startTable('The whole automatic fit', [
    'data',
    'shape',
    'SpectralBiclustering',
    'Ward, both axes',
    'rcbc',
    'over spectral',
    "with normalize: 'auto'",
    'over spectral',
  ]);
  const logs: number[][] = [];
  for (const source of sources) {
    const { matrix } = await loadSource(source);
    const plain = await timed(() => bicluster(matrix, { backend: 'cpu' }), RUNS);
    const normalized = await timed(() => bicluster(matrix, { backend: 'cpu', normalize: 'auto' }), RUNS);
    const { spectral, ward } = timeInPython(python, matrix, plain.result.blocks);
    logs.push([plain, normalized].map((own) => Math.log(own.seconds / spectral)));
    print([
      /^\d+x\d+$/.test(source) ? 'simulated' : basename(source).split('.')[0],
      `${matrix.rows} × ${matrix.columns}`,
      seconds(spectral),
      ward === null ? 'too large' : seconds(ward),
      ...[plain, normalized].flatMap((own) => [seconds(own.seconds), ratio(own.seconds / spectral)]),
    ]);
  }
  const overall = [0, 1].flatMap((side) => ['', ratio(Math.exp(mean(logs, (pair) => pair[side]) ?? 0))]);
  print(['geometric mean', '', '', '', ...overall]);
}

// A sparse table of words, fitted as it is and as a dense copy. Each fit has a process of its own, for its peak memory.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { bicluster, markers } from '../../src/core';
import { formatBytes } from '../../src/core/base/errors';
import { toCells } from '../../src/core/input/matrix';
import { plain } from '../../src/core/math/lazy';
import { adjustedRandIndex } from '../../src/simulate';
import { ratio, seconds, startTable } from '../support/table';
import { drawWords } from '../support/words';

const script = fileURLToPath(import.meta.url);

async function fitOnce(shape: string, form: string) {
  const [documents, words] = shape.split('x').map(Number);
  const { matrix, topics } = drawWords({ documents, words, length: 150, topics: 6 });
  const x = form === 'dense' ? plain(toCells(matrix)) : matrix;
  const start = performance.now();
  const fit = await bicluster(x, { normalize: 'auto', samples: 'rows', backend: 'cpu' });
  markers(fit, x);
  return {
    stored: matrix.values.length,
    time: (performance.now() - start) / 1000,
    peak: process.resourceUsage().maxRSS * 1024,
    labels: [fit.rowLabels, fit.columnLabels],
    ari: adjustedRandIndex(fit.rowLabels, topics),
  };
}

/** `shapes` are documents by words, such as `10000x10000`. */
export function measureWords(shapes: string[]): void {
  const print = startTable('Words in six topics: the fit and its markers', [
    'documents × words',
    'stored entries',
    'time',
    "over the dense copy's",
    'peak memory',
    "the dense copy's",
    'ARI of topics',
    "ARI with the dense copy's documents, and words",
  ]);
  for (const shape of shapes) {
    const [sparse, dense] = ['sparse', 'dense'].map(
      (form): Awaited<ReturnType<typeof fitOnce>> =>
        JSON.parse(
          execFileSync(process.execPath, [...process.execArgv, script, shape, form], { encoding: 'utf8' }),
        ),
    );
    print([
      shape.replace('x', ' × '),
      `${(sparse.stored / 1e6).toFixed(1)} million`,
      seconds(sparse.time),
      ratio(sparse.time / dense.time),
      formatBytes(sparse.peak),
      formatBytes(dense.peak),
      sparse.ari.toFixed(3),
      sparse.labels
        .map((labels, axis) => adjustedRandIndex(labels, dense.labels[axis]).toFixed(3))
        .join(', '),
    ]);
  }
}

if (process.argv[1] === script) console.log(JSON.stringify(await fitOnce(process.argv[2], process.argv[3])));

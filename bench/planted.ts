// Checkerboards under levels, units and counting, and hard plain ones. Run: npm run study:planted -- [seeds, 20]
import { type BiclusterOptions, bicluster } from '../src/core';
import { transpose } from '../src/core/math/dense';
import { adjustedRandIndex, type SimulateOptions, type Simulation, simulate } from '../src/simulate';
import { seeds } from './support/study';
import { average, startTable } from './support/table';

/** Larger ones take a quarter of the seeds. */
const LARGE = 100_000;

const DESIGNS: Record<string, SimulateOptions> = {
  levels: { model: 'levels' },
  'levels, normal noise': { model: 'levels', noise: 'none' },
  units: { model: 'units' },
  'units, normal noise': { model: 'units', noise: 'none' },
  counts: { model: 'counts' },
  words: { model: 'words' },
  '3 batches': { batches: 3 },
  'counts in 3 batches': { model: 'counts', batches: 3 },
  'counts, 4 pairs': { model: 'counts', columns: 8, columnClusters: 2, batches: 4 },
  'pure noise': { rowClusters: 1, columnClusters: 1 },
  '80 × 10 clusters': { rows: 1600, columns: 200, rowClusters: 80, columnClusters: 10 },
  'a cluster of 1%': { rows: 1000, rowClusters: [33, 33, 33, 1] },
  '95% missing': { rows: 1000, columns: 1000, missing: 0.95 },
};

const turned = ({ matrix, rowLabels, columnLabels, means, batch }: Simulation): Simulation => ({
  batch,
  matrix: transpose(matrix),
  rowLabels: columnLabels,
  columnLabels: rowLabels,
  means: transpose(means),
});

const runs = seeds(Number(process.argv[2] ?? 20));
const print = startTable('Mean ARI of the entries', [
  'design',
  'shape',
  'seeds',
  "`'none'`",
  "`'auto'`",
  "`'auto'`, transposed",
  'counts right',
]);
for (const [name, design] of Object.entries(DESIGNS)) {
  const { rows, columns } = simulate(design).matrix;
  const truths = runs
    .slice(0, rows * columns > LARGE ? Math.ceil(runs.length / 4) : undefined)
    .map((seed) => simulate({ ...design, seed }));
  const score = async (
    some: Simulation[],
    normalize: BiclusterOptions['normalize'],
    samples: 'rows' | 'columns' = 'columns',
  ) => {
    const scores = [];
    let right = 0;
    for (const truth of some) {
      // In a square matrix the batches' number does not say whose they are.
      const batched = truth.batch && { batch: truth.batch, samples };
      const fit = await bicluster(truth.matrix, { normalize, backend: 'cpu', ...batched });
      scores.push(adjustedRandIndex(fit, truth));
      if (fit.blocks.rows === truth.means.rows && fit.blocks.columns === truth.means.columns) right++;
    }
    return { ari: average(scores), right };
  };
  const [none, auto, onItsSide] = [
    await score(truths, 'none'),
    await score(truths, 'auto'),
    await score(truths.map(turned), 'auto', 'rows'),
  ];
  print([name, `${rows} × ${columns}`, truths.length, none.ari, auto.ari, onItsSide.ari, auto.right]);
}

// Whether confidence is calibrated, on simulations noisy enough for errors. Run: npm run study:confidence -- [SEEDS]
import { mean } from 'd3-array';
import { type BiclusterOptions, bicluster, confidence } from '../src/core';
import { type SimulateOptions, simulate } from '../src/simulate';
import { isRight } from '../test/support/matching';
import { seeds } from './support/study';
import { startTable } from './support/table';

const DESIGNS: Record<string, SimulateOptions> = {
  'Cauchy, σ = 4': { sigma: 4 },
  'Cauchy, σ = 8': { sigma: 8 },
  'normal, σ = 12': { noise: 'none', sigma: 12 },
  'normal, σ = 20': { noise: 'none', sigma: 20 },
  'log-normal, σ = 6': { noise: 'lognormal', sigma: 6 },
  't, σ = 4, 40 × 30': { noise: 't', sigma: 4, rows: 40, columns: 30, rowClusters: 3, columnClusters: 3 },
  't, σ = 4, 1000 × 20': {
    noise: 't',
    sigma: 4,
    rows: 1000,
    columns: 20,
    rowClusters: [5, 3, 1, 1],
    columnClusters: 2,
  },
  'Cauchy, 70% missing': { missing: 0.7 },
  'levels, σ = 4': { model: 'levels', sigma: 4 },
  'units, σ = 4': { model: 'units', sigma: 4 },
  'counts, 400 × 12': { model: 'counts', rows: 400, columns: 12 },
  'words, 300 × 100': { model: 'words', rows: 300, columns: 100 },
};

const runs = seeds(Number(process.argv[2] ?? 20));
const print = startTable(`Rows and columns together, ${runs.length} seeds: with the counts given / chosen`, [
  'design',
  'right',
  'mean confidence',
  'share at 0.9 or more',
  'right among those',
]);
for (const [name, design] of Object.entries(DESIGNS)) {
  const found = [true, false].map(() => [] as { right: boolean; sure: number }[]);
  for (const seed of runs) {
    const truth = simulate({ ...design, seed });
    const counts = { rowClusters: truth.means.rows, columnClusters: truth.means.columns };
    for (const [at, given] of [counts, {}].entries()) {
      const options: BiclusterOptions = {
        ...given,
        normalize: design.model ? 'auto' : 'none',
        backend: 'cpu',
      };
      const fit = await bicluster(truth.matrix, options);
      const sure = confidence(fit, truth.matrix);
      for (const axis of ['row', 'column'] as const) {
        const right = isRight(fit[`${axis}Labels`], truth[`${axis}Labels`]);
        found[at].push(...right.map((each, item) => ({ right: each, sure: sure[`${axis}s`][item] })));
      }
    }
  }
  const both = (measure: (items: (typeof found)[number]) => number | undefined) =>
    found.map((items) => measure(items)?.toFixed(2) ?? '–').join(' / ');
  print([
    name,
    both((items) => mean(items, ({ right }) => +right)),
    both((items) => mean(items, ({ sure }) => sure)),
    both((items) => mean(items, ({ sure }) => +(sure >= 0.9))),
    both((items) =>
      mean(
        items.filter(({ sure }) => sure >= 0.9),
        ({ right }) => +right,
      ),
    ),
  ]);
}

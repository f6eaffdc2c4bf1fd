// The paper's own pipeline on Table 1's settings. Run: npm run study:paper -- [seeds, 10]
import { type BiclusterOptions, bicluster } from '../src/core';
import { adjustedRandIndex, simulate } from '../src/simulate';
import { BRIEF, NOISES, SIZES, seeds } from './support/study';
import { startTable, withDeviation } from './support/table';

/** Chen et al., Table 1, RCBC: the ARI for each noise. */
const PUBLISHED = {
  4: [0.9836, 0.9826, 0.9902, 0.998, 0.9947],
  5: [0.9947, 0.9769, 0.9935, 0.9967, 0.9934],
};
const VARIANTS: Record<string, BiclusterOptions> = {
  'the preset': {},
  'with a robust τ and score': { tau: 'auto', validation: 'robust' },
  'with `refine: true`': { refine: true },
};

const runs = seeds(Number(process.argv[2] ?? 10));
const print = startTable(`ARI (sd), ${runs.length} seeds`, [
  'blocks',
  'noise',
  ...Object.keys(VARIANTS),
  "paper's RCBC",
]);
for (const size of SIZES) {
  for (const [at, noise] of NOISES.entries()) {
    const cells = [];
    for (const options of Object.values(VARIANTS)) {
      const scores = [];
      for (const seed of runs) {
        const truth = simulate({ rowClusters: size, columnClusters: size, noise, seed });
        const fit = await bicluster(truth.matrix, { preset: 'paper', ...BRIEF, ...options });
        scores.push(adjustedRandIndex(fit, truth));
      }
      cells.push(withDeviation(scores));
    }
    print([`${size} × ${size}`, noise, ...cells, PUBLISHED[size][at].toFixed(3)]);
  }
}

// The paper's own pipeline, with no refinement, on Table 1's settings. Run: npm run study:paper -- [seeds, 10]
import { median } from 'd3-array';
import { type BiclusterOptions, bicluster } from '../src/core';
import { adjustedRandIndex, simulate } from '../src/simulate';
import { BRIEF, NOISES, SIZES, seeds } from './support/study';
import { startTable, withDeviation } from './support/table';

/** Chen et al., Table 1, RCBC: the ARI for each noise. */
const PUBLISHED = {
  4: [0.9836, 0.9826, 0.9902, 0.998, 0.9947],
  5: [0.9947, 0.9769, 0.9935, 0.9967, 0.9934],
};
const OPTIONS: BiclusterOptions = { preset: 'paper', tau: 'auto', validation: 'robust', ...BRIEF };

const runs = seeds(Number(process.argv[2] ?? 10));
const print = startTable(`The preset with a robust τ and score, ${runs.length} seeds`, [
  'blocks',
  'noise',
  'ARI (sd)',
  'median',
  "paper's RCBC",
  'converged',
]);
for (const size of SIZES) {
  for (const [at, noise] of NOISES.entries()) {
    const scores = [];
    let converged = 0;
    for (const seed of runs) {
      const truth = simulate({ rowClusters: size, columnClusters: size, noise, seed });
      const fit = await bicluster(truth.matrix, OPTIONS);
      scores.push(adjustedRandIndex(fit, truth));
      if (fit.converged) converged++;
    }
    print([
      `${size} × ${size}`,
      noise,
      withDeviation(scores),
      median(scores)?.toFixed(3) ?? '',
      PUBLISHED[size][at].toFixed(3),
      converged,
    ]);
  }
}

// The paper's Table 1 for the default fit. Run: npm run study:simulation -- [seeds, 50]
import { bicluster } from '../src/core';
import { adjustedRandIndex, randIndex, simulate, variationOfInformation } from '../src/simulate';
import { NOISES, SIZES, seeds } from './support/study';
import { average, startTable, withDeviation } from './support/table';

/** Chen et al., Table 1, TF-RCBC: RI, ARI and VI for each noise. */
const PUBLISHED = {
  4: [
    [0.9976, 0.9784, 0.0341],
    [0.9995, 0.9955, 0.0094],
    [0.9995, 0.9961, 0.008],
    [0.9998, 0.9979, 0.0048],
    [0.9997, 0.9972, 0.0059],
  ],
  5: [
    [0.9995, 0.9931, 0.0109],
    [0.999, 0.9867, 0.0196],
    [0.9996, 0.9942, 0.0091],
    [0.9997, 0.9963, 0.0068],
    [0.9998, 0.9973, 0.0048],
  ],
};

const runs = seeds(Number(process.argv[2] ?? 50));
const print = startTable(`No options, 100 × 100, ${runs.length} seeds`, [
  'blocks',
  'noise',
  'ARI (sd)',
  "with `'auto'`",
  "paper's ARI",
  'RI',
  "paper's RI",
  'VI',
  "paper's VI",
  'both counts right',
]);
for (const size of SIZES) {
  for (const [at, noise] of NOISES.entries()) {
    const scores: Record<'ri' | 'ari' | 'auto' | 'vi', number[]> = { ri: [], ari: [], auto: [], vi: [] };
    let right = 0;
    for (const seed of runs) {
      const truth = simulate({ rowClusters: size, columnClusters: size, noise, seed });
      const fit = await bicluster(truth.matrix);
      scores.ri.push(randIndex(fit, truth));
      scores.ari.push(adjustedRandIndex(fit, truth));
      scores.auto.push(adjustedRandIndex(await bicluster(truth.matrix, { normalize: 'auto' }), truth));
      scores.vi.push(variationOfInformation(fit, truth));
      if (fit.blocks.rows === size && fit.blocks.columns === size) right++;
    }
    const [ri, ari, vi] = PUBLISHED[size][at].map((value) => value.toFixed(4));
    print([
      `${size} × ${size}`,
      noise,
      withDeviation(scores.ari, 4),
      average(scores.auto, 4),
      ari,
      average(scores.ri, 4),
      ri,
      average(scores.vi, 4),
      vi,
      right,
    ]);
  }
}

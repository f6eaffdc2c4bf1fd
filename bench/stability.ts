// Whether stability tells planted clusters of samples from slices of a cloud. Usage: [seeds]
import { cross, mean, range, sum } from 'd3-array';
import { randomLcg, randomNormal } from 'd3-random';
import { bicluster, confidence, type MatrixInput, stability } from '../src/core';
import { STABLE, UNTRUSTED } from '../src/io/describe-stability';
import { summariseClusters } from '../src/io/findings';
import { simulate } from '../src/simulate';
import { seeds } from './support/study';
import { average, startTable } from './support/table';

const [FEATURES, SAMPLES, GROUPS] = [100, 90, 3];

/** Samples that are standard normal in a few hidden directions, with groups whose centres lie `gap` apart. */
function hidden(directions: number, gap: number, seed: number): MatrixInput {
  const normal = randomNormal.source(randomLcg(seed))();
  const places = range(SAMPLES).map((sample) =>
    range(directions).map((at) => normal() + (at === sample % GROUPS ? gap / Math.SQRT2 : 0)),
  );
  return range(FEATURES).map(() => {
    const loadings = range(directions).map(() => normal());
    return places.map((place) => sum(place, (value, at) => value * loadings[at]) + normal());
  });
}

const shape = { rows: FEATURES, columns: SAMPLES, columnClusters: GROUPS };
const PLANTED: Record<string, (seed: number) => MatrixInput> = {
  'Checkerboard, Cauchy noise': (seed) => simulate({ ...shape, seed }).matrix,
  Counts: (seed) => simulate({ ...shape, model: 'counts', seed }).matrix,
  'Groups 6 apart in 5 directions': (seed) => hidden(5, 6, seed),
  'Groups 4 apart in 5 directions': (seed) => hidden(5, 4, seed),
};
const CLOUDS: typeof PLANTED = {
  'Cloud in 5 directions': (seed) => hidden(5, 0, seed),
  'Cloud in 2 directions': (seed) => hidden(2, 0, seed),
  'Cloud in 1 direction': (seed) => hidden(1, 0, seed),
};

async function measure(x: MatrixInput, columnClusters?: number) {
  const options = { normalize: 'auto', samples: 'columns', columnClusters } as const;
  const fit = await bicluster(x, options);
  const sure = summariseClusters(fit.columnLabels, confidence(fit, x).columns);
  const { columns, counts, resamples } = await stability(fit, x, options);
  return columns.map(({ jaccard }, label) => ({
    stability: jaccard ?? 0,
    confidence: sure[label].confidence,
    agreed: (counts?.columns?.agreed ?? 0) / resamples,
  }));
}

type Cluster = Awaited<ReturnType<typeof measure>>[number];

const runs = seeds(Number(process.argv[2] ?? 8));
for (const count of [undefined, GROUPS]) {
  const print = startTable(`Clusters of samples, with their number ${count ? 'given' : 'chosen'}`, [
    'matrix',
    'clusters',
    'confidence',
    'stability',
    'stable',
    'warned of',
    'count chosen again',
  ]);
  const [planted, slices]: Cluster[][] = [[], []];
  for (const [name, make] of Object.entries({ ...PLANTED, ...CLOUDS })) {
    const clusters: Cluster[] = [];
    for (const seed of runs) clusters.push(...(await measure(make(seed), count)));
    (name in PLANTED ? planted : slices).push(...clusters);
    const over = (value: (cluster: Cluster) => number) => average(clusters.map(value), 2);
    print([
      name,
      clusters.length,
      over((each) => each.confidence),
      over((each) => each.stability),
      over((each) => +(each.stability >= STABLE)),
      over((each) => +(each.stability < UNTRUSTED)),
      over((each) => each.agreed),
    ]);
  }
  const area = (by: keyof Cluster) =>
    mean(cross(planted, slices, (real, slice) => (1 + Math.sign(real[by] - slice[by])) / 2))?.toFixed(2);
  console.log(
    `\nA planted cluster outranks a slice in ${area('stability')} of pairs by stability, and ${area('confidence')} by confidence.`,
  );
}

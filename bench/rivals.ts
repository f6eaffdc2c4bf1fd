// rcbc beside other methods on planted data, where both axes have a truth.
// Run: npm run study:rivals -- [seeds, 10]
import { mean } from 'd3-array';
import { bicluster } from '../src/core';
import { adjustedRandIndex, type SimulateOptions, simulate } from '../src/simulate';
import { type Clusters, clusterByRivals, RIVALS } from './support/rivals';
import { seeds } from './support/study';
import { startTable } from './support/table';

const DESIGNS: Record<string, SimulateOptions> = {
  'normal noise': { noise: 'none' },
  'Cauchy noise': {},
  'levels, normal noise': { model: 'levels', noise: 'none' },
  'units, normal noise': { model: 'units', noise: 'none' },
  counts: { model: 'counts' },
  words: { model: 'words' },
};

const print = startTable('Mean ARI of the rows / of the columns', [
  'design',
  'rcbc, nothing given',
  ...RIVALS,
]);
for (const [name, design] of Object.entries(DESIGNS)) {
  const runs: { truth: Clusters; fits: Clusters[] }[] = [];
  for (const seed of seeds(Number(process.argv[2] ?? 10))) {
    const truth = simulate({ ...design, seed });
    const fit = await bicluster(truth.matrix, { normalize: 'auto', backend: 'cpu' });
    runs.push({
      truth,
      fits: [fit, ...clusterByRivals(truth.matrix, fit, truth.means)],
    });
  }
  const score = (method: number, axis: keyof Clusters) =>
    mean(runs, ({ truth, fits }) => adjustedRandIndex(fits[method][axis], truth[axis]))?.toFixed(2);
  print([name, ...runs[0].fits.map((_, at) => `${score(at, 'rowLabels')} / ${score(at, 'columnLabels')}`)]);
}

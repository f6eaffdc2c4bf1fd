// The count of the samples' clusters, on designs with many, rare or none. Run: npm run study:counts -- [seeds, 10]
import { greatest, groups } from 'd3-array';
import { bicluster } from '../src/core';
import { adjustedRandIndex } from '../src/simulate';
import { CLUSTERED, type Design, drawsFrom, UNCLUSTERED } from './support/designs';
import { seeds } from './support/study';
import { average, startTable } from './support/table';

const runs = Number(process.argv[2] ?? 10);
/** A rate of a few in a hundred takes many runs to see. */
const nullRuns = 10 * runs;

async function fitsOf(design: Design, count: number) {
  const fits = [];
  for (const seed of seeds(count)) {
    const { x, classes } = design(drawsFrom(seed));
    const { columnLabels, blocks, columnStructure, warnings } = await bicluster(x, {
      normalize: 'auto',
      samples: 'columns',
      backend: 'cpu',
    });
    fits.push({
      score: adjustedRandIndex(columnLabels, classes),
      isExact: blocks.columns === new Set(classes).size,
      isClaimed: columnStructure?.kind === 'gaps' || (blocks.data.length > 1 && warnings.length === 0),
      called: columnStructure?.shape ?? columnStructure?.kind,
    });
  }
  return fits;
}

const printClustered = startTable(`Clusters, ${runs} seeds`, ['design', 'ARI', 'count right']);
for (const [name, design] of Object.entries(CLUSTERED)) {
  const fits = await fitsOf(design, runs);
  printClustered([
    name,
    average(fits.map(({ score }) => score)),
    fits.filter(({ isExact }) => isExact).length,
  ]);
}

const printNone = startTable(`No clusters, ${nullRuns} seeds`, [
  'design',
  'false claims',
  'most often called',
]);
for (const [name, design] of Object.entries(UNCLUSTERED)) {
  const fits = await fitsOf(design, nullRuns);
  printNone([
    name,
    fits.filter(({ isClaimed }) => isClaimed).length,
    greatest(
      groups(fits, ({ called }) => String(called)),
      ([, some]) => some.length,
    )?.[0] ?? '',
  ]);
}

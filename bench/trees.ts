// rcbc's trees beside Ward's on the same normalised cells. Run: npm run study:trees -- FILE...
import { basename } from 'node:path';
import { mean, range, sum } from 'd3-array';
import { bicluster, type Matrix, type MergeTree } from '../src/core';
import { squaredDistance, transpose } from '../src/core/math/dense';
import { wardMerges } from '../src/core/math/kernels';
import { groupSizes, oneGroup, type Partition, sumOfSquares } from '../src/core/math/partition';
import { normalized } from '../src/core/normalize/apply';
import { cutAtCount } from '../src/core/tree/walk';
import { adjustedRandIndex } from '../src/simulate';
import { wardCuts } from '../test/support/ward';
import { readFileData } from './support/study';
import { startTable } from './support/table';

const COUNTS = range(2, 13);

/** Each measure is rcbc's, then Ward's. */
function compare(points: Matrix, tree: MergeTree, classes?: string[]) {
  const { data, columns } = points;
  const ward = wardCuts(points);
  const cuts = [COUNTS.map((count) => cutAtCount(tree, count)), COUNTS.map((count) => ward(count))];
  const left = (partition: Partition) => sumOfSquares(points, partition);
  const total = left(oneGroup(points.rows));
  const overCuts = (measure: (partition: Partition) => number) =>
    cuts.map((each) => mean(each, measure) ?? 0);
  return {
    explained: overCuts((partition) => 1 - left(partition) / total),
    singles: overCuts((partition) => groupSizes(partition).filter((size) => size === 1).length),
    neighbors: [tree, wardMerges(points)].map((shape) => {
      const { order } = cutAtCount(shape, 1);
      const step = (at: number) =>
        Math.sqrt(squaredDistance(data, order[at - 1] * columns, data, order[at] * columns, columns));
      return sum(range(1, order.length), step) / (order.length - 1) / Math.sqrt((2 * total) / points.rows);
    }),
    agreement: classes ? overCuts(({ labels }) => adjustedRandIndex(labels, classes)) : [],
  };
}

const print = startTable("Means over the cuts from 2 to 12: rcbc's / Ward's", [
  'data',
  'axis',
  'items',
  'heights',
  'explained',
  'single items',
  "neighbours' distance",
  'ARI',
]);
const found = { rows: [] as ReturnType<typeof compare>[], columns: [] as ReturnType<typeof compare>[] };
const pair = (values: (number | undefined)[]) =>
  values.flatMap((value) => value?.toFixed(3) ?? []).join(' / ');
for (const path of process.argv.slice(2)) {
  const { matrix, columnNames } = await readFileData(path);
  const fit = await bicluster(matrix, { normalize: 'auto', backend: 'cpu' });
  const cells = normalized(matrix, fit.normalization);
  for (const [axis, points, tree, classes] of [
    ['rows', cells, fit.rowTree, undefined],
    ['columns', transpose(cells), fit.columnTree, columnNames],
  ] as const) {
    if (!tree || points.rows < 2 * COUNTS.length) continue;
    const measures = compare(points, tree, classes);
    found[axis].push(measures);
    print([
      basename(path).split('.')[0],
      axis,
      points.rows,
      new Set(tree.height).size,
      ...Object.values(measures).map(pair),
    ]);
  }
}
for (const [axis, all] of Object.entries(found)) {
  const names = ['explained', 'singles', 'neighbors', 'agreement'] as const;
  print([
    'mean',
    axis,
    '',
    '',
    ...names.map((name) => pair([0, 1].map((side) => mean(all, (each) => each[name][side])))),
  ]);
}

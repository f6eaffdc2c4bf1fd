// Small problems of awkward shapes.
import { seededRandom } from '../../src/core/math/random';
import { edgeList } from '../support/dense-reference';

export const noPause = async () => {};

/** Two levels on each axis under noise, with some outliers. Every value is exact in f32. */
export function noisyCells(rows, columns, missing = 0) {
  const random = seededRandom(rows * columns, 'cells');
  const data = Float32Array.from({ length: rows * columns }, (_, at) => {
    const level = (Math.floor(at / columns) % 2) * 2 - ((at % columns) % 2);
    const noise = (random() - 0.5) * (random() < 0.1 ? 30 : 1);
    return random() < missing ? Number.NaN : level + noise;
  });
  return { data, rows, columns };
}

function graphOf(nodes, pairs) {
  const random = seededRandom(nodes, 'weights');
  return {
    nodes,
    from: Int32Array.from(pairs, ([from]) => from),
    to: Int32Array.from(pairs, ([, to]) => to),
    weights: Float64Array.from(pairs, () => Math.fround(0.02 + random() ** 2)),
  };
}

const range = (length) => Array.from({ length }, (_, at) => at);

const noEdges = (nodes) => graphOf(nodes, []);

/** Each node joins the next few, with the edges pointing both ways. */
export function chain(nodes, reach = 2) {
  const pairs = range(nodes).flatMap((node) =>
    range(reach).map((step) => (step % 2 ? [node + step + 1, node] : [node, node + step + 1])),
  );
  return graphOf(
    nodes,
    pairs.filter((pair) => Math.max(...pair) < nodes),
  );
}

/** Each hub joins every other node. */
export function star(nodes, hubs) {
  return graphOf(
    nodes,
    hubs.flatMap((hub) =>
      range(nodes)
        .filter((node) => node !== hub)
        .map((node) => [hub, node]),
    ),
  );
}

/** As between merged items of different masses. */
const withRatios = (graph) => ({ ...graph, ratios: graph.weights.map((_, edge) => 1 / (1 + (edge % 4))) });

export function problemOf(rowGraph, columnGraph, missing = 0) {
  return {
    cells: noisyCells(rowGraph.nodes, columnGraph.nodes, missing),
    rowGraph,
    columnGraph,
    method: 'joint',
  };
}

export const PROBLEMS = {
  '1 × 1': problemOf(chain(1), chain(1)),
  '1 × 13': problemOf(chain(1), chain(13)),
  '13 × 1': problemOf(chain(13), chain(1)),
  '2 × 2': problemOf(chain(2), chain(2)),
  '37 × 67, primes': problemOf(chain(37), chain(67)),
  '3 × 263, wider than a workgroup': problemOf(chain(3), chain(263, 1)),
  '263 × 3, taller than a workgroup': problemOf(chain(263, 1), chain(3)),
  'no row edges': problemOf(noEdges(9), chain(7)),
  'no column edges': problemOf(chain(9), noEdges(7)),
  'no edges': problemOf(noEdges(5), noEdges(6), 0.2),
  'row hubs': problemOf(star(150, [31, 33]), chain(5)),
  'a column hub': problemOf(chain(35, 1), star(140, [139])),
  'edges with ratios': problemOf(withRatios(chain(21)), withRatios(chain(18))),
  'missing cells': problemOf(chain(19), chain(11), 0.3),
};

export const PENALTY = { rowLambda: 3, columnLambda: 4, tau: 0.8 };
export const BATCH = {
  ...PENALTY,
  steps: 1,
  rowRho: 0.9,
  columnRho: 1.3,
  leastRho: 1e-6,
  missingRho: 1e-3,
  cgReduction: 0.02,
  cgSteps: 3,
};

function search(rows, columns, { missing = 0, levels = 0, ...settings }) {
  const points = noisyCells(rows, columns, missing);
  if (levels) points.data = points.data.map((value) => Math.round(value * levels) % levels);
  return { points, groupSize: rows, count: 3, cap: 1e30, ...settings };
}

export const SEARCHES = {
  'one point': search(1, 3, {}),
  'fewer points than are wanted': search(3, 2, { count: 5 }),
  'more points than a workgroup': search(331, 5, { count: 7 }),
  'long points, capped': search(11, 263, { cap: 0.3 }),
  'all the others': search(41, 3, { count: 40 }),
  'groups, the last of one point': search(112, 4, { groupSize: 37, count: 2 }),
  'groups smaller than a tile': search(23, 2, { groupSize: 3 }),
  'missing coordinates, some with none in common': search(29, 3, { missing: 0.6, count: 20 }),
  // Small whole numbers over two coordinates, so that ties are exact in any arithmetic.
  ties: search(70, 2, { levels: 2, groupSize: 50, count: 9 }),
};

/** A problem as `bicluster` takes it. */
export function asInput({ cells, rowGraph, columnGraph }) {
  return {
    x: cells,
    options: {
      lambda: 1.5,
      tau: 1,
      weights: { rowEdges: edgeList(rowGraph), columnEdges: edgeList(columnGraph) },
    },
  };
}

/** Lists of these lengths, of whole numbers from −2 to 2. */
export function listsOf(lengths, others) {
  const random = seededRandom(others, 'lists');
  const starts = new Int32Array(lengths.length + 1);
  for (const [item, length] of lengths.entries()) starts[item + 1] = starts[item] + length;
  const draws = (count) => range(starts.at(-1)).map(() => Math.floor(count * random()));
  const values = Float64Array.from(draws(5), (star) => star - 2);
  return { lists: { starts, others: Int32Array.from(draws(others)), values }, others };
}

export const LISTS = {
  'no entries': listsOf([0, 0], 1),
  'lengths around those of whole pieces': listsOf([0, 1, 63, 64, 65, 0, 128, 129, 2, 0], 37),
  'more lists than threads': listsOf(
    range(600).map((item) => item % 3),
    5,
  ),
};

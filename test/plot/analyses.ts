// Analyses built by hand from a simulation's truth, so that the drawing is tested apart from the solver.
import { range } from 'd3-array';
import { randomLcg, randomNormal } from 'd3-random';
import { simulate } from '../../src/simulate';

/** Joins each cluster's items one by one, at three heights, and then the clusters: as deep as a tree can be. */
function chainTree(order, labels) {
  const merges = [];
  const join = (left, right, height) => order.length + merges.push({ left, right, height }) - 1;
  const roots = [...new Set(labels)]
    .sort((a, b) => a - b)
    .map((label) => {
      const members = order.filter((item) => labels[item] === label);
      return members.reduce((root, item, k) => join(root, item, 2 ** Math.floor((3 * k) / members.length)));
    });
  roots.reduce((root, next, k) => join(root, next, 8 * k));
  return Object.fromEntries(
    ['left', 'right', 'height'].map((key) => [key, merges.map((merge) => merge[key])]),
  );
}

export function analysisOf(matrix, rowLabels, columnLabels, blocks) {
  const orderOf = (labels) => range(labels.length).sort((a, b) => labels[a] - labels[b]);
  const [rowOrder, columnOrder] = [orderOf(rowLabels), orderOf(columnLabels)];
  const { rows, columns } = matrix;
  const blockOf = (cell) =>
    rowLabels[Math.floor(cell / columns)] * blocks.columns + columnLabels[cell % columns];
  const point = (lambda, rowClusters, columnClusters) => ({
    lambda,
    rowClusters,
    columnClusters,
    rowScore: null,
    columnScore: null,
  });
  return {
    dataset: {
      matrix,
      rowNames: range(rows).map((row) => `gene${row + 1}`),
      columnNames: range(columns).map((column) => `sample${column + 1}`),
      rowAnnotations: [],
      columnAnnotations: [],
    },
    result: {
      rowLabels,
      columnLabels,
      rowOrder,
      columnOrder,
      fitted: { rows, columns, data: matrix.data.map((_, cell) => blocks.data[blockOf(cell)] / 2) },
      blocks,
      lambda: 4,
      tau: 1.5,
      objective: 1,
      iterations: 10,
      converged: true,
      backend: 'cpu',
      warnings: [],
      solved: true,
      pathSolvedFrom: 4,
      samples: 'columns',
      path: [point(0.5, rows, columns), point(4, blocks.rows, blocks.columns), point(1000, 1, 1)],
      rowTree: chainTree(rowOrder, rowLabels),
      columnTree: chainTree(columnOrder, columnLabels),
      validation: [],
      refinements: [],
    },
  };
}

export function simulated(options = {}) {
  const { matrix, rowLabels, columnLabels, means } = simulate(options);
  return analysisOf(matrix, rowLabels, columnLabels, means);
}

export const matrixOf = (rows) => ({
  data: Float64Array.from(rows.flat()),
  rows: rows.length,
  columns: rows[0].length,
});

/** 60 rows in three clusters, of which the middle one, gene21 to gene40, is all but zero and barely seen. */
export function withBarelySeen() {
  const analysis = simulated({
    rows: 60,
    columns: 12,
    rowClusters: 3,
    columnClusters: 2,
    noise: 'none',
    shuffle: false,
  });
  analysis.dataset.matrix.data.fill(0.001, 20 * 12, 40 * 12);
  analysis.result.barelySeen = { rows: range(20, 40), columns: [] };
  return analysis;
}

/** Two rows at levels 100 and 200 that swing by 5 in opposite ways, with those levels removed. */
export function levelled() {
  const analysis = analysisOf(
    matrixOf([
      [95, 105],
      [205, 195],
    ]),
    [0, 1],
    [0, 1],
    matrixOf([
      [95, 105],
      [205, 195],
    ]),
  );
  const none = { depths: null, levels: null, scales: null };
  analysis.result.normalization = {
    transform: 'row-levels',
    reason: '',
    offset: 0,
    rows: { ...none, levels: [100, 200] },
    columns: none,
  };
  return analysis;
}

/** 1,000 rows by 8 columns. Rows 1 to 100 are high on the left, rows 901 to 1,000 on the right, and the 800 between are noise. */
export function withFlat() {
  const blocks = matrixOf([
    [6, -6],
    [0, 0],
    [-6, 6],
  ]);
  const rowLabels = range(1000).map((row) => (row < 100 ? 0 : row < 900 ? 1 : 2));
  const columnLabels = range(8).map((column) => column >> 2);
  const normal = randomNormal.source(randomLcg(1))();
  const cells = rowLabels.map((row) =>
    columnLabels.map((column) => blocks.data[2 * row + column] + normal()),
  );
  return analysisOf(matrixOf(cells), rowLabels, columnLabels, blocks);
}

/** What the rule may say of an axis whose count it chose. */
export const structureOf = (chosen, more = {}) => ({
  kind: 'gaps',
  separation: 6,
  criterion: 'spread',
  counts: [],
  chosen,
  ...more,
});

/** Rows that are 4 higher in some of `samples` columns. */
export const layerOf = (rows, columns, samples) => ({
  rows,
  columns,
  effects: rows.map(() => 4),
  scores: range(samples).map((column) => +columns.includes(column)),
  strength: 50,
  chance: 5,
});

/** 40 × 36 entries of −2, and two layers: the first of three column clusters, and every third column, which are the women. */
export function layered() {
  const layers = [layerOf(range(10), range(12), 36), layerOf(range(20, 24), range(0, 36, 3), 36)];
  const depth = (row, column) =>
    layers.filter(({ rows, columns }) => rows.includes(row) && columns.includes(column)).length;
  const analysis = analysisOf(
    matrixOf(range(40).map((row) => range(36).map((column) => 4 * depth(row, column) - 2))),
    range(40).map((row) => +(row >= 10)),
    range(36).map((column) => Math.floor(column / 12)),
    matrixOf([
      [2, -2, -2],
      [-2, -2, -2],
    ]),
  );
  analysis.dataset.columnAnnotations = [
    { name: 'sex', values: range(36).map((column) => (column % 3 ? 'M' : '<F>')) },
  ];
  return { ...analysis, layering: { layers, samples: 'columns', warnings: [] } };
}

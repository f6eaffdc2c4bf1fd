const matrix = (rows, columns, ...cells) => ({ data: Float64Array.from(cells), rows, columns });

/** An analysis with every awkward value that one could hold at first. test/fixtures/result-v1.json is this, saved. */
export const firstAwkward = () => ({
  dataset: {
    matrix: matrix(3, 2, 1.5, Number.NaN, 0.1 + 0.2, Number.NaN, -1e300, 5e-324),
    rowNames: ['=1+1', '"data": [1]', 'Infinity'],
    columnNames: ['<script>', 'é, \n가'],
    rowAnnotations: [{ name: 'cluster', values: ['@x', null, 'NaN'] }],
    columnAnnotations: [{ name: 'dose', values: [-0.5, 10] }],
  },
  result: {
    rowLabels: [1, 1, 0],
    columnLabels: [0, 1],
    rowOrder: [2, 0, 1],
    columnOrder: [0, 1],
    fitted: matrix(3, 2, 1, 2, 1, 2, -3.25, 4e-7),
    blocks: matrix(2, 2, -3, 0, 0.9, Number.NaN),
    lambda: 0.75,
    tau: Number.POSITIVE_INFINITY,
    objective: Number.POSITIVE_INFINITY,
    iterations: 12,
    converged: true,
    backend: 'cpu',
    warnings: ['A warning.'],
    path: [{ lambda: 0.75, rowClusters: 2, columnClusters: 2, rowScore: -4.5, columnScore: null }],
    rowTree: { left: [0, 2], right: [1, 3], height: [0.5, 2] },
    columnTree: null,
    validation: [{ lambda: 0.75, loss: 1.25, standardError: 0.5 }],
    refinements: ['mixture'],
  },
  settings: {
    input: 'awkward.csv',
    read: { missing: ['NaN'] },
    prepare: { top: 3 },
    fit: { tau: Number.POSITIVE_INFINITY, weights: { rowEdges: [[0, 1, 0.5]] } },
  },
});

/** The same with every member that has been added since. */
export function awkward() {
  const saved = firstAwkward();
  Object.assign(saved.result, {
    normalization: {
      transform: 'scale-rows',
      reason: 'A reason.',
      offset: 0,
      rows: { depths: null, levels: [1.5, 0.3, -1e300], scales: [1, 1, 5e299] },
      columns: { depths: null, levels: null, scales: null },
    },
    rowStructure: {
      kind: 'gaps',
      separation: 4.5,
      criterion: 'bic',
      counts: [{ count: 1, value: -2 }],
      chosen: 2,
      shape: 'cycle',
      alternatives: [{ count: 3, kind: 'gaps', separation: Number.POSITIVE_INFINITY }],
      divisible: [{ cluster: 1, parts: 2 }],
    },
    pilotTau: Number.POSITIVE_INFINITY,
    columnStructure: null,
    solved: true,
    symmetric: false,
    barelySeen: { rows: [], columns: [] },
    pathSolvedFrom: 0.75,
    samples: 'columns',
    weights: { rowEdges: [[2, 0, 0.1 + 0.2]], columnEdges: [] },
  });
  return saved;
}

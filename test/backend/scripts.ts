// Sequences of calls on a backend. Each returns all that it saw, so that two backends can be compared.

import { SKETCH_WIDTH, TERMS } from '../../src/core/backend/backend';
import { BIN_STEPS } from '../../src/core/backend/constants';
import { AXES, otherAxis, perAxis } from '../../src/core/base/axes';
import { Curve } from '../../src/core/math/assembly/curve-names';
import { Terms } from '../../src/core/math/assembly/list-names';
import { indices, seededRandom } from '../../src/core/math/random';
import { BATCH, noisyCells, PENALTY } from './problems';

async function look(solver, sums = {}) {
  return { sums, u: await solver.solution(), fused: await solver.fusedEdges() };
}

/** Each backend pads and scales its vectors in its own way. */
async function forcesOf(solver, { cells }) {
  const forces = {};
  for (const axis of AXES) {
    const { vectors, pitch, factors } = await solver.forces(axis);
    const length = cells[otherAxis(axis)];
    forces[axis] = new Float64Array(factors.length * length).map((_, at) => {
      const edge = Math.floor(at / length);
      return factors[edge] * vectors[edge * pitch + (at % length)];
    });
  }
  return forces;
}

/** A U whose items are equal in fours, so that some edges of each graph are fused. */
function warmStart({ cells, rowGraph, columnGraph }) {
  const groupOf = (item) => item >> 2;
  const data = cells.data.map(
    (_, at) => groupOf(Math.floor(at / cells.columns)) / 4 - groupOf(at % cells.columns) / 8,
  );
  const fused = ({ from, to, ratios }) =>
    Uint8Array.from(from, (end, edge) => (ratios?.[edge] ?? 1) === 1 && groupOf(end) === groupOf(to[edge]));
  return {
    u: { ...cells, data: data.map((value) => value + 1 / 16) },
    fused: { rows: fused(rowGraph), columns: fused(columnGraph) },
  };
}

/** U shows each step's conjugate gradients, and through them the prox, duals and shrinkage of the step before. */
async function joint(solver, problem) {
  const newPenalty = { ...BATCH, steps: 3, rowLambda: 9, columnRho: 2.5, tau: 1.1 };
  async function afterWarmStart() {
    const higher = { ...BATCH, steps: 2, rowLambda: 10, columnLambda: 5 };
    await solver.restart(higher, warmStart(problem));
    return look(solver, await solver.run('joint', higher));
  }
  async function withOtherData() {
    solver.reload({ ...problem.cells, data: problem.cells.data.map((cell) => cell / 2) });
    const seen = await look(solver, await solver.run('joint', BATCH));
    solver.reload(problem.cells);
    return seen;
  }
  await solver.restart(PENALTY);
  return {
    start: await look(solver),
    firstStep: await look(solver, await solver.run('joint', BATCH)),
    secondStep: await look(solver, await solver.run('joint', BATCH)),
    newPenalty: await look(solver, await solver.run('joint', newPenalty)),
    residuals: await solver.residualSums(0.7),
    forces: await forcesOf(solver, problem),
    warm: await afterWarmStart(),
    reloaded: await withOtherData(),
  };
}

async function dykstra(solver, problem) {
  const round = async () => ({
    columns: await solver.run('columns', { ...BATCH, steps: 2 }),
    toRows: await solver.handOver('rows'),
    rows: await look(solver, await solver.run('rows', { ...BATCH, steps: 2 })),
    toColumns: await solver.handOver('columns'),
    residuals: await solver.residualSums(0.7),
  });
  await solver.restart(PENALTY);
  return { first: await round(), second: await round(), forces: await forcesOf(solver, problem) };
}

export const SOLVER_SCRIPTS = { joint, dykstra };

/** One batch from a restart. */
export const oneBatch = (changes) => async (solver) => {
  await solver.restart({ ...PENALTY, ...changes });
  return look(solver, await solver.run('joint', { ...BATCH, ...changes }));
};

export async function runSolver(backend, problem, script = SOLVER_SCRIPTS[problem.method]) {
  const solver = await backend.solver(problem);
  try {
    return await script(solver, problem);
  } finally {
    solver.dispose();
  }
}

export async function runSketch(backend, cells) {
  const left = noisyCells(cells.rows, SKETCH_WIDTH).data.map((value) => value / 8);
  const right = noisyCells(cells.columns, SKETCH_WIDTH).data.map((value) => value / 4);
  const sketch = await backend.sketch(cells);
  const seen = {};
  const [short, long] = cells.columns > cells.rows ? [left, right] : [right, left];
  const weights = Float64Array.from({ length: long.length / SKETCH_WIDTH }, (_, item) => item % 3);
  const leading = async (width) => {
    const data = new Float32Array(weights.length * width);
    await sketch.leading({ data, width });
    return data;
  };
  const floors = Float32Array.from(indices(SKETCH_WIDTH), (k) => 0.05 + (k % 5) / 7);
  const products = async () => ({
    squares: await sketch.project(short, weights),
    few: await leading(4),
    all: await leading(SKETCH_WIDTH),
    shrunk: await sketch.shrink({
      floors,
      caps: floors.map((floor, k) => floor + 0.25 * (1 + (k % 7) ** 3)),
    }),
    back: await sketch.multiplyBack(),
    given: await sketch.multiplyBack(long),
    twice: await sketch.multiplyTwice(short),
  });
  const factors = {
    rows: { data: left, width: SKETCH_WIDTH },
    columns: { data: right, width: SKETCH_WIDTH },
  };
  for (const rank of [0, 5, SKETCH_WIDTH]) {
    await sketch.fillProduct(factors, rank);
    await sketch.pull({ limit: 0.9, fade: Number.POSITIVE_INFINITY, gain: 1 });
    seen[`rank ${rank}`] = await products();
  }
  await sketch.fillProduct(
    {
      rows: { data: left.subarray(0, 4 * cells.rows), width: 4 },
      columns: { data: right.subarray(0, 12 * cells.columns), width: 12 },
    },
    3,
    true,
  );
  seen.added = await products();

  // More groups than a kernel takes at once, and one group longer than a run.
  const groups = perAxis((axis) => {
    const count = Math.min(cells[axis], 11);
    return { labels: indices(cells[axis]).map((item) => (item < 30 ? item % count : 0)), count };
  });
  const lists = (step) =>
    perAxis((axis) => Float32Array.from(indices(cells[axis]), (item) => 1 + (item % 3) * step));
  await sketch.fillBlocks(noisyCells(groups.rows.count, groups.columns.count).data, groups);
  await sketch.pull({ limit: 1.5, fade: 3, gain: 1.25, noise: lists(0.5), weights: lists(-0.25) });
  for (const axis of AXES) {
    for (const terms of TERMS)
      seen[`${axis} ${terms}`] = await sketch.tally({ axis, terms, across: groups[otherAxis(axis)], cap: 2 });
  }

  // From a fit of 0, no rounding decides which entry is nearest.
  await sketch.fillProduct(factors, 0);
  await sketch.pullByTable(noisyCells(1, 33).data, 4);
  seen.table = await products();
  sketch.dispose();
  return seen;
}

/** The passes that normalise amounts and then tabulate their blocks. */
export async function runNormalizing(backend, signed) {
  const cells = { ...signed, data: signed.data.map((value) => Math.max(0, 3 * value)) };
  const lists = (least, step) =>
    perAxis((axis) => Float64Array.from(indices(cells[axis]), (item) => least + (item % 5) * step));
  const sketch = await backend.sketch(cells);
  const seen = {};
  const formulas = {
    plain: {},
    root: { curve: Curve.root, depths: lists(0.5, 0.3), levels: lists(0.2, 0.1), isProduct: true },
    log: { curve: Curve.log, offset: 0.25, depths: lists(0.7, 0.2), levels: lists(-0.4, 0.3) },
  };
  for (const [name, formula] of Object.entries(formulas)) {
    await sketch.map(formula, { center: -1, unit: 0.8, cap: 9 }, false);
    for (const axis of AXES) {
      const [shares, weights] = [lists(1, 0.5), lists(2, -0.25)].map((list) => list[otherAxis(axis)]);
      for (const isProduct of [false, true]) {
        const margin = { axis, numbers: lists(0, 0.45), isProduct, limit: 1.5, shares, weights };
        seen[`${name} ${axis} ${isProduct}`] = await sketch.sumMargin(margin);
      }
    }
  }
  await sketch.map(formulas.log, { center: 0.5, unit: 2, cap: 1.25 }, true);
  const partitions = perAxis((axis) => {
    const count = cells[axis] < 12 ? 1 : 2;
    return { labels: indices(cells[axis]).map((item) => item % count), count };
  });
  const middles = noisyCells(partitions.rows.count, partitions.columns.count).data.map(Math.tanh);
  const size = Math.min(6, Math.floor(cells.data.length / 4 / middles.length));
  if (size > 0) {
    const [counts, steps] = await sketch.bin({ partitions, middles, size, width: 0.7 });
    seen.bins = { counts, places: steps.map((sum) => sum / BIN_STEPS) };
  }
  sketch.dispose();
  return seen;
}

const STARS = { low: -2, high: 2, margin: 0.5 };
const LIST_PASSES = [
  { terms: Terms.products, width: 4 },
  { terms: Terms.misfits, width: 20, limit: 1.25, scale: STARS },
  { terms: Terms.misfits, width: 4, limit: 1.25 },
  // Its residuals pass both ends of the tail's table.
  { terms: Terms.misfits, width: 4, limit: Number.POSITIVE_INFINITY, scale: STARS, size: 16 },
  { terms: Terms.pulls, width: 8, limit: 1.25, weight: 1.5, scale: STARS },
  { terms: Terms.pulls, width: 4, limit: 1.25, weight: 1.5 },
];

/** Each pass's five sums apart, so that each is judged by its own size. */
export async function runLists(backend, { lists, others }, passes = LIST_PASSES) {
  const held = await backend.lists(lists, others);
  const items = lists.starts.length - 1;
  const random = seededRandom(items, 'passes');
  // In sixteenths, so that no rounding decides whether a residual is within the limit.
  const draw = () => Math.ceil(16 * random()) / 16;
  const seen = [];
  for (const { size = 2, ...pass } of passes) {
    const { width } = pass;
    const planeOf = (at, planes) => Math.floor(at / width) % planes;
    const sums = await held.sum({
      ...pass,
      across: new Float32Array(3 * others * width).map((_, at) =>
        planeOf(at, 3) === 1 ? 3 * draw() : size * (draw() - 0.5),
      ),
      levels: new Float32Array(items).map(() => draw() - 0.5),
      shares: new Float32Array(items * width).map(draw),
    });
    seen.push([0, 1, 2, 3, 4].map((term) => sums.filter((_, at) => planeOf(at, 5) === term)));
  }
  held.dispose();
  return seen;
}

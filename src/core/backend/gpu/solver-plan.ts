// The solver's buffers, and the order of the kernels that make up a restart, a batch and a step.
// A matrix larger than a buffer is stored in slabs of columns, so that a row's neighbours lie in its own slab. Its
// turned copy is in slabs of rows. A kernel that needs both runs once for each pair.
import type { SolverInput } from '../backend';
import { planEdgeStorage } from './edge-storage';
import type { Dispatch, Plan, Slot } from './plan';
import { QUAD_BYTES, Shape, toSpans } from './shape';
import { planStretches } from './stretches';

/** One slab of the matrices that an ADMM state does not share with another. */
interface State {
  data: Slot;
  u: Slot;
  w: Slot;
}

export interface StagePlan {
  /** The edges of each axis that it works on. */
  edges: number[];
  restart: Dispatch[];
  startBatch: Dispatch[];
  startGradient: Dispatch[];
  gradientStep: Dispatch[];
  updateSplits: Dispatch[];
  /** Empty for the joint method. */
  handOver: Dispatch[];
}

export type SolverPlan = ReturnType<typeof planSolver>;
type Common = ReturnType<typeof planCommon>;

function planCommon(plan: Plan, { cells, rowGraph, columnGraph }: SolverInput) {
  const { rows, columns } = cells;
  const edgeCounts = [rowGraph.from.length, columnGraph.from.length];
  const edgeCount = edgeCounts[0] + edgeCounts[1];
  const degreeBytes = (Math.ceil(rows / 4) + Math.ceil(columns / 4)) * QUAD_BYTES;
  const spans = (items: number, across: number) =>
    toSpans(items, 4 * Math.floor((plan.mostBytes - degreeBytes) / QUAD_BYTES / across), plan.geometry.TILE);
  // Only column edges read a turned copy.
  const [rowSpans, columnSpans] = [spans(rows, edgeCounts[1] > 0 ? columns : 1), spans(columns, rows)];
  const slabs = columnSpans.map((span) => {
    const window = new Shape(plan, cells, { columns: span });
    return {
      window,
      shape: window.uniform,
      observations: plan.storage('the matrix', window.bytes),
      rho: plan.storage("the cells' ρ", window.bytes + degreeBytes),
      residual: plan.storage('the residual', window.bytes),
      direction: plan.storage('the direction', window.bytes),
      product: plan.storage('the product', window.bytes),
    };
  });
  const turnedSlabs = rowSpans.map((span) => {
    const window = new Shape(plan, cells, { rows: span });
    const bytes = edgeCounts[1] > 0 ? window.turnedBytes : 0;
    return {
      window,
      directionTurned: plan.storage('the turned direction', bytes),
      uTurned: plan.storage('the turned U', bytes),
    };
  });
  const pairs = columnSpans.flatMap((columnSpan, slab) =>
    rowSpans.map((rowSpan, turned) => {
      const window = new Shape(plan, cells, { rows: rowSpan, columns: columnSpan });
      return { slab, ...turnedSlabs[turned], window, shape: window.uniform };
    }),
  );
  const stretches = planStretches(plan, [rowGraph, columnGraph], pairs[0].window.quads);
  const buffers = {
    batch: plan.uniform('Batch'),
    nodes: plan.table('the nodes', 'Node', rows + columns + stretches.count),
    links: plan.table('the links', 'Link', 2 * edgeCount),
    edges: plan.readable(plan.table('the edges', 'Edge', edgeCount)),
    sums: plan.table('the sums', 'Sums', 1),
    report: plan.readable(plan.table('the report', 'Report', 1)),
    fused: plan.readable(plan.storage('the fused edges', 4 * Math.ceil(edgeCount / 32))),
  };
  const windows = [slabs, turnedSlabs].map((list) => list.map(({ window }) => window));
  return {
    plan,
    edgeCounts,
    slabs,
    turnedSlabs,
    pairs,
    stretches,
    buffers,
    storage: planEdgeStorage(plan, windows, edgeCounts),
    // A sum's unused shares must stay zero, so all kernels that write one sum get the same number of jobs.
    tiles: slabs[0].window.tiles,
  };
}

const planState = ({ plan, slabs }: Common, hasOwnData: boolean): State[] =>
  slabs.map(({ window: { bytes }, observations }) => ({
    data: hasOwnData ? plan.storage("a stage's data", bytes) : observations,
    u: plan.readable(plan.storage('U', bytes)),
    w: plan.storage('W', bytes),
  }));

/** What a kernel may bind of one slab. */
const slabOf = (
  { slabs, buffers, storage: { edgeLayout, pieceSquares } }: Common,
  state: State[],
  slab: number,
) => ({
  ...buffers,
  edgeLayout,
  pieceSquares,
  ...slabs[slab],
  ...state[slab],
});

/** The window with no quads on the axes that a kernel leaves out. */
const onAxes = ({ firsts, bands, quads }: Shape, isUsed: (axis: number) => boolean) => ({
  firsts,
  bands,
  quads: quads.map((length, axis) => (isUsed(axis) ? length : 0)),
});

function planEdgeKernels(common: Common, state: State[], edges: number[]) {
  const { plan, storage, stretches, turnedSlabs } = common;
  const chunks = storage.chunks
    .filter(({ values }) => edges[values.axis] > 0)
    .map(({ values, slab, differences }, at) => {
      const chunk = plan.uniform('Chunk', { ...values, adds: Number(at > 0) });
      // The pulls wait in the buffers that the start of conjugate gradients then overwrites.
      if (values.axis === 0) {
        const own = slabOf(common, state, slab);
        return { ...own, axis: 0, chunk, differences, pulls: own.residual };
      }
      const { window, uTurned, directionTurned } = turnedSlabs[slab];
      const turned = { window, shape: window.uniform, u: uTurned, pulls: directionTurned };
      return { ...slabOf(common, state, 0), ...turned, axis: 1, chunk, differences };
    });
  const edgeJobs = Math.max(...common.edgeCounts) / plan.geometry.THREADS;
  // Both ends of an edge are read, and both read its B.
  return {
    gather: chunks.flatMap((all) => {
      const window = onAxes(all.window, (axis) => axis === all.axis);
      return stretches.gather('gather-pulls', all, window, all.window.tiles, 3 * all.differences.bytes);
    }),
    update: [
      ...chunks.map((all) => plan.dispatch('update-duals', all, storage.jobs, 3 * all.differences.bytes)),
      plan.dispatch('shrink-edges', slabOf(common, state, 0), edgeJobs),
    ],
    reweigh: plan.dispatch('reweigh-edges', slabOf(common, state, 0), edgeJobs),
    bytes: chunks.reduce((sum, { differences }) => sum + differences.bytes, 0),
  };
}

function planStage(common: Common, state: State[], edges: number[], handOver: Dispatch[] = []): StagePlan {
  const { plan, slabs, pairs, stretches, tiles } = common;
  const onEdges = planEdgeKernels(common, state, edges);
  const ownSlabs = slabs.map((_, slab) => slabOf(common, state, slab));
  const ownPairs = pairs.map((pair) => ({ ...ownSlabs[pair.slab], ...pair }));
  const eachPair = (
    kernel: 'start-cells' | 'start-gradient' | 'advance-gradient' | 'huber-prox',
    turned: 'uTurned' | 'directionTurned',
  ) => ownPairs.map((pair) => plan.dispatch(kernel, { ...pair, turned: pair[turned] }, tiles));
  // Every slab has the degrees of all nodes, each a single number.
  const bands = slabs[0].window.nodes.map((nodes) => Math.ceil(nodes / plan.geometry.TILE));
  const degrees = { firsts: [0, 0], bands, quads: edges.map(Math.sign) };
  return {
    edges,
    restart: [...eachPair('start-cells', 'uTurned'), ...onEdges.update],
    startBatch: [
      ...ownSlabs.map((slab) => plan.dispatch('reweigh-cells', slab, tiles)),
      onEdges.reweigh,
      ...ownSlabs.flatMap((slab) => stretches.gather('sum-degrees', slab, degrees, Math.max(...bands))),
    ],
    startGradient: [...onEdges.gather, ...eachPair('start-gradient', 'directionTurned')],
    gradientStep: [
      ...ownPairs.flatMap((pair) => {
        const window = onAxes(pair.window, (axis) => edges[axis] > 0);
        return stretches.gather('apply-system', pair, window, tiles, (2 * onEdges.bytes) / pairs.length);
      }),
      ...eachPair('advance-gradient', 'directionTurned'),
    ],
    updateSplits: [...eachPair('huber-prox', 'uTurned'), ...onEdges.update],
    handOver,
  };
}

/** `last` is the state whose U is the solution. */
function planDykstra(common: Common, last: State[]): Record<'columns' | 'rows', StagePlan> {
  const { plan, edgeCounts, tiles } = common;
  const first = planState(common, true);
  const handOver = (own: State[], others: State[], mirrorsMissing: number) => {
    const settings = plan.uniform('HandOver', { mirrorsMissing });
    return others.map(({ u, data }, slab) =>
      plan.dispatch(
        'hand-over',
        { ...slabOf(common, own, slab), otherU: u, otherData: data, handOver: settings },
        tiles,
      ),
    );
  };
  const columns = planStage(common, first, [0, edgeCounts[1]], handOver(first, last, 1));
  const rows = planStage(common, last, [edgeCounts[0], 0], handOver(last, first, 0));
  last.forEach(({ u, data }, slab) => {
    const starts = { rowU: u, rowData: data, columnData: first[slab].data };
    rows.restart.push(plan.dispatch('start-dykstra', { ...slabOf(common, last, slab), ...starts }, tiles));
  });
  return { columns, rows };
}

export function planSolver(plan: Plan, problem: SolverInput) {
  const common = planCommon(plan, problem);
  const { buffers, edgeCounts, tiles } = common;
  const isJoint = problem.method === 'joint';
  const last = planState(common, !isJoint);
  const stages: Record<string, StagePlan> = isJoint
    ? { joint: planStage(common, last, edgeCounts) }
    : planDykstra(common, last);
  const slabs = last.map((_, slab) => slabOf(common, last, slab));
  return {
    edgeCounts,
    buffers,
    slabs,
    chunks: common.storage.chunks,
    stretches: common.stretches.axes,
    stages,
    reportSums: plan.dispatch('report-sums', buffers, 1),
    residualSums: slabs.map((slab) => plan.dispatch('residual-sums', slab, tiles)),
    markFused: plan.dispatch('mark-fused', buffers, buffers.fused.bytes / 4 / plan.geometry.THREADS),
  };
}

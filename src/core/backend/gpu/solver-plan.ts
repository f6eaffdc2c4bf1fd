// The solver's buffers, and the order of the kernels that make up a restart, a batch and a step.
import type { Problem } from '../backend';
import { planEdgeStorage } from './edge-storage';
import type { Dispatch, Plan, Slot } from './plan';
import { QUAD_BYTES, Shape } from './shape';

/** The matrices that one ADMM state does not share with another. */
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

function planCommon(plan: Plan, { cells, rowGraph, columnGraph }: Problem) {
  const shape = new Shape(plan, cells);
  const edgeCounts = [rowGraph.from.length, columnGraph.from.length];
  const edgeCount = edgeCounts[0] + edgeCounts[1];
  // Only column edges read a turned copy.
  const turnedBytes = edgeCounts[1] > 0 ? shape.turnedBytes : 0;
  const buffers = {
    shape: shape.uniform,
    batch: plan.uniform('Batch'),
    observations: plan.storage('the matrix', shape.bytes),
    rho: plan.storage("the cells' ρ", shape.bytes + (shape.quads[0] + shape.quads[1]) * QUAD_BYTES),
    residual: plan.storage('the residual', shape.bytes),
    direction: plan.storage('the direction', shape.bytes),
    product: plan.storage('the product', shape.bytes),
    directionTurned: plan.storage('the turned direction', turnedBytes),
    uTurned: plan.storage('the turned U', turnedBytes),
    nodes: plan.table('the nodes', 'Node', cells.rows + cells.columns),
    links: plan.table('the links', 'Link', 2 * edgeCount),
    edges: plan.table('the edges', 'Edge', edgeCount),
    sums: plan.table('the sums', 'Sums', 1),
    report: plan.readable(plan.table('the report', 'Report', 1)),
    fused: plan.readable(plan.storage('the fused edges', 4 * Math.ceil(edgeCount / 32))),
  };
  return { plan, shape, edgeCounts, buffers, storage: planEdgeStorage(plan, shape, edgeCounts) };
}

function planState({ plan, shape }: Common, data = plan.storage("a stage's data", shape.bytes)): State {
  return { data, u: plan.readable(plan.storage('U', shape.bytes)), w: plan.storage('W', shape.bytes) };
}

/** A sum's unused shares must stay zero, so all kernels that write one sum get the same number of jobs. */
function planStage(common: Common, state: State, edges: number[], handOver: Dispatch[] = []): StagePlan {
  const { plan, shape, storage, buffers } = common;
  const { tiles } = shape;
  const all = { ...buffers, ...state, edgeLayout: storage.edgeLayout, pieceSquares: storage.pieceSquares };
  const turningU = { ...all, turned: all.uTurned };
  const turningDirection = { ...all, turned: all.directionTurned };
  // The pulls wait in the buffers that the start of conjugate gradients then overwrites.
  const pulling = { ...all, rowPulls: all.residual, columnPulls: all.directionTurned };
  const edgeJobs = Math.max(...common.edgeCounts) / plan.geometry.THREADS;
  // Both ends of an edge are read, and both read its B.
  const overChunks = (kernel: 'gather-pulls' | 'update-duals', jobs: number) =>
    storage.chunks.map((chunk) =>
      plan.dispatch(kernel, { ...pulling, ...chunk }, jobs, 3 * chunk.differences.bytes),
    );
  const updateEdges = [
    ...overChunks('update-duals', storage.jobs),
    plan.dispatch('shrink-edges', all, edgeJobs),
  ];
  return {
    edges,
    restart: [plan.dispatch('start-cells', turningU, tiles), ...updateEdges],
    startBatch: [
      plan.dispatch('reweigh-cells', all, tiles),
      plan.dispatch('reweigh-edges', all, edgeJobs),
      plan.dispatch('sum-degrees', all, Math.max(...shape.bands)),
    ],
    startGradient: [
      ...overChunks('gather-pulls', tiles),
      plan.dispatch('start-gradient', turningDirection, tiles),
    ],
    gradientStep: [
      plan.dispatch('apply-system', all, tiles, 2 * storage.bytes),
      plan.dispatch('advance-gradient', turningDirection, tiles),
    ],
    updateSplits: [plan.dispatch('huber-prox', turningU, tiles), ...updateEdges],
    handOver,
  };
}

/** `last` is the state whose U is the solution. */
function planDykstra(common: Common, last: State): Record<'columns' | 'rows', StagePlan> {
  const { plan, shape, buffers, edgeCounts } = common;
  const first = planState(common);
  const handOver = (own: State, other: State, mirrorsMissing: number) => {
    const sides = { ...own, otherU: other.u, otherData: other.data };
    const settings = plan.uniform('HandOver', { mirrorsMissing });
    return [plan.dispatch('hand-over', { ...buffers, ...sides, handOver: settings }, shape.tiles)];
  };
  const columns = planStage(common, first, [0, edgeCounts[1]], handOver(first, last, 1));
  const rows = planStage(common, last, [edgeCounts[0], 0], handOver(last, first, 0));
  const starts = { rowU: last.u, rowData: last.data, columnData: first.data };
  rows.restart.push(plan.dispatch('start-dykstra', { ...buffers, ...starts }, shape.tiles));
  return { columns, rows };
}

export function planSolver(plan: Plan, problem: Problem) {
  const common = planCommon(plan, problem);
  const { shape, buffers, edgeCounts } = common;
  const isJoint = problem.method === 'joint';
  const last = planState(common, isJoint ? buffers.observations : undefined);
  const stages: Record<string, StagePlan> = isJoint
    ? { joint: planStage(common, last, edgeCounts) }
    : planDykstra(common, last);
  return {
    shape,
    edgeCounts,
    buffers: { ...buffers, solution: last.u },
    stages,
    reportSums: plan.dispatch('report-sums', buffers, 1),
    residualSums: plan.dispatch('residual-sums', { ...buffers, ...last }, shape.tiles),
    markFused: plan.dispatch('mark-fused', buffers, buffers.fused.bytes / 4 / plan.geometry.THREADS),
  };
}

// From a subject and settings to the problem that is solved: τ and the graphs.
import type { Backend } from './backend/backend';
import { emptyGraph, type Graph } from './backend/graph';
import { type AxisName, otherAxis, perAxis, perAxisInTurn } from './base/axes';
import { toBoard } from './blocks/board';
import { bind, boundGraph } from './blocks/reweight';
import { solverCells } from './convex/convex';
import { linkPoints } from './graph/link';
import { fixedGraphs, neighborsOf, tauOf } from './graph/model';
import type { Job } from './input/job';
import type { Settings } from './input/options';
import { pickRows } from './math/dense';
import { representatives } from './math/partition';
import { tuningFreeReach } from './normalize/scale';
import type { Subject } from './pilot/subject';
import { type Selection, select, wantedCounts } from './select/select';
import type { Posed } from './solve/solve';

/** Stage 1's own graph, on all of an axis's items. */
async function oneStageGraph(
  backend: Backend,
  subject: Subject,
  settings: Settings,
  selection: Selection,
  axis: AxisName,
): Promise<Graph> {
  const choice = selection[axis];
  if (!choice) return emptyGraph(subject.matrix[axis]);
  const { all, items, graph: followed } = choice.cuts;
  const order = subject.order[axis];
  // An edge holds a whole item's worth of state, so only the leading axis keeps its many exact neighbours.
  const isKept = choice.structure.criterion === 'spread' && items.length === order.length;
  const graph = isKept
    ? followed
    : await linkPoints(backend, pickRows(all, order), neighborsOf(settings, axis), 0);
  // An item's noise grows as the root of its length, and the weights with it, so that both axes fuse together.
  const strength = 2 * Math.sqrt(subject.matrix[otherAxis(axis)]);
  return {
    nodes: graph.nodes,
    from: graph.from.map((slot) => order[slot]),
    to: graph.to.map((slot) => order[slot]),
    weights: graph.weights.map((weight) => weight * strength),
  };
}

export async function pose(backend: Backend, subject: Subject, settings: Settings, job: Job): Promise<Posed> {
  const { matrix } = subject;
  const tau = await tauOf(subject, settings);
  const reach = settings.tau === 'tuning-free' ? tuningFreeReach(matrix, subject.robust.center) : tau;
  const scaled = solverCells(backend, subject, reach, settings);
  const model = { ...subject, tau, scaled };
  job.begin('graph', 0.05);
  if (settings.weights !== 'auto') return { ...model, graphs: await fixedGraphs(backend, subject, settings) };

  const selection = await select(backend, subject, settings, wantedCounts(settings), job);
  if (!settings.refine) {
    const graphs = await perAxisInTurn((axis) => oneStageGraph(backend, subject, settings, selection, axis));
    return { ...model, graphs, selection };
  }
  await job.pause();
  const clusters = perAxis((axis) => selection[axis]?.partition);
  const board = toBoard(scaled.cells, clusters, tau / scaled.unit, subject.order);
  const binding = await bind(
    backend.small,
    board,
    perAxis((axis) => Boolean(clusters[axis])),
    reach / scaled.unit,
  );
  const graphs = perAxis((axis) => {
    const choice = selection[axis];
    if (!choice) return emptyGraph(matrix[axis]);
    const hubs = representatives(choice.cuts.all, choice.partition);
    return boundGraph(choice.partition, hubs, binding.between[axis], matrix[otherAxis(axis)]);
  });
  return { ...model, graphs, selection, binding };
}

// The problem that a fit solves: its loss, and the weights that follow from stage 1.
import { F32_TOLERANCE, type Sketch } from '../backend/backend';
import { type AxisName, otherAxis, perAxis, perAxisInTurn } from '../base/axes';
import { neighborsOf } from '../graph/fixed';
import { linkPoints } from '../graph/link';
import { pickRows } from '../math/dense';
import { emptyGraph, type Graph } from '../math/graph';
import { representatives } from '../math/partition';
import { HUBER_K } from '../math/robust';
import { scaleForLoss, tuningFreeReach } from '../normalize/scale';
import type { Summary } from '../pilot/observations';
import { partitionsOf, type Selection } from '../select/select';
import type { Problem } from '../solver/problem';
import { toClusterTable } from './cluster-table';
import type { Context, Fit } from './fit';
import { reweight, starGraph } from './reweight';

/** A problem without its graphs. */
interface Loss extends Omit<Problem, 'graphs'> {
  /** The most that τ can be. */
  reach: number;
}

export async function chooseLoss({ backend, observations, settings }: Context): Promise<Loss> {
  const { matrix, robust, pilot } = observations;
  const given = settings.tau;
  const tau =
    typeof given === 'number' ? given : (given === 'auto' ? (await pilot()).tau : HUBER_K) * robust.unit;
  const reach = given === 'tuning-free' ? tuningFreeReach(matrix, robust.center) : tau;
  const isPrecise = backend.name === 'cpu' && settings.tolerance < F32_TOLERANCE;
  return { matrix, tau, reach, scaled: scaleForLoss(matrix, robust, reach, isPrecise) };
}

/** Stage 1's own graph, on all of an axis's items. */
async function neighborGraph(
  { backend, observations, settings }: Context,
  selection: Selection,
  axis: AxisName,
): Promise<Graph> {
  const choice = selection[axis];
  if (!choice) return emptyGraph(observations.matrix[axis]);
  const { all, items, graph: followed } = choice.cuts;
  const order = observations.order[axis];
  // An edge holds a whole item's worth of state, so only the leading axis keeps its many exact neighbours.
  const isKept = choice.structure.criterion === 'spread' && items.length === order.length;
  const graph = isKept
    ? followed
    : await linkPoints(backend, pickRows(all, order), neighborsOf(settings, axis), 0);
  // An item's noise grows as the root of its length, and the weights with it, so that both axes fuse together.
  const strength = 2 * Math.sqrt(observations.matrix[otherAxis(axis)]);
  return {
    nodes: graph.nodes,
    from: graph.from.map((slot) => order[slot]),
    to: graph.to.map((slot) => order[slot]),
    weights: graph.weights.map((weight) => weight * strength),
  };
}

export async function onNeighbors(context: Context, loss: Loss, selection: Selection): Promise<Fit> {
  const graphs = await perAxisInTurn((axis) => neighborGraph(context, selection, axis));
  return { ...context, problem: { ...loss, graphs }, selection };
}

/** Stage 2: a star for each cluster. `sketch` holds the loss's scaled entries, if a backend has them. */
export async function onStars<Known extends Summary>(
  context: Context<Known>,
  loss: Loss,
  selection: Selection,
  sketch?: Sketch,
): Promise<Required<Fit<Known>>> {
  const { backend, observations, settings, job } = context;
  const { matrix, scaled, tau, reach } = loss;
  await job.pause();
  const clusters = perAxis((axis) => selection[axis]?.partition);
  const reweighting = await reweight(
    await toClusterTable(scaled.cells, clusters, tau / scaled.unit, observations.order, sketch),
    perAxis((axis) => Boolean(clusters[axis])),
    reach / scaled.unit,
    { backend, pause: job.pause },
  );
  const { table, provenLambda } = reweighting;
  const graphs = perAxis((axis) => {
    const choice = selection[axis];
    if (!choice) return emptyGraph(matrix[axis]);
    const hubs = representatives(choice.cuts.all, choice.partition);
    return starGraph(choice.partition, hubs, table.graphs[axis], matrix[otherAxis(axis)]);
  });
  // Dykstra's iteration and Equation 9 have ends of their own.
  const collapses = table.isWhole && settings.method === 'joint' && settings.tau !== 'tuning-free';
  const collapse = collapses
    ? { from: provenLambda.scaled * scaled.unit, partitions: partitionsOf(selection, observations), table }
    : undefined;
  return { ...context, problem: { ...loss, graphs, collapse }, selection, reweighting };
}

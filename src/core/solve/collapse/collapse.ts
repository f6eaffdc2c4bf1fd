// The solve of a problem whose shorter axis has fused into a few groups, in a small part of the time and memory.
// The groups are a guess, and the solution stands only if they are shown to hold.
import { SKETCH_WIDTH } from '../../backend/backend';
import { emptyGraph, strengths } from '../../backend/graph';
import { type AxisName, otherAxis, perAxis } from '../../base/axes';
import type { Matrix } from '../../base/types';
import { Admm, ENDLESS_TAU } from '../../convex/admm';
import { solverCells } from '../../convex/convex';
import { components } from '../../graph/components';
import type { Model } from '../../graph/model';
import { groupSizes, type Partition, singletons } from '../../math/partition';
import { MOST_FOLLOWED, scoreProblem } from '../../path/score-problem';
import { levelled } from '../fitted';
import type { Levelled, Request } from '../request';
import { edgesWithin } from './bonds';
import { groupsHold } from './certify';
import { Narrow } from './narrow';

/** Below this many cells the whole solve is as quick. */
const LEAST_CELLS = 200_000;
const LEAST_GROUP_SIZE = 3;
const MOST_STEPS = 200;

const shortAxis = ({ rows, columns }: Matrix): AxisName => (columns > rows ? 'rows' : 'columns');

export function canCollapse({ backend, model, settings }: Request): boolean {
  const short = shortAxis(model.matrix);
  return (
    model.matrix.data.length >= LEAST_CELLS &&
    model.matrix[short] <= MOST_FOLLOWED &&
    model.graphs[short].from.length > 0 &&
    settings.weights === 'auto' &&
    settings.method === 'joint' &&
    settings.tau !== 'tuning-free' &&
    solverCells(backend, model, settings) === model.robust
  );
}

/** A quick test that saves a solve: each member's edges within its group must be able to hold its noise. */
async function mayHold(model: Model, axis: AxisName, groups: Partition, lambda: number): Promise<boolean> {
  const noise = (await model.pilot()).pull * model.robust.unit * Math.sqrt(model.matrix[otherAxis(axis)]);
  const sizes = groupSizes(groups);
  return strengths(edgesWithin(model.graphs[axis], groups)).every(
    (strength, member) => lambda * strength >= noise * Math.sqrt(1 - 1 / sizes[groups.labels[member]]),
  );
}

/** The shorter axis's groups in the scores, if they are few and may hold. */
async function guessGroups(
  { backend, model, settings }: Request,
  lambda: number,
): Promise<Partition | undefined> {
  const axis = shortAxis(model.matrix);
  const { using, fromLambda } = await scoreProblem(backend, model, settings, axis);
  const own = fromLambda(lambda);
  if (own === 0) return undefined;
  const groups = await using(async (problem) => {
    await problem.restart(own);
    return (await problem.solve(own, { tolerance: 1e-2, steps: 40 })).partitions.rows;
  });
  const isFew = groups.count <= Math.min(SKETCH_WIDTH, groups.labels.length / LEAST_GROUP_SIZE);
  return isFew && (await mayHold(model, axis, groups, lambda)) ? groups : undefined;
}

/** Undefined unless the shorter axis's `groups` are those of the solution. */
export async function solveInGroups(
  request: Request,
  lambda: number,
  groups: Partition,
): Promise<Levelled | undefined> {
  const { backend, model, settings, onResidual } = request;
  const { robust, graphs, tau } = model;
  const { tolerance, maxIterations } = settings;
  const short = shortAxis(model.matrix);
  const graph = graphs[otherAxis(short)];
  const narrow = new Narrow(model, short, groups, lambda / robust.unit);
  const loss = { lambda: await narrow.start(), tau: ENDLESS_TAU };
  const admm = await Admm.load(
    backend,
    narrow.cells,
    { rows: graph, columns: emptyGraph(groups.count) },
    'joint',
  );
  try {
    const { solver } = admm;
    const goal = { tolerance, steps: Math.min(MOST_STEPS, maxIterations) };
    await admm.restart(loss);
    const { steps, residual } = await admm.converge('joint', loss, goal, async (outcome) => {
      const moved = await narrow.step(await solver.solution());
      await solver.replaceCells(narrow.cells);
      onResidual(Math.max(outcome.residual, moved));
      return moved;
    });
    const converged = residual <= tolerance;
    const collapsed = { axis: short, graph: graphs[short], groups, values: narrow.values };
    const stands = converged
      ? await groupsHold(backend.small, await model.sketch(), collapsed, lambda / robust.unit, tolerance)
      : steps === maxIterations;
    if (!stands) return undefined;

    const fused = components(graph, (await solver.fusedEdges()).rows);
    const items = converged ? fused : singletons(graph.nodes);
    const { values } = levelled(narrow.values, { rows: items, columns: singletons(groups.count) });
    const partitions = perAxis((axis) => (axis === short ? groups : fused));
    const blocks = narrow.toBlocks(values, items);
    return { iterations: steps, converged, rootless: false, tau, lambda, partitions, blocks, scaled: robust };
  } finally {
    admm.solver.dispose();
  }
}

/** Undefined where the problem does not collapse. */
export async function solveCollapsed(request: Request, lambda: number): Promise<Levelled | undefined> {
  const groups = canCollapse(request) ? await guessGroups(request, lambda) : undefined;
  return groups && solveInGroups(request, lambda, groups);
}

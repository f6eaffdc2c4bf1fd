// One axis's problem in the pilot's few coordinates. Under squared loss, a one-way fit of a low-rank matrix is the
// same fit of its scores.
import type { Backend } from '../backend/backend';
import { type AxisName, otherAxis } from '../base/axes';
import { type ConvexProblem, usingPoints } from '../convex/convex';
import { autoGraph } from '../graph/auto';
import { type Model, neighborsOf } from '../graph/model';
import type { Settings } from '../input/options';
import { pickRows } from '../math/dense';
import { fixedRandom, indices } from '../math/random';
import { spreadSample } from '../normalize/order';

/** A long axis's edges span the same share of its items however many there are, so a sample fuses as the whole does. */
export const MOST_FOLLOWED = 1200;

export interface ScoreProblem {
  /** Its rows, as items of the axis. */
  items: Int32Array;
  using<Result>(work: (problem: ConvexProblem) => Promise<Result>): Promise<Result>;
  /** About the λ at which the whole problem has the same groups, and the inverse. */
  toLambda(own: number): number;
  fromLambda(lambda: number): number;
}

export async function scoreProblem(
  backend: Backend,
  model: Model,
  settings: Settings,
  axis: AxisName,
): Promise<ScoreProblem> {
  const { matrix, robust } = model;
  const pilot = await model.pilot();
  const isSampled = matrix[axis] > MOST_FOLLOWED;
  const items = isSampled ? spreadSample(model.order()[axis], MOST_FOLLOWED) : indices(matrix[axis]);
  const points = pickRows(pilot.scores[axis], items);
  const graph = isSampled
    ? await autoGraph(
        backend.small,
        { ...pilot, scores: { ...pilot.scores, [axis]: points } },
        axis,
        fixedRandom('path'),
        neighborsOf(settings, axis),
      )
    : model.graphs[axis];
  // The edges must also hold the noise that the scores leave out, which takes a λ of about its pull. Where the other
  // axis has edges too, they do half of all the work.
  const unit = (pilot.pull * robust.unit) / (model.graphs[otherAxis(axis)].from.length > 0 ? 2 : 1);
  return {
    items,
    using: (work) => usingPoints(backend.small, points, graph, work),
    toLambda: (own) => unit * Math.hypot(1, own),
    fromLambda: (lambda) => Math.sqrt(Math.max(0, (lambda / unit) ** 2 - 1)),
  };
}

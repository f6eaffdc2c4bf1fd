// The solve of a large problem whose shorter axis has fused into a few groups. Each group is then one column of a
// narrow problem. The groups are a guess, and the solution stands only if they are shown to hold.
//
// "Items" here are those of the longer axis. Their edges stay with the ADMM. The Huber loss and the edges between
// groups are smooth, so a gradient step on those gives the ADMM its data anew after each batch.
import { type Backend, SKETCH_WIDTH } from '../backend/backend';
import { emptyGraph, type Graph, strengths } from '../backend/graph';
import { type Axes, type AxisName, otherAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { Admm, ENDLESS_TAU } from '../convex/admm';
import { type Solved, solverCells } from '../convex/convex';
import { components } from '../graph/components';
import type { Model } from '../graph/model';
import type { Settings } from '../input/options';
import { transpose } from '../math/dense';
import { groupSizes, type Partition, singletons } from '../math/partition';
import type { Scaled } from '../normalize/scale';
import { scoreProblem } from '../path/score-problem';
import { bondsOf, edgesWithin } from './bonds';
import { groupsHold } from './certify';
import { type Blocks, levelled } from './fitted';

/** Below this many cells the whole solve is as quick. */
const LEAST_CELLS = 200_000;
/** Showing that the groups hold takes a time that grows with the shorter axis, for each cell. */
const MOST_SHORT = 2000;
const LEAST_GROUP_SIZE = 3;
/** About the share of residuals within τ. Any value over ½ converges. */
const CURVATURE = 0.8;
/** Bonds this stiff are on the point of fusing, and a gradient step would crawl. */
const MOST_STIFFNESS = 0.5;
const MOST_STEPS = 400;

export interface Request {
  backend: Backend;
  model: Model;
  settings: Settings;
  onResidual(residual: number): void;
}

export interface Levelled extends Solved {
  lambda: number;
  blocks: Blocks;
  scaled: Scaled;
}

const shortAxis = ({ rows, columns }: Matrix): AxisName => (columns > rows ? 'rows' : 'columns');

export function canCollapse({ backend, model, settings }: Request): boolean {
  const short = shortAxis(model.matrix);
  return (
    model.matrix.data.length >= LEAST_CELLS &&
    model.matrix[short] <= MOST_SHORT &&
    model.graphs[short].from.length > 0 &&
    settings.weights === 'auto' &&
    settings.method === 'joint' &&
    settings.tau !== 'tuning-free' &&
    solverCells(backend, model, settings) === model.robust
  );
}

async function guessGroups(
  { backend, model, settings }: Request,
  axis: AxisName,
  lambda: number,
): Promise<Partition> {
  const { using, fromLambda } = await scoreProblem(backend, model, settings, axis);
  const own = fromLambda(lambda);
  if (own === 0) return singletons(model.matrix[axis]);
  return using(async (problem) => {
    await problem.restart(own);
    return (await problem.solve(own, { tolerance: 1e-2, steps: 40 })).partitions.rows;
  });
}

/** A quick test that saves a solve: each member's edges within its group must be able to hold its noise. */
async function mayHold(model: Model, axis: AxisName, groups: Partition, lambda: number): Promise<boolean> {
  const noise = (await model.pilot()).pull * model.robust.unit * Math.sqrt(model.matrix[otherAxis(axis)]);
  const sizes = groupSizes(groups);
  return strengths(edgesWithin(model.graphs[axis], groups)).every(
    (strength, member) => lambda * strength >= noise * Math.sqrt(1 - 1 / sizes[groups.labels[member]]),
  );
}

/** The narrow problem. Its cells are the groups' values, stretched so that a row has the length of a whole one. */
class Narrow {
  private readonly long: AxisName;
  private readonly sizes: Int32Array;
  private readonly stretches: Float64Array;
  /** A row for each item and a column for each group. */
  readonly values: { data: Float32Array; rows: number; columns: number };
  readonly cells: { data: Float32Array; rows: number; columns: number };

  constructor(
    private readonly model: Model,
    private readonly groups: Partition,
    /** In the cells' units. */
    private readonly lambda: number,
  ) {
    this.long = otherAxis(shortAxis(model.matrix));
    this.sizes = groupSizes(groups);
    this.stretches = Float64Array.from(this.sizes, (size) =>
      Math.sqrt((size * groups.count) / groups.labels.length),
    );
    const shape = { rows: model.matrix[this.long], columns: groups.count };
    this.values = { ...shape, data: new Float32Array(shape.rows * shape.columns) };
    this.cells = { ...shape, data: new Float32Array(shape.rows * shape.columns) };
  }

  /** Sets the cells to the groups' means of the pilot's cleaned cells. */
  async start(): Promise<void> {
    const { sketch } = await this.model.cleaned();
    const [sums] = await sketch.tally({
      axis: this.long,
      across: this.groups,
      terms: 'values',
      slot: 'passing',
    });
    const { data, columns } = this.cells;
    for (let at = 0; at < data.length; at++)
      data[at] = (sums[at] / this.sizes[at % columns]) * this.stretches[at % columns];
  }

  /** Takes the ADMM's solution. */
  take(u: ArrayLike<number>): void {
    const { data, columns } = this.values;
    for (let start = 0; start < data.length; start += columns)
      for (let group = 0; group < columns; group++)
        data[start + group] = u[start + group] / this.stretches[group];
  }

  /** Sets the cells to the values plus a gradient step, and returns by how much they moved. */
  async step(): Promise<number> {
    const { model, groups, sizes, stretches, values, cells } = this;
    const { pulls, stiffness } = bondsOf(values, model.graphs[otherAxis(this.long)], groups, this.lambda);
    if (!(stiffness <= MOST_STIFFNESS)) return Number.NaN;
    const sketch = await model.sketch();
    const { values: table, partitions } = this.asBlocks({
      values: values.data,
      partitions: { rows: singletons(values.rows), columns: groups },
    });
    await sketch.fillBlocks(table as Float32Array, partitions);
    await sketch.pull({ limit: model.tau / model.robust.unit, fade: Number.POSITIVE_INFINITY, gain: 1 });
    const [sums] = await sketch.tally({ axis: this.long, across: groups, terms: 'values', slot: 'passing' });
    const { data, columns } = values;
    let squares = 0;
    for (let start = 0; start < data.length; start += columns) {
      for (let group = 0, at = start; group < columns; group++, at++) {
        let force = sums[at] - sizes[group] * data[at];
        for (let other = 0; other < columns; other++)
          force -= pulls[group * columns + other] * (data[at] - data[start + other]);
        const cell = (data[at] + force / (CURVATURE * sizes[group])) * stretches[group];
        squares += (cell - cells.data[at]) ** 2;
        cells.data[at] = cell;
      }
    }
    return Math.sqrt(squares / data.length);
  }

  /** From blocks whose rows are the items to those of the matrix. */
  asBlocks({ values, partitions: { rows, columns } }: Blocks): Blocks {
    if (this.long === 'rows') return { values, partitions: { rows, columns } };
    return {
      values: transpose({ data: values, rows: rows.count, columns: columns.count }).data,
      partitions: { rows: columns, columns: rows },
    };
  }
}

/** Undefined where the problem does not collapse. */
export async function solveCollapsed(request: Request, lambda: number): Promise<Levelled | undefined> {
  if (!canCollapse(request)) return undefined;
  const { backend, model, settings, onResidual } = request;
  const { robust, graphs, tau } = model;
  const short = shortAxis(model.matrix);
  const groups = await guessGroups(request, short, lambda);
  if (groups.count > Math.min(SKETCH_WIDTH, groups.labels.length / LEAST_GROUP_SIZE)) return undefined;

  if (!(await mayHold(model, short, groups, lambda))) return undefined;

  const narrow = new Narrow(model, groups, lambda / robust.unit);
  const holds = async () =>
    groupsHold(
      backend.small,
      await model.sketch(),
      { axis: short, graph: graphs[short], groups, values: narrow.values },
      lambda / robust.unit,
      settings.tolerance,
    );
  await narrow.start();
  const edges: Axes<Graph> = { rows: graphs[otherAxis(short)], columns: emptyGraph(groups.count) };
  const admm = await Admm.load(backend, narrow.cells, edges, 'joint');
  try {
    const { solver } = admm;
    const loss = {
      lambda: (lambda / robust.unit / CURVATURE) * Math.sqrt(groups.count / groups.labels.length),
      tau: ENDLESS_TAU,
    };
    const goal = { tolerance: settings.tolerance, steps: Math.min(MOST_STEPS, settings.maxIterations) };
    await admm.restart(loss);
    const { steps, residual } = await admm.converge('joint', loss, goal, async (outcome) => {
      narrow.take(await solver.solution());
      const moved = await narrow.step();
      await solver.replaceCells(narrow.cells);
      onResidual(Math.max(outcome.residual, moved));
      return moved;
    });
    const converged = residual <= goal.tolerance;
    if (converged ? !(await holds()) : steps < settings.maxIterations) return undefined;

    const fused = components(edges.rows, (await solver.fusedEdges()).rows);
    const { values } = levelled(narrow.values, {
      rows: converged ? fused : singletons(fused.labels.length),
      columns: singletons(groups.count),
    });
    const blocks = narrow.asBlocks({
      values,
      partitions: { rows: converged ? fused : singletons(fused.labels.length), columns: groups },
    });
    const partitions =
      short === 'columns' ? { rows: fused, columns: groups } : { rows: groups, columns: fused };
    return { iterations: steps, converged, rootless: false, tau, lambda, partitions, blocks, scaled: robust };
  } finally {
    admm.solver.dispose();
  }
}

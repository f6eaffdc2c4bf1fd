// The method on dense f64 matrices, as a textbook gives it, with every dual stored. It shares no code with a backend.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type {
  Batch,
  BatchSums,
  Cells,
  Forces,
  Penalty,
  Solver,
  SolverGraph,
  SolverInput,
  Stage,
  WarmStart,
} from '../../src/core/backend/backend';
import { LEAST_SQUARES, OVER_RELAXATION, START_LIMIT } from '../../src/core/backend/constants';
import type { AxisName } from '../../src/core/base/axes';
import type { Graph } from '../../src/core/math/graph';

/** `[i, j, weight]`, and perhaps the ratio by which j's values are multiplied. */
type EdgeList = readonly (readonly number[])[];

export const edgeList = ({ from, to, weights }: Graph): EdgeList =>
  Array.from(from, (_, edge) => [from[edge], to[edge], weights[edge]]);

const withRatios = (graph: SolverGraph): EdgeList =>
  edgeList(graph).map((edge, at) => [...edge, graph.ratios?.[at] ?? 1]);

const clip = (value: number, limit: number) => Math.max(-limit, Math.min(limit, value));
const inner = (a: Matrix, b: Matrix) => Matrix.mul(a, b).sum();

function fill({ rows, columns }: Matrix, cell: (row: number, column: number) => number): Matrix {
  const filled = new Matrix(rows, columns);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) filled.set(row, column, cell(row, column));
  }
  return filled;
}

/** The minimiser of Huber(X − W) + ρ(W − A)²/2. */
function huberProx(x: Matrix, a: Matrix, rho: Matrix, tau: number): Matrix {
  return fill(x, (i, j) => {
    const step = clip((x.get(i, j) - a.get(i, j)) / (1 + rho.get(i, j)), tau / rho.get(i, j));
    return a.get(i, j) + (Number.isNaN(step) ? 0 : step);
  });
}

/** One axis's split EU = V, with its scaled dual Y. The columns' works on Uᵀ. */
class Split {
  readonly incidence: Matrix;
  rho: number[];
  v: Matrix;
  y: Matrix;

  constructor(
    readonly edges: EdgeList,
    readonly turns: boolean,
    u: Matrix,
  ) {
    this.incidence = new Matrix(edges.length, this.orient(u).rows);
    edges.forEach(([i, j, , ratio = 1], edge) => {
      this.incidence.set(edge, i, 1).set(edge, j, -ratio);
    });
    this.rho = edges.map(() => 1);
    this.v = this.differences(u);
    this.y = Matrix.mul(this.v, 0);
  }

  orient(matrix: Matrix): Matrix {
    return this.turns ? matrix.transpose() : matrix;
  }

  differences(u: Matrix): Matrix {
    return this.incidence.mmul(this.orient(u));
  }

  /** Eᵀρ·values. */
  spread(values: Matrix): Matrix {
    return this.orient(
      this.incidence.transpose().mmul(fill(values, (edge, at) => this.rho[edge] * values.get(edge, at))),
    );
  }

  /** The group shrinkage of B, and the dual update. */
  shrink(b: Matrix, lambda: number): void {
    const factors = lengths(b).map(
      (norm, edge) => Math.max(0, 1 - (lambda * this.edges[edge][2]) / this.rho[edge] / norm) || 0,
    );
    this.v = fill(b, (edge, at) => factors[edge] * b.get(edge, at));
    this.y = Matrix.sub(b, this.v);
  }
}

const lengths = (vectors: Matrix): number[] => Matrix.mul(vectors, vectors).sum('row').map(Math.sqrt);

export interface DenseProblem {
  /** NaN or null is a missing cell. */
  x: readonly (readonly (number | null)[])[];
  rowEdges: EdgeList;
  columnEdges: EdgeList;
  lambda: number;
  tau: number;
}

/**
 * Minimises the objective by ADMM with one fixed ρ. The U update is exact, in the eigenvectors of both Laplacians.
 * It stops once the root-mean-square distance from a fixed point is within `tolerance`.
 */
export function solveDense(
  problem: DenseProblem,
  { tolerance = 1e-9, maxIterations = 100_000, rho = 1 } = {},
) {
  const { lambda, tau } = problem;
  const x = new Matrix(problem.x.map((row) => row.map((cell) => cell ?? Number.NaN)));
  const cellRho = fill(x, () => rho);
  let w = fill(x, (i, j) => x.get(i, j) || 0);
  let z = fill(x, () => 0);
  let u = w;
  const splits = [new Split(problem.rowEdges, false, u), new Split(problem.columnEdges, true, u)];
  for (const split of splits) split.rho.fill(rho);
  const [left, right] = splits.map(({ incidence }) => {
    const { eigenvectorMatrix, realEigenvalues } = new EigenvalueDecomposition(
      incidence.transpose().mmul(incidence),
    );
    return { vectors: eigenvectorMatrix, inverse: eigenvectorMatrix.transpose(), values: realEigenvalues };
  });
  const spectrum = fill(x, (i, j) => rho * (1 + left.values[i] + right.values[j]));

  let [iterations, converged] = [0, false];
  for (; !converged && iterations < maxIterations; iterations++) {
    const side = Matrix.sub(w, z).mul(rho);
    for (const split of splits) side.add(split.spread(Matrix.sub(split.v, split.y)));
    u = left.vectors.mmul(left.inverse.mmul(side).mmul(right.vectors).div(spectrum)).mmul(right.inverse);
    let squares = Matrix.sub(u, w).norm() ** 2;
    const a = Matrix.add(u, z);
    w = huberProx(x, a, cellRho, tau);
    z = a.sub(w);
    for (const split of splits) {
      const differences = split.differences(u);
      squares += Matrix.sub(differences, split.v).norm() ** 2;
      split.shrink(differences.add(split.y), lambda);
    }
    // The first step starts at U = W and EU = V, so it measures nothing.
    converged = iterations > 0 && Math.sqrt(squares / x.size) <= tolerance;
  }

  const losses = Matrix.sub(x, u)
    .to1DArray()
    .map((r) => clip(r, tau) * (r - clip(r, tau) / 2) || 0);
  const penalties = splits.flatMap((split) =>
    lengths(split.differences(u)).map((norm, edge) => lambda * split.edges[edge][2] * norm),
  );
  const objective = [...losses, ...penalties].reduce((sum, term) => sum + term, 0);
  return { fitted: u.to2DArray(), objective, iterations, converged };
}

interface State {
  data: Matrix;
  u: Matrix;
  w: Matrix;
  /** The rows' and the columns'. One that the stage leaves out has no edges. */
  splits: Split[];
}

/** Textbook conjugate gradients, preconditioned by the diagonal. It moves `u`. */
function conjugateGradients(
  apply: (d: Matrix) => Matrix,
  diagonal: Matrix,
  side: Matrix,
  u: Matrix,
  batch: Batch,
) {
  const r = Matrix.sub(side, apply(u));
  let d = Matrix.div(r, diagonal);
  let size = inner(r, d);
  const goal = Math.max(LEAST_SQUARES, batch.cgReduction * size);
  let cgSteps = 0;
  for (; cgSteps < batch.cgSteps && size > goal; cgSteps++) {
    const q = apply(d);
    const stepSize = size / inner(d, q);
    u.add(Matrix.mul(d, stepSize));
    r.sub(q.mul(stepSize));
    const z = Matrix.div(r, diagonal);
    const nextSize = inner(r, z);
    d = z.add(d.mul(nextSize / size));
    size = nextSize;
  }
  return { cgSteps, cgSquares: inner(r, r) };
}

/** What a backend's `Solver` must compute, step for step. */
export class DenseSolver implements Solver {
  private x: Matrix;
  private readonly edges: EdgeList[];
  private states: Record<string, State> = {};

  constructor(private readonly problem: SolverInput) {
    const { rows, columns, data } = problem.cells;
    this.x = Matrix.from1DArray(rows, columns, data);
    this.edges = [problem.rowGraph, problem.columnGraph].map(withRatios);
  }

  reload({ rows, columns, data }: Cells): void {
    this.x = Matrix.from1DArray(rows, columns, data);
    this.states.joint.data = this.x;
  }

  async forces(axis: AxisName): Promise<Forces> {
    const { y, rho } = (this.states.joint ?? this.states[axis]).splits[Number(axis === 'columns')];
    return { vectors: Float64Array.from(y.to1DArray()), pitch: y.columns, factors: Float64Array.from(rho) };
  }

  private startFrom(lambdas: number[], { u: { rows, columns, data }, fused }: WarmStart): void {
    const u = Matrix.from1DArray(rows, columns, data);
    const splits = this.edges.map((list, axis) => {
      const [split, old] = [new Split(list, axis === 1, u), this.states.joint?.splits[axis]];
      const [isFused, norms] = [axis === 0 ? fused.rows : fused.columns, lengths(split.v)];
      split.y = fill(split.v, (edge, at) => {
        if (isFused[edge]) return old ? old.rho[edge] * old.y.get(edge, at) : 0;
        return (lambdas[axis] * list[edge][2] * split.v.get(edge, at)) / norms[edge];
      });
      return split;
    });
    this.states = { joint: { data: this.x, u, w: u.clone(), splits } };
  }

  async restart({ rowLambda, columnLambda, tau }: Penalty, from?: WarmStart): Promise<void> {
    if (from) return this.startFrom([rowLambda, columnLambda], from);
    const { x } = this;
    const [rowEdges, columnEdges] = this.edges;
    const strength = (edges: EdgeList, node: number) =>
      edges.reduce((sum, [i, j, weight]) => sum + (i === node || j === node ? weight : 0), 0);
    const start = fill(x, (i, j) => {
      const followed = rowLambda * strength(rowEdges, i) + columnLambda * strength(columnEdges, j) < tau;
      return (followed ? x.get(i, j) : clip(x.get(i, j), START_LIMIT * Math.max(1, tau))) || 0;
    });
    const state = (data: Matrix, edges: EdgeList[]): State => ({
      data,
      u: start.clone(),
      w: start.clone(),
      splits: edges.map((list, axis) => new Split(list, axis === 1, start)),
    });
    const filled = fill(x, (i, j) => x.get(i, j) || 0);
    this.states =
      this.problem.method === 'joint'
        ? { joint: state(x, this.edges) }
        : { columns: state(filled, [[], columnEdges]), rows: state(start.clone(), [rowEdges, []]) };
  }

  async run(stage: Stage, batch: Batch): Promise<BatchSums> {
    const state = this.states[stage];
    const { data, u, splits } = state;
    const { tau } = batch;
    const lambdas = [batch.rowLambda, batch.columnLambda];
    const misfits = Matrix.sub(data, state.w);
    const rho = fill(
      data,
      (i, j) => Math.max(batch.leastRho, Math.min(1, tau / Math.abs(misfits.get(i, j)))) || batch.missingRho,
    );
    let z = fill(data, (i, j) => -clip(misfits.get(i, j), tau) / rho.get(i, j) || 0);
    splits.forEach((split, axis) => {
      const fusedRho = [batch.rowRho, batch.columnRho][axis];
      const curvatures = lengths(split.v).map((norm, edge) =>
        norm > 0 ? (lambdas[axis] * split.edges[edge][2]) / norm : Infinity,
      );
      const next = curvatures.map((curvature) =>
        Math.max(batch.leastRho, 1 / (1 / fusedRho + 1 / curvature)),
      );
      split.y = fill(split.y, (edge, at) => (split.y.get(edge, at) * split.rho[edge]) / next[edge]);
      split.rho = next;
    });
    const degrees = splits.map(({ incidence, rho }) =>
      fill(incidence, (edge, node) => rho[edge] * incidence.get(edge, node) ** 2).sum('column'),
    );
    const diagonal = fill(data, (i, j) => rho.get(i, j) + degrees[0][i] + degrees[1][j]);
    const apply = (d: Matrix) =>
      splits.reduce((sum, split) => sum.add(split.spread(split.differences(d))), Matrix.mul(rho, d));

    let sums = { splitSquares: 0, cgSquares: 0, cgSteps: 0 };
    for (let step = 0; step < batch.steps; step++) {
      const side = Matrix.sub(state.w, z).mul(rho);
      for (const split of splits) side.add(split.spread(Matrix.sub(split.v, split.y)));
      sums = { ...conjugateGradients(apply, diagonal, side, u, batch), splitSquares: 0 };

      const gap = Matrix.sub(u, state.w);
      sums.splitSquares += inner(gap, Matrix.mul(gap, rho));
      const a = gap.mul(OVER_RELAXATION).add(state.w).add(z);
      state.w = huberProx(data, a, rho, tau);
      z = a.sub(state.w);
      splits.forEach((split, axis) => {
        const gaps = split.differences(u).sub(split.v);
        sums.splitSquares += lengths(gaps).reduce((sum, norm, edge) => sum + split.rho[edge] * norm ** 2, 0);
        split.shrink(gaps.mul(OVER_RELAXATION).add(split.v).add(split.y), lambdas[axis]);
      });
    }
    const [openRowEdges, openColumnEdges] = splits.map(
      ({ v }) => lengths(v).filter((norm) => norm > 0).length,
    );
    return { ...sums, openRowEdges, openColumnEdges };
  }

  async handOver(stage: 'columns' | 'rows'): Promise<number> {
    const { [stage]: own, [stage === 'rows' ? 'columns' : 'rows']: other } = this.states;
    // The paper's P or Q: what this stage took off its data, which it gets back on top of the other's solution.
    const correction = Matrix.sub(own.data, own.u);
    const otherCorrection = Matrix.sub(other.data, other.u);
    own.data = fill(this.x, (i, j) => {
      const mirrors = stage === 'columns' && Number.isNaN(this.x.get(i, j));
      return other.u.get(i, j) + (mirrors ? -otherCorrection.get(i, j) : correction.get(i, j));
    });
    return Matrix.sub(other.u, own.u).norm() ** 2;
  }

  async residualSums(tau: number) {
    const sizes = Array.from(await this.solution(), (u, at) => Math.abs(this.problem.cells.data[at] - u));
    return {
      squaresWithin: sizes.filter((size) => size <= tau).reduce((sum, size) => sum + size ** 2, 0),
      countBeyond: sizes.filter((size) => size > tau).length,
    };
  }

  async fusedEdges() {
    const [rows, columns] = ['rows', 'columns'].map((stage, axis) => {
      const { v } = (this.states.joint ?? this.states[stage]).splits[axis];
      return Uint8Array.from(lengths(v), (norm) => Number(norm === 0));
    });
    return { rows, columns };
  }

  async solution(): Promise<Float64Array> {
    return Float64Array.from((this.states.joint ?? this.states.rows).u.to1DArray());
  }

  dispose(): void {}
}

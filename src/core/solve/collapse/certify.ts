// Shows that a solution with one axis's groups held together is the solution of the whole problem.
//
// It is, if the edges within each group can carry what pulls its members apart. That depends only on the angles and
// lengths of those forces. So it holds if and only if a few points with the same Gram matrix fuse at the same λ.
import { CholeskyDecomposition, Matrix as DenseMatrix } from 'ml-matrix';
import { type Backend, type Cells, SKETCH_WIDTH, type Sketch } from '../../backend/backend';
import type { Graph } from '../../backend/graph';
import type { AxisName } from '../../base/axes';
import type { Matrix } from '../../base/types';
import { usingPoints } from '../../convex/convex';
import { scatter } from '../../math/dense';
import { groupMembers, largestSize, type Partition } from '../../math/partition';
import { indices } from '../../math/random';
import { bondsOf, edgesWithin } from './bonds';

const MOST_STEPS = 200;
/** Added to each force's square, as a share of their mean, for what f32 has lost. It can only fail the test. */
const RIDGE = 1e-5;

export interface Collapsed {
  /** The shorter axis. */
  axis: AxisName;
  graph: Graph;
  groups: Partition;
  /** A row for each item of the other axis, and a column for each group. */
  values: Cells;
}

/** For each member, the sums of products of its column of Y with each other's, less their group's mean. */
async function residualProducts(sketch: Sketch, groups: Partition): Promise<Float64Array> {
  const { length } = groups.labels;
  const members = groupMembers(groups);
  const products = new Float64Array(length * length);
  for (let first = 0; first < length; first += SKETCH_WIDTH) {
    const some = indices(length).subarray(first, first + SKETCH_WIDTH);
    const factor = new Float32Array(length * SKETCH_WIDTH);
    some.forEach((member, k) => {
      const group = members[groups.labels[member]];
      for (const other of group)
        factor[other * SKETCH_WIDTH + k] = Number(other === member) - 1 / group.length;
    });
    const found = await sketch.multiplyTwice(factor);
    for (let other = 0; other < length; other++)
      products.set(
        found.subarray(other * SKETCH_WIDTH, other * SKETCH_WIDTH + some.length),
        other * length + first,
      );
  }
  return products;
}

/** For each member, the pull of its edges to other groups, as a combination of the groups' values. */
function outwardPulls({ graph, groups, values }: Collapsed, lambda: number): DenseMatrix {
  const { distances } = bondsOf(values, graph, groups, lambda);
  const pulls = new DenseMatrix(graph.nodes, groups.count);
  graph.weights.forEach((weight, edge) => {
    for (const [own, other] of [
      [graph.from[edge], graph.to[edge]],
      [graph.to[edge], graph.from[edge]],
    ]) {
      const [a, b] = [groups.labels[own], groups.labels[other]];
      if (a === b) continue;
      const pull = (lambda * weight) / distances[a * groups.count + b];
      pulls.set(own, a, pulls.get(own, a) - pull).set(own, b, pulls.get(own, b) + pull);
    }
  });
  return pulls;
}

/** Points with the same lengths and angles as the forces within each group, scaled by `unit`. */
async function forcePoints(
  sketch: Sketch,
  collapsed: Collapsed,
  lambda: number,
  unit: number,
): Promise<Matrix> {
  const { axis, groups, values } = collapsed;
  const [length, count] = [groups.labels.length, groups.count];
  const factor = new Float32Array(values.rows * SKETCH_WIDTH);
  for (let row = 0; row < values.rows; row++)
    for (let group = 0; group < count; group++)
      factor[row * SKETCH_WIDTH + group] = values.data[row * count + group];
  const withValues = DenseMatrix.from1DArray(
    length,
    SKETCH_WIDTH,
    await sketch.multiply(factor, axis === 'columns'),
  );
  const withResiduals = DenseMatrix.from1DArray(length, length, await residualProducts(sketch, groups));
  const amongValues = DenseMatrix.from1DArray(count, count, scatter(new Float64Array(values.data), count));
  const outward = outwardPulls(collapsed, lambda);

  const columns = largestSize(groups);
  const data = new Float64Array(length * columns);
  for (const members of groupMembers(groups)) {
    const centred = (matrix: DenseMatrix, among: Int32Array) =>
      matrix.selection(members, among).center('column');
    const pulls = centred(outward, indices(count));
    const mixed = centred(withValues, indices(count)).mmul(pulls.transpose());
    const gram = centred(withResiduals, members)
      .add(mixed)
      .add(mixed.transpose())
      .add(pulls.mmul(amongValues).mmul(pulls.transpose()));
    const ridge = DenseMatrix.eye(
      members.length,
      members.length,
      (2 * RIDGE * gram.trace()) / members.length + 1e-30,
    );
    const { lowerTriangularMatrix: lower } = new CholeskyDecomposition(
      gram.add(gram.transpose()).add(ridge).div(2),
    );
    members.forEach((member, at) => {
      data.set(
        lower.getRow(at).map((entry) => entry * unit),
        member * columns,
      );
    });
  }
  return { data, rows: length, columns };
}

/** The sketch's Y must hold the solution plus its residuals' pulls. λ is in the cells' units. */
export async function groupsHold(
  backend: Backend,
  sketch: Sketch,
  collapsed: Collapsed,
  lambda: number,
  tolerance: number,
): Promise<boolean> {
  const { graph, groups, values } = collapsed;
  const unit = Math.sqrt(largestSize(groups) / values.rows);
  const points = await forcePoints(sketch, collapsed, lambda, unit);
  if (!points.data.every(Number.isFinite)) return false;
  return usingPoints(backend, points, edgesWithin(graph, groups), async (problem) => {
    await problem.restart(lambda * unit);
    const { converged, partitions } = await problem.solve(lambda * unit, { tolerance, steps: MOST_STEPS });
    return converged && partitions.rows.count === groups.count;
  });
}

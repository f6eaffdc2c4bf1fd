// A matrix's blocks under its clusters, as a problem that has no graphs yet.
import type { Cells, Sketch } from '../backend/backend';
import { AXES, type Axes, otherAxis, perAxis } from '../base/axes';
import { pickColumns, pickRows } from '../math/dense';
import { sizeOf } from '../math/lazy';
import { groupSizes, type Partition, singletons } from '../math/partition';
import { type Order, spreadSample } from '../normalize/order';
import { TableLoss } from '../solver/loops/table-loss';
import { binPoints, gatherPoints } from '../solver/loops/table-points';
import type { ScaledProblem } from '../solver/problem';

/** Beyond this many blocks, an axis whose items stand alone is sampled. */
const MOST_BLOCKS = 2 ** 15;
const LEAST_SAMPLED = 100;

export interface ClusterTable extends Omit<ScaledProblem<TableLoss>, 'graphs'> {
  /** False where an axis was sampled. */
  isWhole: boolean;
}

/** An axis that is not clustered has no partition. `sketch` holds the cells, if a backend has them. */
export async function toClusterTable(
  given: Cells,
  clusters: Axes<Partition | undefined>,
  tau: number,
  order: Order,
  sketch?: Sketch,
): Promise<ClusterTable> {
  let cells = given;
  for (const axis of AXES.filter((each) => !clusters[each])) {
    const most = Math.max(LEAST_SAMPLED, Math.floor(MOST_BLOCKS / (clusters[otherAxis(axis)]?.count ?? 1)));
    if (given[axis] > most)
      cells = (axis === 'rows' ? pickRows : pickColumns)(given, spreadSample(order[axis], most));
  }
  const partitions = perAxis((axis) => clusters[axis] ?? singletons(cells[axis]));
  const binned = sketch && cells === given ? await binPoints(sketch, cells, partitions, tau) : undefined;
  return {
    loss: new TableLoss(binned ?? gatherPoints(cells, partitions, tau), tau, sizeOf(given) / sizeOf(cells)),
    masses: perAxis((axis) =>
      Float64Array.from(groupSizes(partitions[axis]), (size) => (size * given[axis]) / cells[axis]),
    ),
    isWhole: cells === given,
  };
}

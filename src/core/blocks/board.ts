// A matrix's blocks under two partitions.
import type { Cells } from '../backend/backend';
import { AXES, type Axes, otherAxis, perAxis } from '../base/axes';
import { pickColumns, pickRows } from '../math/dense';
import { groupSizes, type Partition, singletons } from '../math/partition';
import { type Order, spreadSample } from '../normalize/order';
import { BlockLoss } from './loss';

/** Beyond this many blocks, an axis whose items stand alone is sampled. */
const MOST_BLOCKS = 2 ** 15;
const LEAST_SAMPLED = 100;

/** In the units of the scaled cells. */
export interface Board {
  loss: BlockLoss;
  /** The items that each group stands for. */
  sizes: Axes<Float64Array>;
  /** Each block's Huber location, row-major. */
  locations: Float64Array;
  /** False where an axis was sampled. */
  isWhole: boolean;
}

/** An axis that is not clustered has no partition. */
export function toBoard(
  given: Cells,
  clusters: Axes<Partition | undefined>,
  tau: number,
  order: Order,
): Board {
  let cells = given;
  for (const axis of AXES.filter((each) => !clusters[each])) {
    const most = Math.max(LEAST_SAMPLED, Math.floor(MOST_BLOCKS / (clusters[otherAxis(axis)]?.count ?? 1)));
    if (given[axis] > most)
      cells = (axis === 'rows' ? pickRows : pickColumns)(given, spreadSample(order[axis], most));
  }
  const partitions = perAxis((axis) => clusters[axis] ?? singletons(cells[axis]));
  const loss = new BlockLoss(cells, partitions, tau, given.data.length / cells.data.length);
  return {
    loss,
    sizes: perAxis((axis) =>
      Float64Array.from(groupSizes(partitions[axis]), (size) => (size * given[axis]) / cells[axis]),
    ),
    locations: new Float64Array(partitions.rows.count * partitions.columns.count).map((_, block) =>
      loss.location(block),
    ),
    isWhole: cells === given,
  };
}

// Solves a table to a residual. What has fused is merged and solved as a smaller table, and then checked: the edges
// inside each group must find forces that hold it together. Where they cannot, the group parts again.
import type { Pause } from '../backend/backend';
import { AXES, type Axes, otherAxis, perAxis } from '../base/axes';
import { coarsened } from '../math/partition';
import type { Groups, Table } from './table';

/** A merged table is worth making if a sweep of it costs no more than this share. */
const MOST_MERGED_COST = 0.2;
/** The share of the goal that is left to a merged table. */
const MERGED_SHARE = 0.5;
/** A check has failed when a batch of sweeps leaves more than this share of the imbalance. */
const STALLED = 0.7;
const BATCH = 3;
/** What an edge and a table cost besides their coordinates, counted in coordinates. */
const OVERHEAD = { edge: 16, table: 100 };

export interface Effort {
  lambda: number;
  /** The work that is left, in the units of `sweepCost`. */
  allowance: number;
  pause: Pause;
}

export interface Settled {
  groups: Groups;
  /** The squared residual of the table's `levelled`. */
  squares: number;
}

const costOf = (edges: Axes<number>, nodes: Axes<number>): number =>
  AXES.reduce(
    (sum, axis) => sum + edges[axis] * (nodes[otherAxis(axis)] + OVERHEAD.edge),
    nodes.rows * nodes.columns + OVERHEAD.table,
  );

export const sweepCost = ({ sides }: Table): number =>
  costOf(
    perAxis((axis) => sides[axis].edges),
    perAxis((axis) => sides[axis].graph.nodes),
  );

async function sweep(table: Table, effort: Effort, times: number, insideOnly: boolean): Promise<void> {
  for (let done = 0; done < times; done++) {
    await effort.pause();
    table.sweep(insideOnly);
    effort.allowance -= sweepCost(table);
  }
}

function isWorthMerging(table: Table, groups: Groups): boolean {
  const counts = perAxis((axis) => groups[axis].count);
  const crossing = table.enclose(groups);
  const edges = perAxis((axis) => Math.min(crossing[axis], (counts[axis] * (counts[axis] - 1)) / 2));
  return costOf(edges, counts) <= MOST_MERGED_COST * sweepCost(table);
}

/** Only the edges inside the groups move, so the groups' means stay where the merged table put them. */
async function check(table: Table, groups: Groups, goal: number, effort: Effort): Promise<number> {
  table.enclose(groups);
  // The first sweep also brings the forces that were handed back within their limits.
  await sweep(table, effort, 1, true);
  const misfit = table.level(groups);
  let [last, imbalance] = [Number.POSITIVE_INFINITY, table.imbalance()];
  while (misfit + imbalance > goal && imbalance < STALLED * last && effort.allowance > 0) {
    await sweep(table, effort, BATCH, true);
    [last, imbalance] = [imbalance, table.imbalance()];
  }
  return misfit + imbalance;
}

/** `expected` are groups that probably still hold. The squares exceed `goal` only if the allowance ran out. */
export async function settle(
  table: Table,
  goal: number,
  effort: Effort,
  expected?: Groups,
): Promise<Settled> {
  table.setLambda(effort.lambda);
  for (let round = 0, groups = expected; ; round++) {
    if (groups && isWorthMerging(table, groups)) {
      const merged = groups;
      const fused = await table.onMerged(
        merged,
        async (smaller) => (await settle(smaller, MERGED_SHARE * goal, effort)).groups,
      );
      groups = perAxis((axis) => coarsened(merged[axis], fused[axis]));
      const squares = await check(table, groups, goal, effort);
      if (squares <= goal) return { groups, squares };
    }
    await sweep(table, effort, BATCH + round, false);
    groups = perAxis((axis) => table.sides[axis].fused());
    table.enclose(groups);
    const squares = table.level(groups) + table.imbalance();
    if (!(squares > goal && effort.allowance > 0)) return { groups, squares };
  }
}

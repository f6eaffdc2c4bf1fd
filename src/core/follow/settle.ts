// Solves a table to a duality gap. What has fused is merged and solved as a smaller table, and then checked: the edges
// inside each group must find forces that hold it together. Where they cannot, the group parts again.
import type { Pause } from '../backend/backend';
import { AXES, type Axes, otherAxis, perAxis } from '../base/axes';
import { coarsened } from '../math/partition';
import type { Groups, Table } from './table';

const K = (globalThis as any).K ?? {};
const RELAXATION = K.w ?? 1.2;
/** A merged table is worth making if a sweep of it costs no more than this share. */
const MOST_MERGED_COST = K.m ?? 0.3;
/** The share of the gap that is left to a merged table. */
const MERGED_GAP = K.g ?? 0.5;
/** A check has failed when a batch of sweeps leaves more than this share of the imbalance. */
const STALLED = K.s ?? 0.7;
const BATCH = K.b ?? 3;
/** What an edge costs besides its coordinates, counted in coordinates. */
const EDGE_COST = 16;

export interface Effort {
  lambda: number;
  near: Axes<number>;
  /** The work that is left, in the units of `sweepCost`. */
  allowance: number;
  pause: Pause;
}

export interface Settled {
  groups: Groups;
  /** Of the table's `levelled`. */
  gap: number;
}

const costOf = (edges: Axes<number>, nodes: Axes<number>): number =>
  AXES.reduce((sum, axis) => sum + edges[axis] * (nodes[otherAxis(axis)] + EDGE_COST), nodes.rows * nodes.columns + 500);

export const sweepCost = ({ sides }: Table): number =>
  costOf(
    perAxis((axis) => sides[axis].edges),
    perAxis((axis) => sides[axis].graph.nodes),
  );

async function sweep(table: Table, effort: Effort, times: number, insideOnly: boolean): Promise<void> {
  for (let done = 0; done < times; done++) {
    await effort.pause();
    table.sweep(effort.near, RELAXATION, insideOnly);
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
  const slack = table.level(groups);
  let [last, imbalance] = [Number.POSITIVE_INFINITY, table.imbalance()];
  while (slack + imbalance > goal && imbalance < STALLED * last && effort.allowance > 0) {
    await sweep(table, effort, BATCH, true);
    [last, imbalance] = [imbalance, table.imbalance()];
  }
  K.log?.('check', table, groups, slack / goal, imbalance / goal, effort);
  return slack + imbalance;
}

/** `expected` are groups that probably still hold. The gap is above `goal` only if the allowance ran out. */
export async function settle(table: Table, goal: number, effort: Effort, expected?: Groups): Promise<Settled> {
  table.setLambda(effort.lambda);
  for (let round = 0, groups = expected; ; round++) {
    if (groups && isWorthMerging(table, groups)) {
      const merged = groups;
      const fused = await table.onMerged(
        merged,
        async (smaller) => (await settle(smaller, MERGED_GAP * goal, effort)).groups,
      );
      groups = perAxis((axis) => coarsened(merged[axis], fused[axis]));
      const gap = await check(table, groups, goal, effort);
      if (gap <= goal) return { groups, gap };
    }
    await sweep(table, effort, BATCH + round, false);
    groups = perAxis((axis) => table.sides[axis].fused());
    table.enclose(groups);
    const gap = table.level(groups) + table.imbalance();
    K.log?.('sweep', table, groups, gap / goal, table.imbalance() / goal, effort);
    if (!(gap > goal && effort.allowance > 0)) return { groups, gap };
  }
}

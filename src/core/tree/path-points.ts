// The λ path as the result gives it: a list of the trees' cuts.
import { bisectRight } from 'd3-array';
import { AXES, type Axes } from '../base/axes';
import type { MergeTree, PathPoint } from '../base/types';
import { pickRows } from '../math/dense';
import { spreadSample } from '../normalize/order';
import type { Summary } from '../pilot/observations';
import { pathScore } from './path-score';
import { cutsAmong } from './walk';

/** The path has a point at about this many counts of each axis, evenly spread on a log scale. */
const STOPS = 60;
const SCORED_ITEMS = 1000;

/** The λ from which a tree has each of some counts, and one below all its merges. */
export function stopsOf({ height }: MergeTree): number[] {
  const items = height.length + 1;
  const counts = Array.from({ length: STOPS }, (_, stop) => Math.floor(items ** (stop / STOPS)));
  return items > 1 ? [0.95 * height[0], ...counts.map((count) => height[items - 1 - count])] : [];
}

export async function pathPoints(
  { pilot, order }: Summary,
  trees: Axes<MergeTree | null>,
  lambdas: number[],
): Promise<PathPoint[]> {
  const { scores } = await pilot();
  const [rows, columns] = AXES.map((axis) => {
    const [tree, items] = [trees[axis], order[axis].length];
    if (!tree) return () => ({ count: items, score: null });
    const picked = spreadSample(order[axis], SCORED_ITEMS);
    const [points, cut] = [pickRows(scores[axis], picked), cutsAmong(tree, picked)];
    const known = new Map<number, number | null>();
    return (lambda: number) => {
      const count = items - bisectRight(tree.height, lambda);
      if (!known.has(count)) known.set(count, pathScore(points, cut(count)));
      return { count, score: known.get(count) ?? null };
    };
  });
  return [...new Set(lambdas)]
    .sort((a, b) => a - b)
    .map((lambda) => {
      const [row, column] = [rows(lambda), columns(lambda)];
      return {
        lambda,
        rowClusters: row.count,
        columnClusters: column.count,
        rowScore: row.score,
        columnScore: column.score,
      };
    });
}

// An axis's tree, which holds its chosen clusters, and the λ path as the result gives it: a list of the trees' cuts.
import { bisectRight } from 'd3-array';
import { AXES, type Axes } from '../base/axes';
import type { Matrix, MergeTree, PathPoint } from '../base/types';
import type { Settings } from '../input/options';
import { pickRows, toList } from '../math/dense';
import { meet, type Partition } from '../math/partition';
import { indices } from '../math/random';
import { type AxisPath, needsFullPath } from '../path/axis-paths';
import { buildShape } from '../path/tree/build';
import { coreFamilies } from '../path/tree/cores';
import { mergeHeights } from '../path/tree/heights';
import { cutsAmong } from '../path/tree/walk';
import { type PathCut, searchedItems } from './division';
import { pathScore } from './path-score';

/** The path has a point at about this many counts of each axis, evenly spread on a log scale. */
const STOPS = 60;

/** One clustered axis, as the path and the pilot see it. */
export interface AxisView {
  path: AxisPath;
  scores: Matrix;
  order: Int32Array;
}

/** Cuts some items where the path holds cores, and beyond those by Ward's rule. */
export function pathCutOf({ path, scores }: AxisView, items: Int32Array): PathCut {
  const all = indices(items.length);
  return cutsAmong(buildShape(pickRows(scores, items), all, coreFamilies(path, scores, items)), all);
}

export function treeOf(
  { path, scores, order }: AxisView,
  clusters: Partition,
  settings: Settings,
): MergeTree {
  // The default graph says nothing that the scores do not.
  const cores = needsFullPath(settings)
    ? [meet(coreFamilies(path, scores, indices(scores.rows))[0], clusters)]
    : [];
  const { left, right } = buildShape(scores, order, [...cores, clusters]);
  return {
    left: toList(left),
    right: toList(right),
    height: mergeHeights(path, scores.rows, !settings.refine),
  };
}

/** The λ from which a tree has each of some counts, and one below all its merges. */
function stopsOf({ height }: MergeTree, chosen: number): number[] {
  const items = height.length + 1;
  const counts = Array.from({ length: STOPS }, (_, stop) => Math.floor(items ** (stop / STOPS)));
  return [...counts, chosen].filter((count) => count < items).map((count) => height[items - 1 - count]);
}

export function pathPoints(
  views: Axes<AxisView | undefined>,
  trees: Axes<MergeTree | null>,
  chosen: Axes<Partition>,
): PathPoint[] {
  const [rows, columns] = AXES.map((axis) => {
    const [view, tree, items] = [views[axis], trees[axis], chosen[axis].labels.length];
    if (!view || !tree) return { stops: [], at: () => ({ count: items, score: null }) };
    const picked = searchedItems(view.order);
    const [points, cut] = [pickRows(view.scores, picked), cutsAmong(tree, picked)];
    const scores = new Map<number, number | null>();
    const { lambdas, partitions } = view.path;
    // A graph that is not connected never fuses further than the path's end.
    const end = lambdas[lambdas.length - 1];
    const stops = stopsOf(tree, chosen[axis].count).filter((lambda) => lambda <= end);
    return {
      stops: [
        Math.min(lambdas[0], 0.95 * (tree.height[0] ?? end)),
        ...stops,
        ...(partitions.at(-1)?.count === 1 ? [] : [end]),
      ],
      at(lambda: number) {
        const count = items - bisectRight(tree.height, lambda);
        if (!scores.has(count)) scores.set(count, pathScore(points, cut(count)));
        return { count, score: scores.get(count) ?? null };
      },
    };
  });
  return [...new Set([...rows.stops, ...columns.stops])]
    .sort((a, b) => a - b)
    .map((lambda) => {
      const [row, column] = [rows.at(lambda), columns.at(lambda)];
      return {
        lambda,
        rowClusters: row.count,
        columnClusters: column.count,
        rowScore: row.score,
        columnScore: column.score,
      };
    });
}

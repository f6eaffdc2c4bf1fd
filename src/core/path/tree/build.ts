// An axis's merge tree, read off the path from the top down.
//
// A convex path often ends with one giant group taking in stray items, so its own last merges make poor clusters.
// Here a group splits where it first holds two cores, and its strays go with the nearer core. Only below its last
// such split does it shed strays as the path did.

import type { Matrix, MergeTree } from '../../base/types';
import { leastSize, type Partition, representatives } from '../../math/partition';
import { indices } from '../../math/random';
import { adoptStrays, merged, type Piece, pairsByCost, toPiece, wardCost } from './pieces';

export interface AxisPath {
  lambdas: number[];
  partitions: Partition[];
}

interface Branch {
  piece: Piece;
  /** Two branches, or none for a single item. */
  children: Branch[];
  height: number;
  /** Which splits a cut makes first: between given clusters, then between cores, then the rest. */
  tier: number;
}

class Builder {
  private readonly least: number;
  /** For each item, the item that stands for its given cluster. */
  private readonly delegates: Int32Array | undefined;

  constructor(
    private readonly path: AxisPath,
    private readonly scores: Matrix,
    clusters: Partition | undefined,
  ) {
    this.least = leastSize(scores.rows);
    const chosen = clusters && representatives(scores, clusters);
    this.delegates = chosen && clusters.labels.map((label) => chosen[label]);
  }

  /** The tree of a piece that is whole above `top`. */
  grow(piece: Piece, top: number, mayHaveCores = true): Branch {
    const { items } = piece;
    if (items.length === 1) return { piece, children: [], height: 0, tier: 0 };
    const delegates =
      this.delegates && items.some((item) => this.delegates?.[item] !== this.delegates?.[items[0]])
        ? this.delegates
        : undefined;
    const tier = delegates ? 2 : 0;
    for (let level = top; mayHaveCores && items.length >= 2 * this.least && level >= -1; level--) {
      const groups = this.group(items, level, delegates);
      const cores = groups.filter((group) => group.length >= this.least);
      if (cores.length === 0) break;
      if (cores.length === 1) continue;
      const strays = groups.filter((group) => group.length < this.least);
      const families = adoptStrays(this.pieces(cores), this.pieces(strays), this.scores);
      return this.joinCheapest(
        families.map((family) => this.grow(family, level)),
        level,
        tier + 1,
      );
    }
    for (let level = top; ; level--) {
      const groups = this.group(items, level, delegates);
      if (groups.length === 1) continue;
      const branches = this.pieces(groups).map((part) => this.grow(part, level, delegates !== undefined));
      return this.joinInLine(
        branches.sort((a, b) => a.piece.center[0] - b.piece.center[0]),
        level,
        tier,
      );
    }
  }

  private pieces(groups: number[][]): Piece[] {
    return groups.map((items) => toPiece(items, this.scores));
  }

  /** The path's groups among the items. Below the first level every item, or given cluster, is alone. */
  private group(items: number[], level: number, delegates: Int32Array | undefined): number[][] {
    const labels = this.path.partitions[level]?.labels;
    const groups = new Map<number, number[]>();
    for (const item of items) {
      const delegate = delegates ? delegates[item] : item;
      const key = labels ? labels[delegate] : delegate;
      const group = groups.get(key);
      if (group) group.push(item);
      else groups.set(key, [item]);
    }
    return [...groups.values()];
  }

  private join(a: Branch, b: Branch, level: number, tier: number): Branch {
    const { lambdas } = this.path;
    // Parts of a graph that is not connected never fuse. They meet above the path's end.
    const height = lambdas[level + 1] ?? 2 * lambdas[level];
    const children = a.piece.center[0] <= b.piece.center[0] ? [a, b] : [b, a];
    return { piece: merged(a.piece, b.piece), children, height, tier };
  }

  /** Orders the merges within one step of the path by Ward's rule. */
  private joinCheapest(branches: Branch[], level: number, tier: number): Branch {
    while (branches.length > 1) {
      const [{ a, b }] = pairsByCost(branches.map((branch) => branch.piece));
      branches[a] = this.join(branches[a], branches.splice(b, 1)[0], level, tier);
    }
    return branches[0];
  }

  /** There can be too many strays to compare in pairs, so they are halved along the first score. */
  private joinInLine(branches: Branch[], level: number, tier: number): Branch {
    if (branches.length === 1) return branches[0];
    const half = (start: number, end?: number) => this.joinInLine(branches.slice(start, end), level, tier);
    return this.join(half(0, branches.length >> 1), half(branches.length >> 1), level, tier);
  }
}

/** Lists the merges so that each follows its children, and the ones that a cut should undo first come last. */
function flatten(root: Branch, leaves: number): MergeTree {
  const splits = [{ branch: root, cost: Number.POSITIVE_INFINITY }].filter(() => leaves > 1);
  for (const { branch, cost } of splits) {
    for (const child of branch.children) {
      const [a, b] = child.children;
      if (a) splits.push({ branch: child, cost: Math.min(cost, wardCost(a.piece, b.piece)) });
    }
  }
  const ordered = splits
    .sort(
      (a, b) => b.branch.tier - a.branch.tier || b.branch.height - a.branch.height || b.cost - a.cost || 0,
    )
    .reverse();
  const nodes = new Map(ordered.map(({ branch }, merge) => [branch, leaves + merge]));
  const child = (side: number) =>
    ordered.map(({ branch: { children } }) => nodes.get(children[side]) ?? children[side].piece.items[0]);
  return { left: child(0), right: child(1), height: ordered.map(({ branch }) => branch.height) };
}

/** With `clusters`, each of them is a subtree, and cutting at their count gives them back. */
export function buildTree(path: AxisPath, scores: Matrix, clusters?: Partition): MergeTree {
  const all = toPiece(Array.from(indices(scores.rows)), scores);
  return flatten(new Builder(path, scores, clusters).grow(all, path.lambdas.length - 1), scores.rows);
}

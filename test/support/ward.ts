// Ward's own clusters, to set beside rcbc's trees.
import type { Matrix } from '../../src/core';
import { components } from '../../src/core/math/components';
import { wardMerges } from '../../src/core/math/kernels';
import type { Partition } from '../../src/core/math/partition';
import { orderBy } from '../../src/core/math/sort';

/** Gives the partition at any count. */
export function wardCuts(points: Matrix, weights?: Float64Array): (count: number) => Partition {
  const { left, right, costs } = wardMerges(points, weights);
  const { rows } = points;
  const leafOf = (node: number): number => {
    let leaf = node;
    while (leaf >= rows) leaf = left[leaf - rows];
    return leaf;
  };
  const cheapest = orderBy(costs);
  const [from, to] = [left, right].map((side) => cheapest.map((merge) => leafOf(side[merge])));
  return (count) => components({ nodes: rows, from: from.subarray(0, rows - count), to });
}

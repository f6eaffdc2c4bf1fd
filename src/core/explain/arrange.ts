// Puts clusters in their drawn order, and gives each bicluster its value.

import { type Axes, type AxisName, otherAxis } from '../base/axes';
import type { BiclusterResult, Matrix } from '../base/types';
import { huberBlocks, ownScaleBlocks } from '../math/blocks';
import { toList } from '../math/dense';
import { entriesOfItem } from '../math/lazy';
import { groupMembers, type Partition } from '../math/partition';
import { indices } from '../math/random';
import { mean } from '../math/robust';
import { isNormalized, withFloor } from '../normalize/apply';
import { offDiagonal } from '../normalize/symmetric';

/** A partition numbered in drawn order, with that order. */
export type Arrangement = Partition & { order: number[] };

export function inOrder(groups: Int32Array[], items: number): Arrangement {
  const labels = new Int32Array(items);
  const order: number[] = [];
  groups.forEach((members, label) => {
    for (const item of members) {
      labels[item] = label;
      order.push(item);
    }
  });
  return { labels, count: groups.length, order };
}

/** With no tree to follow, clusters are drawn by rising mean of the fit. */
export function byMean(partition: Partition, fitted: Matrix, axis: AxisName): Arrangement {
  const across = indices(fitted[otherAxis(axis)]);
  const groups = groupMembers(partition).map((members) => {
    return { members, level: mean(entriesOfItem(fitted, axis, members[0], across)) };
  });
  return inOrder(
    groups.sort((a, b) => a.level - b.level).map(({ members }) => members),
    fitted[axis],
  );
}

export function clusterFields(
  input: Matrix,
  arrangements: Axes<Arrangement>,
  { tau, normalization, symmetric }: Pick<BiclusterResult, 'tau' | 'normalization' | 'symmetric'>,
  guess?: Matrix,
): Pick<BiclusterResult, 'rowLabels' | 'columnLabels' | 'rowOrder' | 'columnOrder' | 'blocks'> {
  const matrix = symmetric ? offDiagonal(input) : withFloor(input, normalization?.floor);
  return {
    rowLabels: toList(arrangements.rows.labels),
    columnLabels: toList(arrangements.columns.labels),
    rowOrder: arrangements.rows.order,
    columnOrder: arrangements.columns.order,
    // After normalising, τ is not in the matrix's units.
    blocks:
      isNormalized(normalization) && Number.isFinite(tau)
        ? ownScaleBlocks(matrix, arrangements)
        : huberBlocks(matrix, arrangements, tau, isNormalized(normalization) ? {} : { guess }),
  };
}

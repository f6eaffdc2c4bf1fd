// The tables of how sure the clusters are, what marks them, and what is outlying.
import type { Cell } from '../csv';
import type { Outline } from '../dataset';
import { countEvidence, type Findings, summariseClusters } from '../findings';

const AXES = ['row', 'column'] as const;
const across = (axis: (typeof AXES)[number]) => (axis === 'row' ? 'column' : 'row');

/** A share or a size in standard deviations. Further digits would be noise. */
export const rounded = (value: number): number => Number(value.toFixed(3));

/** A report keeps NaN as null. */
export const inUnits = (value: number | null): Cell =>
  value === null || Number.isNaN(value) ? null : Number(value.toPrecision(6));

const truth = (value: boolean): string => (value ? 'TRUE' : 'FALSE');

export function* clusterRows({ result }: Outline, { confidence, flat }: Findings): Generator<Cell[]> {
  yield ['axis', 'cluster', 'size', 'confidence', 'sure', 'flat'];
  for (const axis of AXES) {
    for (const [label, cluster] of summariseClusters(
      result[`${axis}Labels`],
      confidence[`${axis}s`],
    ).entries())
      yield [
        axis,
        label + 1,
        cluster.size,
        rounded(cluster.confidence),
        cluster.sure,
        truth(flat[`${axis}s`].includes(label)),
      ];
  }
}

export function* countRows({ result }: Outline): Generator<Cell[]> {
  yield ['axis', 'criterion', 'count', 'value', 'taken'];
  for (const axis of AXES) {
    const { criterion, counts } = countEvidence(result, axis);
    const taken = new Set(result[`${axis}Labels`]).size;
    for (const { count, value } of counts)
      yield [axis, criterion, count, inUnits(value), truth(count === taken)];
  }
}

export function* markerRows({ dataset }: Outline, { markers }: Findings): Generator<Cell[]> {
  yield ['axis', 'cluster', 'direction', 'rank', 'name', 'effect', 'inside', 'outside', 'note'];
  // Samples are usually the columns, and their markers are what is most often wanted.
  for (const axis of AXES.toReversed()) {
    const names = dataset[`${across(axis)}Names`];
    for (const [label, found] of markers[`${axis}s`].entries()) {
      const ranks = { up: 0, down: 0 };
      for (const { item, effect, inside, outside, note } of found) {
        const direction = effect > 0 ? 'up' : 'down';
        yield [
          axis,
          label + 1,
          direction,
          ++ranks[direction],
          names[item],
          rounded(effect),
          inUnits(inside),
          inUnits(outside),
          note ?? null,
        ];
      }
    }
  }
}

export function* outlierRows(
  { dataset: { rowNames, columnNames } }: Outline,
  { outliers }: Findings,
): Generator<Cell[]> {
  yield ['kind', 'row', 'column', 'value', 'expected', 'size'];
  for (const { row, column, value, expected, size } of outliers.cells)
    yield ['cell', rowNames[row], columnNames[column], value, inUnits(expected), rounded(size)];
  for (const { item, size } of outliers.rows) yield ['row', rowNames[item], null, null, null, rounded(size)];
  for (const { item, size } of outliers.columns)
    yield ['column', null, columnNames[item], null, null, rounded(size)];
}

// What a whole table says of its columns, for a fit of some of its rows.
import type { Baseline, Matrix } from '../base/types';
import { mean, median } from '../math/robust';
import { onHost } from './asking';
import { BASELINE_ROWS, LEAST_FOR_BASELINE } from './constants';
import { fitFactors, fitLevels } from './margins';
import { contentOrder, spreadSample } from './order';
import { survey } from './survey';

/**
 * The fit's own estimates are means, which rows that change together pull along. So each is mended by a median over the
 * rows, as DESeq's size factors are. `misfit` is NaN for a cell that is not to count.
 */
function medianMisfits(
  { data, columns }: Matrix,
  rows: Int32Array,
  misfit: (value: number, row: number, column: number) => number,
): Float64Array {
  const some = Float64Array.from(spreadSample(rows, BASELINE_ROWS));
  return new Float64Array(columns).map((_, column) => {
    const known = some
      .map((row) => misfit(data[row * columns + column], row, column))
      .filter(Number.isFinite);
    return known.length >= LEAST_FOR_BASELINE.ratios ? median(known) : Number.NaN;
  });
}

/** They are in the table's own units, so that those of another table with the same rows can be set beside them. */
export function baselineOf(table: Matrix, kind: Baseline['kind']): Baseline {
  const order = contentOrder(table);
  if (kind === 'depths') {
    const { modest, small, isWhole } = survey(table, order);
    const { rows, columns } = onHost(fitFactors(table, 'columns', order, modest));
    const common = order.rows.filter((row) => rows[row] >= LEAST_FOR_BASELINE.count * (isWhole ? 1 : small));
    const ratios = medianMisfits(
      table,
      common,
      (value, row, column) => value / (rows[row] * columns[column]),
    );
    const total = mean(rows) * rows.length;
    // Where a column's common rows are mostly 0, no median is to be trusted.
    const isMended = ratios.every((ratio) => ratio > 0);
    return {
      axis: 'columns',
      kind,
      values: Array.from(columns, (depth, at) => total * depth * (isMended ? ratios[at] : 1)),
    };
  }
  const { rows = [], columns = [] } = onHost(fitLevels(table, ['rows', 'columns'], order));
  const misfits = medianMisfits(
    table,
    order.rows,
    (value, row, column) => value - rows[row] - columns[column],
  );
  const usual = mean(rows);
  return {
    axis: 'columns',
    kind,
    values: Array.from(columns, (level, at) => usual + level + (misfits[at] || 0)),
  };
}

// Normalises new items as a fit's own were. The other axis keeps its numbers, and each new item gets its own.
import { type AxisName, otherAxis } from '../base/axes';
import type { AxisNormalization, Matrix, Normalization } from '../base/types';
import { indices } from '../math/random';
import { huberLocation, quantile } from '../math/robust';
import { isNormalized, noNormalization, normalized } from './apply';
import { factorsAgainst, fitFactors } from './margins';
import { LEAST_DEPTH, refuseNegatives } from './normalize';
import { REACH, summariseItems } from './summaries';
import { survey } from './survey';

const inFileOrder = ({ rows, columns }: Matrix) => ({ rows: indices(rows), columns: indices(columns) });

function spreadsOf(matrix: Matrix, axis: AxisName) {
  return summariseItems(matrix, axis, indices(matrix[axis]), indices(matrix[otherAxis(axis)]));
}

/** Huber's location of each item's cells, with the threshold that the fit's levels had. */
function levelsOf({ data, rows, columns }: Matrix, axis: AxisName, limit: number): number[] {
  const [count, length, itemStep, step] =
    axis === 'rows' ? [rows, columns, columns, 1] : [columns, rows, 1, columns];
  return Array.from({ length: count }, (_, item) => {
    const cells = new Float64Array(length).map((_, at) => data[item * itemStep + at * step]);
    return (
      huberLocation(
        cells.filter((value) => !Number.isNaN(value)),
        limit,
      ) || 0
    );
  });
}

/** `added` lies the same way up as `fitted`, which is the matrix that `normalization` was made from. */
export function extendNormalization(
  added: Matrix,
  axis: AxisName,
  fitted: Matrix,
  normalization: Normalization,
): Normalization {
  if (!isNormalized(normalization)) return noNormalization();
  const { transform } = normalization;
  const other = otherAxis(axis);
  const had = normalization[axis];
  const own: AxisNormalization = noNormalization()[axis];
  const made = { ...normalization, [axis]: own };
  const isAmount = transform === 'log' || transform === 'sqrt';
  if (isAmount && added.data.some((value) => value < 0))
    refuseNegatives(added, `The fit was normalised by "${transform}"`);
  const order = inFileOrder(fitted);
  const modest = isAmount ? survey(fitted, order).modest : 0;
  if (had.depths) {
    const levels = fitFactors(fitted, axis, order, modest)[other];
    own.depths = Array.from(factorsAgainst(added, axis, levels, true, modest), (depth) =>
      depth > 0 ? Math.max(LEAST_DEPTH, depth) : 1,
    );
  }
  const { levels: across, depths: acrossDepths } = normalization[other];
  if (had.scales) {
    const { levels, spreads } = spreadsOf(added, axis);
    own.levels = Array.from(levels);
    own.scales = Array.from(spreads, (spread) => spread || 1);
  } else if (had.levels && across && transform === 'sqrt') {
    const roots = normalized(added, {
      ...made,
      [other]: { depths: acrossDepths, levels: null, scales: null },
    });
    const factors = factorsAgainst(
      roots,
      axis,
      Float64Array.from(across),
      had.depths !== null,
      Math.sqrt(modest) / 2,
    );
    own.levels = Array.from(factors);
  } else if (had.levels) {
    const { spreads } = spreadsOf(normalized(fitted, normalization), axis);
    own.levels = levelsOf(
      normalized(added, made),
      axis,
      REACH * quantile(spreads, 0.75) || Number.POSITIVE_INFINITY,
    );
  }
  return made;
}

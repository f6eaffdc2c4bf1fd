// With only a few columns every direction may be signal, and then no residual is left to show the noise.
import type { Cells } from '../backend/backend';
import type { Random } from '../math/random';
import { quantile } from '../math/robust';

const PAIRS = 8000;
const CLOSE_SHARE = 0.1;
/** That quantile of the distance between two standard normal values. */
const CLOSE_DISTANCE = 0.1777;

export const isNarrow = ({ rows, columns }: Cells): boolean =>
  Math.min(rows, columns) <= 4 && Math.max(rows, columns) >= 20;

/** A bound on the noise's standard deviation from the closest pairs in each column, which share a cluster. */
export function closePairNoise({ data, rows, columns }: Cells, random: Random): number {
  const [long, short] = [Math.max(rows, columns), Math.min(rows, columns)];
  const [longStep, shortStep] = rows >= columns ? [columns, 1] : [1, columns];
  const draw = (count: number) => Math.floor(random() * count);
  const distances = new Float64Array(PAIRS).map((_, pair) => {
    const [line, first] = [(pair % short) * shortStep, draw(long)];
    const second = (first + 1 + draw(long - 1)) % long;
    return Math.abs(data[line + first * longStep] - data[line + second * longStep]);
  });
  return (
    quantile(
      distances.filter((distance) => !Number.isNaN(distance)),
      CLOSE_SHARE,
    ) / CLOSE_DISTANCE || 1
  );
}

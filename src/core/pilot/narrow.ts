// With only a few columns every direction may be signal, and then no residual is left to show the noise.
import type { Cells } from '../backend/backend';
import type { Random } from '../math/random';
import { quantile } from '../math/robust';
import type { Order } from '../normalize/order';

const PAIRS = 8000;
const CLOSE_SHARE = 0.1;
/** That quantile of the distance between two standard normal values. */
const CLOSE_DISTANCE = 0.1777;

export const isNarrow = ({ rows, columns }: Cells): boolean =>
  Math.min(rows, columns) <= 4 && Math.max(rows, columns) >= 20;

/** A bound on the noise's standard deviation from the closest pairs in each column, which share a cluster. */
export function closePairNoise({ data, rows, columns }: Cells, order: Order, random: Random): number {
  const [long, short] = [Math.max(rows, columns), Math.min(rows, columns)];
  const [longStep, shortStep] = rows >= columns ? [columns, 1] : [1, columns];
  const [items, lines] = rows >= columns ? [order.rows, order.columns] : [order.columns, order.rows];
  const draw = (count: number) => Math.floor(random() * count);
  const distances = new Float64Array(PAIRS).map((_, pair) => {
    const [line, first] = [lines[pair % short] * shortStep, draw(long)];
    const second = (first + 1 + draw(long - 1)) % long;
    return Math.abs(data[line + items[first] * longStep] - data[line + items[second] * longStep]);
  });
  return (
    quantile(
      distances.filter((distance) => !Number.isNaN(distance)),
      CLOSE_SHARE,
    ) / CLOSE_DISTANCE || 1
  );
}

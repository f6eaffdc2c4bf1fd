// With only a few columns every direction may be signal, and then no residual is left to show the noise.
import type { Cells } from '../backend/backend';
import { perAxis } from '../base/axes';
import type { Random } from '../math/random';
import { quantile } from '../math/robust';
import type { Order } from '../normalize/order';
import { LEAST_NOISE, NARROW_PAIRS } from './constants';
import { noiseEdge, type Spectrum } from './spectrum';

const CLOSE_SHARE = 0.1;
/** That quantile of the distance between two standard normal values. */
const CLOSE_DISTANCE = 0.1777;

export const isNarrow = ({ rows, columns }: Cells): boolean =>
  Math.min(rows, columns) <= 4 && Math.max(rows, columns) >= 20;

/** A bound on the noise's standard deviation from the closest pairs in each column, which share a cluster. */
function closePairNoise({ data, rows, columns }: Cells, order: Order, random: Random): number {
  const [long, short] = [Math.max(rows, columns), Math.min(rows, columns)];
  const [longStep, shortStep] = rows >= columns ? [columns, 1] : [1, columns];
  const [items, lines] = rows >= columns ? [order.rows, order.columns] : [order.columns, order.rows];
  const draw = (count: number) => Math.floor(random() * count);
  const distances = new Float64Array(NARROW_PAIRS).map((_, pair) => {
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

export function narrowSpectrum({ values }: Spectrum, cells: Cells, order: Order, random: Random): Spectrum {
  const level = Math.max(LEAST_NOISE, closePairNoise(cells, order, random));
  const edge = 1.2 * noiseEdge(cells.rows, cells.columns, level, level);
  return {
    values,
    isCapped: true,
    rank: values.filter((value) => value > edge).length,
    levels: perAxis(() => values.map(() => level)),
  };
}

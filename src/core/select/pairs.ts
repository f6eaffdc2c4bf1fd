// In a table of two values the pattern may lie in a few features, as in two mutations that exclude each other. That is too
// little for the pilot, which weighs a direction against the noise of all features.
import { type AxisName, otherAxis } from '../base/axes';
import { pickItems, transpose } from '../math/dense';
import { indices } from '../math/random';
import { spreadSample } from '../normalize/order';
import type { Observations } from '../pilot/observations';
import { MOST_PAIRED, PAIR_CHANCE } from './constants';

/** Half the G statistic of a 2 × 2 table. Chance gives more than h in a share of at most exp(−h). */
function evidence(counts: Float64Array): number {
  const total = counts[0] + counts[1] + counts[2] + counts[3];
  return counts.reduce((sum, count, at) => {
    const expected = ((count + counts[at ^ 1]) * (count + counts[at ^ 2])) / total;
    return sum + (count * Math.log(count / expected) || 0);
  }, 0);
}

/** Whether some two features go together, or exclude each other, beyond chance. */
export function haveLinkedPair({ matrix, order, robust }: Observations, features: AxisName): boolean {
  const some = pickItems(
    matrix,
    otherAxis(features),
    spreadSample(order[otherAxis(features)], MOST_PAIRED.samples),
  );
  const { data, rows, columns } = features === 'rows' ? some : transpose(some);
  const isHigh = data.map((value) => Math.sign(value - robust.center));
  const imbalances = indices(rows).map((row) =>
    Math.abs(isHigh.subarray(row * columns, (row + 1) * columns).reduce((sum, sign) => sum + (sign || 0), 0)),
  );
  const tested = indices(rows)
    .sort((a, b) => imbalances[a] - imbalances[b])
    .subarray(0, MOST_PAIRED.features);
  // Rare features can show little, so most of the chance is spent on pairs of the commonest.
  const leastAt = (place: number) => Math.log((place ** 2 * (1 + Math.log(tested.length))) / PAIR_CHANCE);
  const counts = new Float64Array(4);
  return tested.some((first, place) =>
    tested.subarray(0, place).some((second) => {
      counts.fill(0);
      for (let at = 0; at < columns; at++) {
        const [a, b] = [isHigh[first * columns + at], isHigh[second * columns + at]];
        if (a * b) counts[a + 1 + (b + 1) / 2]++;
      }
      return evidence(counts) > leastAt(place);
    }),
  );
}

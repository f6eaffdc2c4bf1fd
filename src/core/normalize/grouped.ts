// Whether some numbers, such as the rows' levels, fall into a few tight groups. They then belong to clusters.
import { wardMerges } from '../math/kernels';
import { clamp, quantile } from '../math/robust';
import { LEAST_GROUP, MOST_GROUPS, SMALL_GROUPS, TIGHT_GROUPS } from './constants';

/** `error` is the standard error of a value. */
export function areGrouped(values: Float64Array, error: number): boolean {
  // A few far values would be groups that dwarf all the rest.
  const [low, high] = [0.05, 0.95].map((share) => quantile(values.slice(), share));
  if (!(high > low)) return true;
  const data = values.map((value) => clamp((value - low) / (high - low), 0, 1));
  const costs = wardMerges({ data, rows: data.length, columns: 1 }).costs.sort().reverse();
  const total = costs.reduce((sum, cost) => sum + cost);
  for (let count = 2, left = total; count <= Math.min(MOST_GROUPS, data.length / LEAST_GROUP); count++) {
    left -= costs[count - 2];
    const within = (high - low) * Math.sqrt(Math.max(0, left) / (data.length - count));
    const isSure = data.length >= SMALL_GROUPS.group * count || within <= SMALL_GROUPS.errors * error;
    if (isSure && left * count ** 2 < TIGHT_GROUPS * total) return true;
  }
  return false;
}

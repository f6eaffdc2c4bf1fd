// Whether some numbers, such as the rows' levels, fall into a few tight groups. They then belong to clusters.
import { wardMerges } from '../math/kernels';
import { clamp, quantile } from '../math/robust';

const MOST_GROUPS = 5;
const LEAST_GROUP = 3;
/** k even slices of a range leave 1/k² of its variance. Groups leave less than this share of that. */
const TIGHT = 0.3;
/** Smaller groups than this are often tight by chance, so they must differ within by no more than that many errors. */
const SMALL = { group: 12, errors: 1.5 };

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
    const isSure = data.length >= SMALL.group * count || within <= SMALL.errors * error;
    if (isSure && left * count ** 2 < TIGHT * total) return true;
  }
  return false;
}

// The host's own kernels. Those in this file cluster points: math/kernels.ts lays out their arrays, and says what each does.
import { LINE, leastBelow, measure, toCosts } from './panels';
import { shift } from './ward';

export { mix, schedule, tighten } from './edges';
export {
  addTotals,
  bracket,
  extent,
  markMissing,
  pullSum,
  pulls,
  rowTotals,
  squash,
  tallyWholes,
} from './entries';
export { distance, joinExactly, openForest, orient, settle, shareOut } from './forest';
export { sumPieces } from './lists';
export { classify } from './mixture';
export { addForces, dualTerms, misfits } from './proof';
export { bend, finish, joinNumbers, unbend } from './steps';
export { addTimes, dot, lessProducts } from './vectors';
export { ward } from './ward';

/** As a share of the cost of staying: a move must gain more than rounding could. */
const MOST_COST: f32 = 0.99999;
/** The last few moves among many points take many sweeps, and change next to nothing. */
const ROWS_PER_STRAGGLER: usize = 300;

export function nearest(
  points: usize,
  rows: usize,
  width: usize,
  centers: usize,
  count: usize,
  extras: usize,
  scales: usize,
  labels: usize,
  costs: usize,
): void {
  for (let item: usize = 0; item < rows; item++) {
    measure(points + 4 * item * width, width, centers, count, costs);
    const scale = v128.load32_splat(scales + 4 * item);
    for (let at: usize = 0; at < 4 * count; at += 16)
      v128.store(costs + at, f32x4.add(v128.load(costs + at), f32x4.mul(scale, v128.load(extras + at))));
    store<u32>(labels + 4 * item, leastBelow(costs, count, Infinity, 0));
  }
}

export function polish(
  points: usize,
  rows: usize,
  width: usize,
  weights: usize,
  centers: usize,
  count: usize,
  masses: usize,
  spare: usize,
  labels: usize,
  costs: usize,
  sweeps: usize,
): void {
  for (let item: usize = 0; item < rows; item++)
    shift(
      points + 4 * item * width,
      width,
      centers,
      masses,
      load<u32>(labels + 4 * item),
      load<f32>(weights + 4 * item),
    );
  for (let item: usize = 0, moves: usize = 0, left = sweeps; ; item++) {
    if (item === rows) {
      if (--left === 0 || moves <= rows / ROWS_PER_STRAGGLER) return;
      item = moves = 0;
    }
    const own = load<u32>(labels + 4 * item);
    if (load<i32>(spare + 4 * own) <= 0) continue;
    const point = points + 4 * item * width;
    const weight = load<f32>(weights + 4 * item);
    const mass = load<f32>(masses + 4 * own);
    measure(point, width, centers, count, costs);
    const staying = (MOST_COST * load<f32>(costs + 4 * own) * mass) / (mass - weight);
    store<f32>(costs + 4 * own, Infinity);
    toCosts(costs, masses, count, weight);
    const best = leastBelow(costs, count, staying, own);
    if (best === own) continue;
    shift(point, width, centers, masses, own, -weight);
    shift(point, width, centers, masses, best, weight);
    store<i32>(spare + 4 * own, load<i32>(spare + 4 * own) - 1);
    store<i32>(spare + 4 * best, load<i32>(spare + 4 * best) + 1);
    store<u32>(labels + 4 * item, best);
    moves++;
  }
}

export function project(
  points: usize,
  rows: usize,
  width: usize,
  axes: usize,
  count: usize,
  out: usize,
): void {
  for (let item: usize = 0; item < rows; item++) {
    const point = points + 4 * item * width;
    // A row's padding falls on the next row, which is written after it.
    for (let at = axes, to = out + 4 * item * count, end = to + 4 * count; to < end; to += LINE) {
      let low = f32x4.splat(0);
      let high = low;
      for (let from = point; from < point + 4 * width; from += 4, at += LINE) {
        const value = v128.load32_splat(from);
        low = f32x4.add(low, f32x4.mul(value, v128.load(at)));
        high = f32x4.add(high, f32x4.mul(value, v128.load(at, 16)));
      }
      v128.store(to, low);
      v128.store(to, high, 16);
    }
  }
}

// The inner loops of clustering points. math/kernels.ts lays out their arrays, and says what each does.
import { LINE, leastBelow, measure, placeOf, toCosts } from './panels';

export { mix, tighten } from './edges';
export { bracket, extent, map, markMissing, pullSum, pulls, squash } from './entries';
export { addTimes, dot } from './vectors';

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

/** Adds a point to a group, or with a negative weight takes it out. */
function shift(point: usize, width: usize, centers: usize, masses: usize, group: usize, weight: f32): void {
  const mass = load<f32>(masses + 4 * group) + weight;
  store<f32>(masses + 4 * group, mass);
  const share = weight / mass;
  for (let k: usize = 0, at = placeOf(centers, group, width); k < width; k++, at += LINE)
    store<f32>(at, load<f32>(at) + share * (load<f32>(point + 4 * k) - load<f32>(at)));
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

function copyOut(centers: usize, slot: usize, width: usize, point: usize): void {
  for (let k: usize = 0, at = placeOf(centers, slot, width); k < width; k++, at += LINE)
    store<f32>(point + 4 * k, load<f32>(at));
}

/** The nearest-neighbour chain. The groups that are left fill the first slots, and `nodes` names them. */
export function ward(
  centers: usize,
  rows: usize,
  width: usize,
  masses: usize,
  nodes: usize,
  chain: usize,
  point: usize,
  costs: usize,
  left: usize,
  right: usize,
  heights: usize,
): void {
  let top = chain;
  for (let count = rows; count > 1; ) {
    if (top === chain) {
      store<u32>(top, 0);
      top += 4;
    }
    const a: usize = load<u32>(top - 4);
    const before: usize = top - 4 > chain ? load<u32>(top - 8) : a;
    const mass = load<f32>(masses + 4 * a);
    copyOut(centers, a, width, point);
    measure(point, width, centers, count, costs);
    toCosts(costs, masses, count, mass);
    store<f32>(costs + 4 * a, Infinity);
    const cost = load<f32>(costs + 4 * before);
    // Rounding must not lead the chain back into itself.
    for (let link = chain; link < top; link += 4) store<f32>(costs + 4 * load<u32>(link), Infinity);
    const b = leastBelow(costs, count, cost, before === a ? (a + 1) % count : before);
    if (b !== before) {
      store<u32>(top, b);
      top += 4;
      continue;
    }
    top -= 8;
    const merge = rows - count;
    store<u32>(left + 4 * merge, load<u32>(nodes + 4 * a));
    store<u32>(right + 4 * merge, load<u32>(nodes + 4 * b));
    store<f32>(heights + 4 * merge, cost * mass);
    shift(point, width, centers, masses, b, mass);
    store<u32>(nodes + 4 * b, rows + merge);

    count--;
    for (let k: usize = 0; k < width; k++)
      store<f32>(placeOf(centers, a, width) + k * LINE, load<f32>(placeOf(centers, count, width) + k * LINE));
    store<f32>(masses + 4 * a, load<f32>(masses + 4 * count));
    store<u32>(nodes + 4 * a, load<u32>(nodes + 4 * count));
    for (let link = chain; link < top; link += 4) if (load<u32>(link) === count) store<u32>(link, a);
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

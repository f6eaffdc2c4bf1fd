// Ward's merges of points in panels.
import { LINE, leastBelow, measure, placeOf, toCosts } from './panels';

/** Adds a point to a group, or with a negative weight takes it out. */
export function shift(
  point: usize,
  width: usize,
  centers: usize,
  masses: usize,
  group: usize,
  weight: f32,
): void {
  const mass = load<f32>(masses + 4 * group) + weight;
  store<f32>(masses + 4 * group, mass);
  const share = weight / mass;
  for (let k: usize = 0, at = placeOf(centers, group, width); k < width; k++, at += LINE)
    store<f32>(at, load<f32>(at) + share * (load<f32>(point + 4 * k) - load<f32>(at)));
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

// The inner loops of tree/forest.ts, which lays out their arrays and says what each does. Centres are f32, in whole quads.
import { LINE, leastBelow, measure, placeOf } from './panels';
import { ward } from './ward';

/** Larger branches are turned by their centres alone, which their outermost leaves say little of. */
const MOST_TURNED: u32 = 32;
const SWEEPS = 2;

let leaves: u32 = 0;
let width: usize = 0;
let pitch: usize = 0;
let centers: usize = 0;
let lefts: usize = 0;
let rights: usize = 0;
let sizes: usize = 0;
let costs: usize = 0;
let tiers: usize = 0;

function at(list: usize, place: usize): u32 {
  return load<u32>(list + 4 * place);
}

function put(list: usize, place: usize, value: u32): void {
  store<u32>(list + 4 * place, value);
}

/** Five lists with an entry for each node follow each other from `lists` on, `step` bytes apart. */
export function openForest(points: usize, rows: u32, columns: usize, lists: usize, step: usize): void {
  leaves = rows;
  width = columns;
  pitch = 16 * ((columns + 3) / 4);
  centers = points;
  lefts = lists;
  rights = lists + step;
  sizes = lists + 2 * step;
  costs = lists + 3 * step;
  tiers = lists + 4 * step;
}

export function distance(a: u32, b: u32): f32 {
  let squares = f32x4.splat(0);
  for (let k: usize = 0; k < pitch; k += 16) {
    const step = f32x4.sub(v128.load(centers + a * pitch + k), v128.load(centers + b * pitch + k));
    squares = f32x4.add(squares, f32x4.mul(step, step));
  }
  squares = f32x4.add(squares, v128.shuffle<f32>(squares, squares, 2, 3, 0, 1));
  return sqrt<f32>(f32x4.extract_lane(squares, 0) + f32x4.extract_lane(squares, 1));
}

export function settle(node: u32): void {
  const a = at(lefts, node);
  const b = at(rights, node);
  put(sizes, node, at(sizes, a) + at(sizes, b));
  const share = f32x4.splat(<f32>at(sizes, b) / <f32>at(sizes, node));
  for (let k: usize = 0; k < pitch; k += 16) {
    const from = v128.load(centers + a * pitch + k);
    const step = f32x4.sub(v128.load(centers + b * pitch + k), from);
    v128.store(centers + node * pitch + k, f32x4.add(from, f32x4.mul(share, step)));
  }
  // Costs are not negative, so their bits are in their order.
  if (at(tiers, a) === at(tiers, node)) put(costs, node, max(at(costs, node), at(costs, a)));
  if (at(tiers, b) === at(tiers, node)) put(costs, node, max(at(costs, node), at(costs, b)));
}

/** Adds a node's centre, `share` times, to a point of some panels. */
function addToPanel(node: u32, panels: usize, slot: usize, share: f32): void {
  for (let k: usize = 0, to = placeOf(panels, slot, width); k < width; k++, to += LINE)
    store<f32>(to, load<f32>(to) + share * load<f32>(centers + node * pitch + 4 * k));
}

function clear(from: usize, length: usize): void {
  for (const end = from + 4 * length; from < end; from += 16) v128.store(from, f32x4.splat(0));
}

/** `scratch` has room for `width` + 5 lists, each `step` bytes long. */
export function joinExactly(
  roots: usize,
  count: u32,
  made: u32,
  tier: u32,
  scratch: usize,
  step: usize,
): void {
  const masses = scratch;
  const names = scratch + step;
  const panels = scratch + 5 * step;
  clear(panels, (count + 8) * width);
  for (let slot: u32 = 0; slot < count; slot++) {
    addToPanel(at(roots, slot), panels, slot, 1);
    store<f32>(masses + 4 * slot, at(sizes, at(roots, slot)) as f32);
    put(names, slot, slot);
  }
  const first = 4 * made;
  ward(
    panels,
    count,
    width,
    masses,
    names,
    scratch + 2 * step,
    scratch + 3 * step,
    scratch + 4 * step,
    lefts + first,
    rights + first,
    costs + first,
  );
  for (let node = made; node < made + count - 1; node++) {
    const a = at(lefts, node);
    const b = at(rights, node);
    put(lefts, node, a < count ? at(roots, a) : made + a - count);
    put(rights, node, b < count ? at(roots, b) : made + b - count);
    put(tiers, node, tier);
    settle(node);
  }
}

export function shareOut(
  roots: usize,
  count: u32,
  parts: u32,
  rounds: i32,
  labels: usize,
  scratch: usize,
  step: usize,
): void {
  const members = scratch;
  const distances = scratch + step;
  const panels = scratch + 5 * step;
  for (let round = 0; round < rounds; round++) {
    clear(panels, (parts + 8) * width);
    for (let part: u32 = 0; part < parts; part++) {
      // A seed that got no node stays where it is.
      if (round === 0 || at(members, part) === 0)
        addToPanel(at(roots, (((<f64>part + 0.5) * count) / parts) as u32), panels, part, 1);
    }
    for (let slot: u32 = 0; round > 0 && slot < count; slot++)
      addToPanel(at(roots, slot), panels, at(labels, slot), 1 / <f32>at(members, at(labels, slot)));
    clear(members, parts);
    for (let slot: u32 = 0; slot < count; slot++) {
      measure(centers + at(roots, slot) * pitch, width, panels, parts, distances);
      const part = leastBelow(distances, parts, Infinity, 0);
      put(labels, slot, part as u32);
      put(members, part, at(members, part) + 1);
    }
  }
}

/** From left to right, the child that fits better between the last leaf and the next branch goes first. */
function placeByCenters(root: u32, order: usize, waiting: usize): void {
  put(waiting, 0, root);
  for (let placed: u32 = 0, top = 1; placed < leaves; ) {
    const node = at(waiting, --top);
    if (node < leaves) {
      put(order, placed++, node);
      continue;
    }
    const a = at(lefts, node);
    const b = at(rights, node);
    let gain: f32 = 0;
    if (placed > 0) gain += distance(at(order, placed - 1), a) - distance(at(order, placed - 1), b);
    if (top > 0) gain += distance(at(waiting, top - 1), b) - distance(at(waiting, top - 1), a);
    if (gain === 0) gain = load<f32>(centers + a * pitch) - load<f32>(centers + b * pitch);
    put(waiting, top++, gain > 0 ? a : b);
    put(waiting, top++, gain > 0 ? b : a);
  }
}

/** The first place of each node's leaves. */
function findFirsts(merges: usize, order: usize, firsts: usize): void {
  for (let place: u32 = 0; place < leaves; place++) put(firsts, at(order, place), place);
  for (let merge: u32 = 0; merge < leaves - 1; merge++) {
    const node = at(merges, merge);
    put(firsts, node, min(at(firsts, at(lefts, node)), at(firsts, at(rights, node))));
  }
}

/** Reverses each small branch whose ends then lie closer to their neighbours. That moves no branch that is still to come. */
function turnBranches(merges: usize, order: usize, firsts: usize): void {
  for (let merge: u32 = 0; merge < leaves - 1; merge++) {
    const node = at(merges, merge);
    if (at(sizes, node) > MOST_TURNED) continue;
    let first = at(firsts, node);
    let last = first + at(sizes, node) - 1;
    const a = at(order, first);
    const b = at(order, last);
    let gain: f32 = 0;
    if (first > 0) gain += distance(at(order, first - 1), a) - distance(at(order, first - 1), b);
    if (last + 1 < leaves) gain += distance(at(order, last + 1), b) - distance(at(order, last + 1), a);
    for (; gain > 0 && first < last; first++, last--) {
      const leaf = at(order, first);
      put(order, first, at(order, last));
      put(order, last, leaf);
    }
  }
}

export function orient(merges: usize, order: usize, firsts: usize): void {
  placeByCenters(at(merges, leaves - 2), order, firsts);
  findFirsts(merges, order, firsts);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    turnBranches(merges, order, firsts);
    findFirsts(merges, order, firsts);
  }
  for (let node = leaves; node < 2 * leaves - 1; node++) {
    const a = at(lefts, node);
    if (at(firsts, a) < at(firsts, at(rights, node))) continue;
    put(lefts, node, at(rights, node));
    put(rights, node, a);
  }
}

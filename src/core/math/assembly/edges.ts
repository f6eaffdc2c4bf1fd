// The inner loop of convex clustering under squared loss, as select/approximate-path.ts lays it out.
// Points and forces are plain rows of `quads` times four f32.
import { STRETCH } from './names';

function total(lanes: v128): f32 {
  const halves = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

/**
 * An order in which each node meets its edges as before, so the result is the same, but in which an edge seldom has to wait
 * for the last one. `levels` has room for each node, and `scratch` for two stretches.
 */
export function schedule(
  edges: usize,
  from: usize,
  to: usize,
  levels: usize,
  scratch: usize,
  order: usize,
): void {
  const starts = scratch + 4 * STRETCH;
  for (let first: usize = 0; first < edges; first += STRETCH) {
    const count = min<usize>(STRETCH, edges - first);
    memory.fill(starts, 0, 4 * (STRETCH + 1));
    for (let slot: usize = 0; slot < count; slot++) {
      const tail = levels + 4 * load<u32>(from + 4 * (first + slot));
      const head = levels + 4 * load<u32>(to + 4 * (first + slot));
      // Levels count on from the stretch's first edge, so those of earlier stretches lie below.
      const level = max(first, max(load<u32>(tail), load<u32>(head)) as usize) - first;
      store<u32>(tail, first + level + 1);
      store<u32>(head, first + level + 1);
      store<u32>(scratch + 4 * slot, level);
      store<u32>(starts + 4 * level, load<u32>(starts + 4 * level, 4) + 1, 4);
    }
    for (let at = starts; at < starts + 4 * count; at += 4)
      store<u32>(at, load<u32>(at) + load<u32>(at, 4), 4);
    for (let slot: usize = 0; slot < count; slot++) {
      const next = starts + 4 * load<u32>(scratch + 4 * slot);
      store<u32>(order + 4 * (first + load<u32>(next)), 4 * (first + slot));
      store<u32>(next, load<u32>(next) + 1);
    }
  }
}

/**
 * Coordinate ascent on the dual: each edge in turn takes the force that would bring its ends together, or as much of
 * it as λ·weight allows. An edge is marked closed if it has force to spare and its ends were already within `near`.
 */
export function tighten(
  points: usize,
  masses: usize,
  quads: usize,
  edges: usize,
  order: usize,
  from: usize,
  to: usize,
  weights: usize,
  forces: usize,
  closed: usize,
  lambda: f32,
  near: f32,
): void {
  const bytes: usize = 16 * quads;
  for (const end = order + 4 * edges; order < end; order += 4) {
    const edge: usize = load<u32>(order);
    const force = forces + edge * 4 * quads;
    const tail: usize = load<u32>(from + edge);
    const head: usize = load<u32>(to + edge);
    const a = points + tail * bytes;
    const b = points + head * bytes;
    const easeA: f32 = 1 / load<f32>(masses + 4 * tail);
    const easeB: f32 = 1 / load<f32>(masses + 4 * head);
    const step = f32x4.splat(1 / (easeA + easeB));
    let gaps = f32x4.splat(0);
    let squares = gaps;
    for (let at: usize = 0; at < bytes; at += 16) {
      const gap = f32x4.sub(v128.load(a + at), v128.load(b + at));
      const wanted = f32x4.add(v128.load(force + at), f32x4.mul(step, gap));
      gaps = f32x4.add(gaps, f32x4.mul(gap, gap));
      squares = f32x4.add(squares, f32x4.mul(wanted, wanted));
    }
    const limit = lambda * load<f32>(weights + edge);
    const size = sqrt<f32>(total(squares));
    store<u32>(closed + edge, size <= limit && total(gaps) <= near * near ? 1 : 0);
    const share = f32x4.splat(size <= limit ? 1 : limit / size);
    for (let at: usize = 0; at < bytes; at += 16) {
      const old = v128.load(force + at);
      const pointA = v128.load(a + at);
      const pointB = v128.load(b + at);
      const next = f32x4.mul(share, f32x4.add(old, f32x4.mul(step, f32x4.sub(pointA, pointB))));
      const change = f32x4.sub(next, old);
      v128.store(force + at, next);
      v128.store(a + at, f32x4.sub(pointA, f32x4.mul(change, f32x4.splat(easeA))));
      v128.store(b + at, f32x4.add(pointB, f32x4.mul(change, f32x4.splat(easeB))));
    }
  }
}

/** One row becomes `kept` times itself plus `added` times another. */
export function mix(to: usize, from: usize, width: usize, kept: f32, added: f32): void {
  for (let at: usize = 0; at < 4 * width; at += 16) {
    const own = f32x4.mul(f32x4.splat(kept), v128.load(to + at));
    v128.store(to + at, f32x4.add(own, f32x4.mul(f32x4.splat(added), v128.load(from + at))));
  }
}

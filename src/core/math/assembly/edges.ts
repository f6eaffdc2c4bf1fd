// The inner loop of convex clustering under squared loss, as path/merging.ts and follow/side.ts lay it out. Points and
// forces are plain rows of `quads` times four f32.
import { addScaled, total } from './lines';

/**
 * Coordinate ascent on the dual: each edge in turn takes the force that would bring its ends together, or as much of
 * it as λ·weight allows. An edge is marked closed if it has force to spare and its ends were already within `near`.
 * With `chosen`, only the edges that it marks take a turn.
 */
export function tighten(
  points: usize,
  masses: usize,
  quads: usize,
  edges: usize,
  from: usize,
  to: usize,
  weights: usize,
  forces: usize,
  closed: usize,
  lambda: f32,
  near: f32,
  chosen: usize,
): void {
  const bytes: usize = 16 * quads;
  for (let edge: usize = 0, force = forces; edge < 4 * edges; edge += 4, force += bytes) {
    if (chosen !== 0 && load<u32>(chosen + edge) === 0) continue;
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

/** Moves each point by the forces on it, over its mass. */
export function push(
  points: usize,
  masses: usize,
  quads: usize,
  edges: usize,
  from: usize,
  to: usize,
  forces: usize,
): void {
  const bytes: usize = 16 * quads;
  for (let edge: usize = 0, force = forces; edge < 4 * edges; edge += 4, force += bytes) {
    const tail: usize = load<u32>(from + edge);
    const head: usize = load<u32>(to + edge);
    addScaled(points + tail * bytes, force, -1 / load<f32>(masses + 4 * tail), bytes);
    addScaled(points + head * bytes, force, 1 / load<f32>(masses + 4 * head), bytes);
  }
}

/**
 * The ADMM's Σρ‖EU − V‖² for these points and forces, over the edges that are not `inside` a group. As on the backends,
 * an edge's ρ goes from `stiffness` when it is short to its penalty's curvature when it is long.
 */
export function misfit(
  points: usize,
  masses: usize,
  quads: usize,
  edges: usize,
  from: usize,
  to: usize,
  limits: usize,
  forces: usize,
  inside: usize,
  stiffness: f32,
): f64 {
  const bytes: usize = 16 * quads;
  let sum: f64 = 0;
  for (let edge: usize = 0, force = forces; edge < 4 * edges; edge += 4, force += bytes) {
    const limit = load<f32>(limits + edge);
    if (load<u32>(inside + edge) !== 0 || limit === 0) continue;
    const tail: usize = load<u32>(from + edge);
    const head: usize = load<u32>(to + edge);
    const a = points + tail * bytes;
    const b = points + head * bytes;
    let gaps = f32x4.splat(0);
    let products = gaps;
    let squares = gaps;
    for (let at: usize = 0; at < bytes; at += 16) {
      const gap = f32x4.sub(v128.load(a + at), v128.load(b + at));
      const held = v128.load(force + at);
      gaps = f32x4.add(gaps, f32x4.mul(gap, gap));
      products = f32x4.add(products, f32x4.mul(gap, held));
      squares = f32x4.add(squares, f32x4.mul(held, held));
    }
    const mass = min<f32>(load<f32>(masses + 4 * tail), load<f32>(masses + 4 * head));
    const rho: f32 = 1 / (1 / (stiffness * mass) + sqrt<f32>(total(gaps)) / limit);
    const size = sqrt<f32>(total(squares) + rho * (2 * total(products) + rho * total(gaps)));
    const share: f32 = size > limit ? limit / size : 1;
    const perGap = f32x4.splat(share * rho);
    const perForce = f32x4.splat(share - 1);
    let changes = f32x4.splat(0);
    for (let at: usize = 0; at < bytes; at += 16) {
      const gap = f32x4.sub(v128.load(a + at), v128.load(b + at));
      const change = f32x4.add(f32x4.mul(perGap, gap), f32x4.mul(perForce, v128.load(force + at)));
      changes = f32x4.add(changes, f32x4.mul(change, change));
    }
    sum += (total(changes) / rho) as f64;
  }
  return sum;
}

// Edge by edge: the dual update, the group shrinkage and each edge's ρ.
import { EdgeState, Field, STRIP } from './fields';
import { real } from './real';
import {
  add,
  BLOCK,
  firstRow,
  mul,
  REAL,
  scalar,
  setSum,
  share,
  splat,
  splatAt,
  sub,
  total,
  word,
} from './simd';
import { blockToTile, tileOf } from './tiles';

// A link is an edge as one of its ends sees it: the offsets of the neighbour and of B, then three factors. That end's share
// of Eᵀρ(V − Y − EU) is pull·B + rho·(neighbour − ratio·own).
export const LINK: usize = 8 + 3 * REAL;
export const LINK_EDGE: usize = 4;
export const LINK_RHO: usize = 8;
export const LINK_PULL: usize = 8 + REAL;
export const LINK_RATIO: usize = 8 + 2 * REAL;

const STATE: usize = (EdgeState.length as usize) * REAL;
const OPEN: usize = (EdgeState.open as usize) * REAL;
const DUAL: usize = (EdgeState.dual as usize) * REAL;
const RHO: usize = (EdgeState.rho as usize) * REAL;
const NORM: usize = (EdgeState.norm as usize) * REAL;
const RATIO: usize = (EdgeState.ratio as usize) * REAL;

/**
 * B = V + Y + α(EU − V) for some edges, over `bytes` of each. `source` holds the nodes' values. It adds ‖B‖² to
 * each edge's vector in `squares`, and returns Σρ‖EU − V‖².
 */
function updateDifferences(
  context: usize,
  axis: usize,
  first: usize,
  end: usize,
  source: usize,
  differences: usize,
  bytes: usize,
  squares: usize,
): f64 {
  const ends = word(axis, Field.ends);
  const states = word(axis, Field.edgeState);
  const relaxation = splat(scalar(context, Field.relaxation));
  let weighted = splat(0);
  for (let edge = first; edge < end; edge++) {
    const state = states + edge * STATE;
    const open = splatAt(state + OPEN);
    const kept = add(open, splatAt(state + DUAL));
    const ratio = splatAt(state + RATIO);
    const from = source + load<u32>(ends + edge * 8);
    const to = source + load<u32>(ends + edge * 8, 4);
    const target = differences + edge * bytes;
    let norms = v128.load(squares + edge * 16);
    let gaps = splat(0);
    for (let at: usize = 0; at < bytes; at += 16) {
      const old = v128.load(target + at);
      const gap = sub(sub(v128.load(from + at), mul(ratio, v128.load(to + at))), mul(open, old));
      const next = add(mul(kept, old), mul(relaxation, gap));
      v128.store(target + at, next);
      norms = add(norms, mul(next, next));
      gaps = add(gaps, mul(gap, gap));
    }
    v128.store(squares + edge * 16, norms);
    weighted = add(weighted, mul(gaps, splatAt(state + RHO)));
  }
  return total(weighted);
}

export function updateRowEdges(context: usize, task: usize): void {
  const axis = word(context, Field.rowAxis);
  const edges = word(axis, Field.edges);
  const first = share(context, task, edges);
  const end = share(context, task + 1, edges);
  const u = word(context, Field.u);
  const differences = word(axis, Field.differences);
  const pitch = word(context, Field.pitch);
  const squares = word(axis, Field.squares);
  setSum(context, task, 1, updateDifferences(context, axis, first, end, u, differences, pitch, squares));
}

/** The column edges' B is stored block by block, and each task sums squares into a copy of its own. */
export function updateColumnEdges(context: usize, task: usize): void {
  const axis = word(context, Field.columnAxis);
  const edges = word(axis, Field.edges);
  const pitch = word(context, Field.pitch);
  const squares = word(axis, Field.squares) + task * edges * 16;
  const tile = tileOf(context, task, 0);
  let sum: f64 = 0;
  for (
    let row = firstRow(context, task), end = firstRow(context, task + 1);
    edges > 0 && row < end;
    row += BLOCK
  ) {
    blockToTile(word(context, Field.u) + row * pitch, pitch, tile);
    const differences = word(axis, Field.differences) + (row / BLOCK) * edges * STRIP;
    sum += updateDifferences(context, axis, 0, edges, tile, differences, STRIP, squares);
  }
  setSum(context, task, 2, sum);
}

function setFactors(axis: usize, edge: usize, open: f64, dual: f64, rho: f64): void {
  const state = word(axis, Field.edgeState) + edge * STATE;
  store<real>(state, open as real, OPEN);
  store<real>(state, dual as real, DUAL);
  store<real>(state, rho as real, RHO);
  const slots = word(axis, Field.linkSlots) + edge * 8;
  const outgoing = word(axis, Field.links) + load<u32>(slots) * LINK;
  const incoming = word(axis, Field.links) + load<u32>(slots, 4) * LINK;
  const coupling = rho * (load<real>(state, RATIO) as f64);
  store<real>(outgoing, coupling as real, LINK_RHO);
  store<real>(incoming, coupling as real, LINK_RHO);
  store<real>(outgoing, (rho * (open - dual)) as real, LINK_PULL);
  store<real>(incoming, (coupling * (dual - open)) as real, LINK_PULL);
}

function threshold(axis: usize, edge: usize): f64 {
  return scalar(axis, Field.lambda) * load<f64>(word(axis, Field.weights) + edge * 8);
}

/** Returns the count of open edges. */
function shrinkAxis(context: usize, axis: usize, task: usize): f64 {
  const edges = word(axis, Field.edges);
  const copies = word(axis, Field.squareCopies);
  let openEdges: f64 = 0;
  for (let edge = share(context, task, edges), end = share(context, task + 1, edges); edge < end; edge++) {
    let squares = splat(0);
    for (
      let copy: usize = 0, at = word(axis, Field.squares) + edge * 16;
      copy < copies;
      copy++, at += edges * 16
    ) {
      squares = add(squares, v128.load(at));
      v128.store(at, splat(0));
    }
    const state = word(axis, Field.edgeState) + edge * STATE;
    const norm = sqrt(total(squares));
    const rho = load<real>(state, RHO) as f64;
    const reach = threshold(axis, edge) / rho;
    const dual = norm > reach ? reach / norm : 1;
    store<real>(state, norm as real, NORM);
    setFactors(axis, edge, 1 - dual, dual, rho);
    if (dual < 1) openEdges++;
  }
  return openEdges;
}

export function shrinkEdges(context: usize, task: usize): void {
  setSum(context, task, 0, shrinkAxis(context, word(context, Field.rowAxis), task));
  setSum(context, task, 1, shrinkAxis(context, word(context, Field.columnAxis), task));
}

/** An open edge's ρ tends to its penalty's curvature λw/‖V‖. Y is rescaled so that ρY does not change. */
function reweighAxis(context: usize, axis: usize, task: usize): void {
  const edges = word(axis, Field.edges);
  for (let edge = share(context, task, edges), end = share(context, task + 1, edges); edge < end; edge++) {
    const state = word(axis, Field.edgeState) + edge * STATE;
    const open = load<real>(state, OPEN) as f64;
    const length = open * (load<real>(state, NORM) as f64);
    const slack = length > 0 ? length / threshold(axis, edge) : 0;
    const rho = max(scalar(context, Field.leastRho), 1 / (1 / scalar(axis, Field.rho) + slack));
    const dual = ((load<real>(state, DUAL) as f64) * (load<real>(state, RHO) as f64)) / rho;
    setFactors(axis, edge, open, dual, rho);
  }
}

export function reweighEdges(context: usize, task: usize): void {
  reweighAxis(context, word(context, Field.rowAxis), task);
  reweighAxis(context, word(context, Field.columnAxis), task);
}

function sumAxisDegrees(context: usize, axis: usize, task: usize): void {
  const nodes = word(axis, Field.nodes);
  const links = word(axis, Field.links);
  const firstLink = word(axis, Field.firstLink);
  for (let node = share(context, task, nodes), end = share(context, task + 1, nodes); node < end; node++) {
    let degree: real = 0;
    for (let link = load<u32>(firstLink + node * 4); link < load<u32>(firstLink + node * 4, 4); link++) {
      degree += load<real>(links + link * LINK, LINK_RHO) * load<real>(links + link * LINK, LINK_RATIO);
    }
    store<real>(word(axis, Field.degrees) + node * REAL, degree);
  }
}

export function sumDegrees(context: usize, task: usize): void {
  sumAxisDegrees(context, word(context, Field.rowAxis), task);
  sumAxisDegrees(context, word(context, Field.columnAxis), task);
}

// Sums over each node's edges, for both axes of one block of rows. They gather, so that tasks never share a write.
import { LINK, LINK_EDGE, LINK_PULL, LINK_RATIO, LINK_RHO } from './edges';
import { Field, STRIP } from './fields';
import { add, BLOCK, mul, splat, splatAt, sub, word } from './simd';
import { addTileToBlock, blockToTile, tileOf } from './tiles';

/** In bytes: about half of a core's own cache. */
const MOST_TOUCHED: usize = 1 << 19;

/** −Σρ·neighbour over one strip. The diagonal is left to the caller, which needs it anyway. */
function gatherNeighbors(first: usize, end: usize, source: usize, target: usize): void {
  let a = splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let link = first; link < end; link += LINK) {
    const rho = splatAt(link + LINK_RHO);
    const other = source + load<u32>(link);
    a = sub(a, mul(rho, v128.load(other)));
    b = sub(b, mul(rho, v128.load(other, 16)));
    c = sub(c, mul(rho, v128.load(other, 32)));
    d = sub(d, mul(rho, v128.load(other, 48)));
  }
  v128.store(target, a);
  v128.store(target, b, 16);
  v128.store(target, c, 32);
  v128.store(target, d, 48);
}

/** Eᵀρ(V − Y − EU) over one strip. Differences are taken first, so that fused nodes give no rounding error. */
function gatherPulls(
  first: usize,
  end: usize,
  source: usize,
  own: usize,
  differences: usize,
  target: usize,
): void {
  let a = splat(0);
  let b = a;
  let c = a;
  let d = a;
  const ownA = v128.load(own);
  const ownB = v128.load(own, 16);
  const ownC = v128.load(own, 32);
  const ownD = v128.load(own, 48);
  for (let link = first; link < end; link += LINK) {
    const rho = splatAt(link + LINK_RHO);
    const pull = splatAt(link + LINK_PULL);
    const ratio = splatAt(link + LINK_RATIO);
    const other = source + load<u32>(link);
    const edge = differences + load<u32>(link, LINK_EDGE);
    a = add(a, add(mul(pull, v128.load(edge)), mul(rho, sub(v128.load(other), mul(ratio, ownA)))));
    b = add(b, add(mul(pull, v128.load(edge, 16)), mul(rho, sub(v128.load(other, 16), mul(ratio, ownB)))));
    c = add(c, add(mul(pull, v128.load(edge, 32)), mul(rho, sub(v128.load(other, 32), mul(ratio, ownC)))));
    d = add(d, add(mul(pull, v128.load(edge, 48)), mul(rho, sub(v128.load(other, 48), mul(ratio, ownD)))));
  }
  v128.store(target, a);
  v128.store(target, b, 16);
  v128.store(target, c, 32);
  v128.store(target, d, 48);
}

/** Either gather over one vector, for rows shorter than a strip. */
function gatherVector(first: usize, end: usize, source: usize, own: usize, differences: usize): v128 {
  let sum = splat(0);
  const value = v128.load(own);
  for (let link = first; link < end; link += LINK) {
    const rho = splatAt(link + LINK_RHO);
    const other = v128.load(source + load<u32>(link));
    if (differences) {
      const pull = mul(splatAt(link + LINK_PULL), v128.load(differences + load<u32>(link, LINK_EDGE)));
      sum = add(sum, add(pull, mul(rho, sub(other, mul(splatAt(link + LINK_RATIO), value)))));
    } else sum = sub(sum, mul(rho, other));
  }
  return sum;
}

/** WebAssembly has no prefetch. Loads that nothing waits for bring many lines into the cache at once, where a gather would wait for each. */
function touch(first: usize, bytes: usize): u32 {
  let seen: u32 = 0;
  for (let at = first; at < first + bytes; at += STRIP) seen |= load<u32>(at);
  return seen | load<u32>(first + bytes - 4);
}

/** The neighbours and the differences that a block of rows will gather, unless they are too many to stay in the cache. */
function touchLinks(axis: usize, row: usize, pitch: usize, source: usize): u32 {
  const firstLink = word(axis, Field.firstLink) + row * 4;
  const count: usize = load<u32>(firstLink + BLOCK * 4) - load<u32>(firstLink);
  const first = word(axis, Field.links) + load<u32>(firstLink) * LINK;
  const differences = word(axis, Field.differences);
  let seen: u32 = 0;
  for (let link = first; count < MOST_TOUCHED / 2 / pitch && link < first + count * LINK; link += LINK)
    seen |= touch(source + load<u32>(link), pitch) | touch(differences + load<u32>(link, LINK_EDGE), pitch);
  return seen;
}

/** Gathers for `count` nodes of `bytes` each. With no `differences` it gathers neighbours, else pulls. */
function gatherNodes(
  axis: usize,
  firstNode: usize,
  count: usize,
  bytes: usize,
  source: usize,
  differences: usize,
  target: usize,
): void {
  const links = word(axis, Field.links);
  const firstLink = word(axis, Field.firstLink);
  for (let node = firstNode; node < firstNode + count; node++) {
    const first = links + load<u32>(firstLink + node * 4) * LINK;
    const end = links + load<u32>(firstLink + node * 4, 4) * LINK;
    for (let next: usize = 0; bytes < (STRIP as usize) && next < bytes; next += 16) {
      const at = node * bytes + next;
      v128.store(
        target + at,
        gatherVector(first, end, source + next, source + at, differences ? differences + next : 0),
      );
    }
    for (let next: usize = 0; bytes >= (STRIP as usize) && next < bytes; next += STRIP) {
      // The last strip overlaps the one before, which saves a loop for the remainder.
      const strip = min(next, bytes - STRIP);
      const at = node * bytes + strip;
      if (differences) gatherPulls(first, end, source + strip, source + at, differences + strip, target + at);
      else gatherNeighbors(first, end, source + strip, target + at);
    }
  }
}

/** Writes the sum of both axes' gathers for the block that starts at `row`. */
export function gatherBlock(
  context: usize,
  task: usize,
  row: usize,
  source: usize,
  target: usize,
  pulls: bool,
): void {
  const pitch = word(context, Field.pitch);
  const rowAxis = word(context, Field.rowAxis);
  const values = tileOf(context, task, 0);
  // Stored, or the loads would be optimised away.
  if (pulls) store<u32>(values, touchLinks(rowAxis, row, pitch, source));
  gatherNodes(rowAxis, row, BLOCK, pitch, source, pulls ? word(rowAxis, Field.differences) : 0, target);

  const columnAxis = word(context, Field.columnAxis);
  const edges = word(columnAxis, Field.edges);
  if (edges === 0) return;
  const differences = pulls ? word(columnAxis, Field.differences) + (row / BLOCK) * edges * STRIP : 0;
  if (pulls) store<u32>(values, touch(differences, min(edges * STRIP, MOST_TOUCHED)));
  const gathered = tileOf(context, task, 1);
  blockToTile(source + row * pitch, pitch, values);
  gatherNodes(columnAxis, 0, word(columnAxis, Field.nodes), STRIP, values, differences, gathered);
  addTileToBlock(gathered, pitch, target + row * pitch);
}

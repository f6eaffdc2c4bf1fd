// Tables whose lines are `quads` times four f32, and the moves between a table and a coarser one.

export function total(lanes: v128): f32 {
  const halves = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

export function addScaled(into: usize, line: usize, factor: f32, bytes: usize): void {
  const factors = f32x4.splat(factor);
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(into + at, f32x4.add(v128.load(into + at), f32x4.mul(factors, v128.load(line + at))));
}

function squaredDistance(a: usize, b: usize, bytes: usize): f32 {
  let squares = f32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const gap = f32x4.sub(v128.load(a + at), v128.load(b + at));
    squares = f32x4.add(squares, f32x4.mul(gap, gap));
  }
  return total(squares);
}

/** Σ mass·‖a − b‖² over the lines of two tables. */
export function scatter(a: usize, b: usize, masses: usize, lines: usize, quads: usize): f64 {
  const bytes: usize = 16 * quads;
  let sum: f64 = 0;
  for (let line: usize = 0; line < lines; line++)
    sum += (load<f32>(masses + 4 * line) * squaredDistance(a + line * bytes, b + line * bytes, bytes)) as f64;
  return sum;
}

/** Transposes. Each entry loses its column's root and takes its line's. Both sides are padded to whole quads. */
export function turn(
  table: usize,
  quads: usize,
  columnRoots: usize,
  turned: usize,
  turnedQuads: usize,
  lineRoots: usize,
): void {
  const pitch: usize = 16 * quads;
  const turnedPitch: usize = 16 * turnedQuads;
  for (let down: usize = 0; down < turnedPitch; down += 16) {
    const gained = v128.load(lineRoots + down);
    for (let across: usize = 0; across < pitch; across += 16) {
      const lost = v128.load(columnRoots + across);
      const source = table + (down >> 2) * pitch + across;
      const a = f32x4.div(v128.load(source), lost);
      const b = f32x4.div(v128.load(source + pitch), lost);
      const c = f32x4.div(v128.load(source + 2 * pitch), lost);
      const d = f32x4.div(v128.load(source + 3 * pitch), lost);
      const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
      const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
      const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
      const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
      const target = turned + (across >> 2) * turnedPitch + down;
      v128.store(target, f32x4.mul(gained, v128.shuffle<f32>(abLow, cdLow, 0, 1, 4, 5)));
      v128.store(target + turnedPitch, f32x4.mul(gained, v128.shuffle<f32>(abLow, cdLow, 2, 3, 6, 7)));
      v128.store(target + 2 * turnedPitch, f32x4.mul(gained, v128.shuffle<f32>(abHigh, cdHigh, 0, 1, 4, 5)));
      v128.store(target + 3 * turnedPitch, f32x4.mul(gained, v128.shuffle<f32>(abHigh, cdHigh, 2, 3, 6, 7)));
    }
  }
}

/**
 * coarse[targets[i]][groups[k]] += factors[i]·scales[k]·fine[i][k], for each line i whose target is not negative.
 * `groups` is 0 where the columns stay as they are. `spare` has room for a coarse line.
 */
export function pool(
  fine: usize,
  coarse: usize,
  lines: usize,
  targets: usize,
  factors: usize,
  quads: usize,
  coarseQuads: usize,
  groups: usize,
  scales: usize,
  spare: usize,
): void {
  const bytes: usize = 16 * quads;
  const coarseBytes: usize = 16 * coarseQuads;
  for (let line: usize = 0, source = fine; line < 4 * lines; line += 4, source += bytes) {
    const target = load<i32>(targets + line);
    if (target < 0) continue;
    if (groups !== 0) {
      memory.fill(spare, 0, coarseBytes);
      for (let at: usize = 0; at < bytes; at += 4) {
        const place = spare + 4 * load<u32>(groups + at);
        store<f32>(place, load<f32>(place) + load<f32>(scales + at) * load<f32>(source + at));
      }
    }
    const into = coarse + (target as usize) * coarseBytes;
    addScaled(into, groups !== 0 ? spare : source, load<f32>(factors + line), coarseBytes);
  }
}

/** The way back: fine[i][k] += factors[i]·scales[k]·coarse[targets[i]][groups[k]]. A line that is not `kept` starts at 0. */
export function unpool(
  fine: usize,
  coarse: usize,
  lines: usize,
  targets: usize,
  factors: usize,
  quads: usize,
  coarseQuads: usize,
  groups: usize,
  scales: usize,
  kept: usize,
): void {
  const bytes: usize = 16 * quads;
  for (let line: usize = 0, into = fine; line < 4 * lines; line += 4, into += bytes) {
    const target = load<i32>(targets + line);
    if (target < 0) continue;
    const source = coarse + (target as usize) * 16 * coarseQuads;
    const factor = f32x4.splat(load<f32>(factors + line));
    const old = i32x4.splat(kept !== 0 && load<u32>(kept + line) !== 0 ? -1 : 0);
    for (let at: usize = 0; at < bytes; at += 16) {
      const values =
        groups === 0
          ? v128.load(source + at)
          : f32x4.mul(v128.load(scales + at), gather(source, groups + at));
      v128.store(into + at, f32x4.add(v128.and(old, v128.load(into + at)), f32x4.mul(factor, values)));
    }
  }
}

function gather(line: usize, places: usize): v128 {
  return f32x4(
    load<f32>(line + 4 * load<u32>(places)),
    load<f32>(line + 4 * load<u32>(places, 4)),
    load<f32>(line + 4 * load<u32>(places, 8)),
    load<f32>(line + 4 * load<u32>(places, 12)),
  );
}

// A matrix is stored in quads of four cells, row after row. Its turned copy is stored column after column.
// A workgroup covers a square tile: TILE lines of LANES threads, with one quad for each thread.
// #include grid

const ROWS = 0u;
const COLUMNS = 1u;

// A dispatch covers one window of the matrix, which is all of it unless that is larger than a buffer. The matrices
// that it binds are then slabs: all rows of the window's columns, or turned, all columns of its rows.
// Each vec2 has one value for each axis.
struct Shape {
  nodes: vec2u,
  // The length of a row, and of a column, within the window.
  quads: vec2u,
  firstBand: vec2u,
  bands: vec2u,
  // 1 if an earlier window has begun the sums.
  adds: u32,
}

// A thread's quad in a slab (along ROWS) or in a turned slab (along COLUMNS).
struct Spot {
  node: u32,
  quad: u32,
  at: u32,
  inside: bool,
}

fn cellQuads() -> u32 {
  return shape.nodes[ROWS] * shape.quads[ROWS];
}

// A band is TILE consecutive nodes.
fn bandCount(axis: u32) -> u32 {
  return divideUp(shape.nodes[axis], TILE);
}

fn tileCount() -> u32 {
  return shape.bands[ROWS] * shape.bands[COLUMNS];
}

// A tile's band on each axis. The short axis runs fastest, which keeps its neighbours in cache.
fn tileAt(index: u32) -> vec2u {
  let short = min(shape.bands[ROWS], shape.bands[COLUMNS]);
  let tile = vec2u(index / short, index % short);
  return shape.firstBand + select(tile.yx, tile, short == shape.bands[COLUMNS]);
}

// Which quad of a whole row a spot along ROWS is.
fn quadInRow(spot: Spot) -> u32 {
  return shape.firstBand[COLUMNS] * LANES + spot.quad;
}

fn spotIn(tile: vec2u, axis: u32, thread: u32) -> Spot {
  let node = tile[axis] * TILE + thread / LANES;
  let quad = (tile[1 - axis] - shape.firstBand[1 - axis]) * LANES + thread % LANES;
  return Spot(node, quad, node * shape.quads[axis] + quad, node < shape.nodes[axis] && quad < shape.quads[axis]);
}

// The odd pitch spreads a column over all memory banks.
const TURN_PITCH = TILE + 1;
var<workgroup> turning: array<f32, TILE * TURN_PITCH>;

// Transposes the tile that the workgroup's threads hold.
fn turn(value: vec4f, thread: u32) -> vec4f {
  let line = thread / LANES;
  let cell = 4 * (thread % LANES);
  let put = line * TURN_PITCH + cell;
  workgroupBarrier();
  turning[put] = value.x;
  turning[put + 1] = value.y;
  turning[put + 2] = value.z;
  turning[put + 3] = value.w;
  workgroupBarrier();
  let take = cell * TURN_PITCH + line;
  return vec4f(
    turning[take],
    turning[take + TURN_PITCH],
    turning[take + 2 * TURN_PITCH],
    turning[take + 3 * TURN_PITCH],
  );
}

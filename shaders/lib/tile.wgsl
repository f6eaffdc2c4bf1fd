// A matrix is stored in quads of four cells, row after row. Its turned copy is stored column after column.
// A workgroup covers a square tile: TILE lines of LANES threads, with one quad for each thread.
// #include grid

const ROWS = 0u;
const COLUMNS = 1u;

// Each member has one value for each axis.
struct Shape {
  nodes: vec2u,
  // The length of a row, and of a column.
  quads: vec2u,
}

// A thread's quad in a matrix (along ROWS) or in a turned copy (along COLUMNS).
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
  return bandCount(ROWS) * bandCount(COLUMNS);
}

// A tile's band on each axis. The short axis runs fastest, which keeps its neighbours in cache.
fn tileAt(index: u32) -> vec2u {
  let short = min(bandCount(ROWS), bandCount(COLUMNS));
  let tile = vec2u(index / short, index % short);
  return select(tile.yx, tile, short == bandCount(COLUMNS));
}

fn spotIn(tile: vec2u, axis: u32, thread: u32) -> Spot {
  let node = tile[axis] * TILE + thread / LANES;
  let quad = tile[1 - axis] * LANES + thread % LANES;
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

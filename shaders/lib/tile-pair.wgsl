// Two tiles in workgroup memory, so that each cell is loaded once for TILE uses.
// #include tile

var<workgroup> leftTile: array<vec4f, THREADS>;
var<workgroup> rightTile: array<vec4f, THREADS>;

fn holdTiles(left: vec4f, right: vec4f, thread: u32) {
  workgroupBarrier();
  leftTile[thread] = left;
  rightTile[thread] = right;
  workgroupBarrier();
}

// One quad of the thread's line of the left tile.
fn leftQuad(quad: u32, thread: u32) -> vec4f {
  return leftTile[thread - thread % LANES + quad];
}

// The thread's lane of the four lines of the right tile that `leftQuad` meets.
fn rightQuads(quad: u32, thread: u32) -> mat4x4f {
  let at = 4 * quad * LANES + thread % LANES;
  return mat4x4f(rightTile[at], rightTile[at + LANES], rightTile[at + 2 * LANES], rightTile[at + 3 * LANES]);
}

fn tileProduct(left: vec4f, right: vec4f, thread: u32) -> vec4f {
  holdTiles(left, right, thread);
  var sum = vec4f();
  for (var quad = 0u; quad < LANES; quad++) {
    sum += rightQuads(quad, thread) * leftQuad(quad, thread);
  }
  return sum;
}

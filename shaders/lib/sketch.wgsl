// A sketch's factor has one row of SKETCH_WIDTH cells for each node of an axis. A strip is TILE of its columns.
// #include tile-pair

const FACTOR_QUADS = SKETCH_WIDTH / 4;
const STRIPS = SKETCH_WIDTH / TILE;
const_assert STRIPS * TILE == SKETCH_WIDTH && THREADS % FACTOR_QUADS == 0;

fn factorSpot(axis: u32, band: u32, strip: u32, thread: u32) -> Spot {
  let node = band * TILE + thread / LANES;
  let quad = strip * LANES + thread % LANES;
  return Spot(node, quad, node * FACTOR_QUADS + quad, node < shape.nodes[axis]);
}

struct Product {
  // The axis along which the product runs: ROWS for Y·factor, COLUMNS for Yᵀ·factor.
  axis: u32,
  // A short product is summed in several parts, so that it still fills the device.
  parts: u32,
}

// The leading columns of two factors.
struct Rank {
  // The length of a row of each axis's factor.
  quads: vec2u,
  value: u32,
  adds: u32,
}

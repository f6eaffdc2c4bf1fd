// The parts of Y·factor or Yᵀ·factor. Y is read along its rows either way.
// #include sketch

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> product: Product;
@group(0) @binding(2) var<storage> y: array<vec4f>;
@group(0) @binding(3) var<storage> factor: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> parts: array<vec4f>;

fn tileTimesFactor(band: u32, innerBand: u32, strip: u32, thread: u32) -> vec4f {
  let spot = spotIn(select(vec2u(innerBand, band), vec2u(band, innerBand), product.axis == ROWS), ROWS, thread);
  let inner = factorSpot(1 - product.axis, innerBand, strip, thread);
  var cells = vec4f();
  var scores = vec4f();
  if (spot.inside) {
    cells = y[spot.at];
  }
  if (inner.inside) {
    scores = factor[inner.at];
  }
  if (product.axis == COLUMNS) {
    cells = turn(cells, thread);
  }
  return tileProduct(cells, scores, thread);
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  let bands = bandCount(product.axis);
  for (var job = grid.group.x; job < STRIPS * bands * product.parts; job += grid.groups.x) {
    let strip = job % STRIPS;
    let band = job / STRIPS % bands;
    let part = job / STRIPS / bands;
    var sum = vec4f();
    for (var innerBand = part; innerBand < bandCount(1 - product.axis); innerBand += product.parts) {
      sum += tileTimesFactor(band, innerBand, strip, thread);
    }
    let spot = factorSpot(product.axis, band, strip, thread);
    if (spot.inside) {
      parts[part * shape.nodes[product.axis] * FACTOR_QUADS + spot.at] = sum;
    }
  }
}

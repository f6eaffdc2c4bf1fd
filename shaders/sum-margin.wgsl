// The parts of each item's weighted sum of terms, and of its total weight. Each axis's list holds its items' levels or factors,
// their shares and their weights. Y is read along its rows either way.
// #include tile cells lists

struct Margin {
  axis: u32,
  parts: u32,
  isProduct: u32,
  limit: f32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> margin: Margin;
@group(0) @binding(2) var<storage> y: array<vec4f>;
@group(0) @binding(3) var<storage> rowList: array<f32>;
@group(0) @binding(4) var<storage> columnList: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> table: array<vec2f>;

fn termsAt(spot: Spot) -> mat2x4f {
  let cells = y[spot.at];
  let number = ofRow(0, spot.node);
  let numbers = ofQuad(0, spot.quad);
  var terms = clampTo(cells - (number + numbers), margin.limit);
  if (margin.isProduct != 0) {
    terms = min(cells, max(vec4f(margin.limit), number * numbers));
  }
  var across = mat2x4f(ofQuad(1, spot.quad), ofQuad(2, spot.quad));
  if (margin.axis == COLUMNS) {
    across = mat2x4f(vec4f(ofRow(1, spot.node)), vec4f(ofRow(2, spot.node)));
  }
  return mat2x4f(select(vec4f(), terms, isObserved(cells)) * across[0], select(vec4f(), across[1], isObserved(cells)));
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  let bands = bandCount(margin.axis);
  for (var job = grid.group.x; job < bands * margin.parts; job += grid.groups.x) {
    let band = job % bands;
    var sums = mat2x4f();
    for (var inner = job / bands; inner < bandCount(1 - margin.axis); inner += margin.parts) {
      let spot = spotIn(select(vec2u(inner, band), vec2u(band, inner), margin.axis == ROWS), ROWS, thread);
      if (spot.inside) {
        sums += termsAt(spot);
      }
    }
    if (margin.axis == COLUMNS) {
      sums = mat2x4f(turn(sums[0], thread), turn(sums[1], thread));
    }
    publish(vec4f(vec4f(1) * sums, 0, 0), thread);
    let node = band * TILE + thread / LANES;
    if (thread % LANES == 0 && node < shape.nodes[margin.axis]) {
      var sum = vec2f();
      for (var lane = 0u; lane < LANES; lane++) {
        sum += scratch[thread + lane].xy;
      }
      table[job / bands * shape.nodes[margin.axis] + node] = sum;
    }
  }
}

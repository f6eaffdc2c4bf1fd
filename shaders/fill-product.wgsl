// A sketch's Y = left·rightᵀ, over the first `rank` columns, or Y plus that.
// #include sketch

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> rank: Rank;
@group(0) @binding(2) var<storage> left: array<vec4f>;
@group(0) @binding(3) var<storage> right: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> y: array<vec4f>;

fn stripOfFit(tile: vec2u, strip: u32, thread: u32) -> vec4f {
  let row = factorSpot(ROWS, tile[ROWS], strip, thread);
  let column = factorSpot(COLUMNS, tile[COLUMNS], strip, thread);
  var rowScores = vec4f();
  var columnScores = vec4f();
  if (row.inside && 4 * row.quad < rank.value) {
    let scores = left[row.node * rank.quads.x + row.quad];
    rowScores = select(vec4f(), scores, 4 * row.quad + vec4u(0, 1, 2, 3) < vec4u(rank.value));
  }
  if (column.inside && 4 * column.quad < rank.value) {
    columnScores = right[column.node * rank.quads.y + column.quad];
  }
  return tileProduct(rowScores, turn(columnScores, thread), thread);
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  for (var index = grid.group.x; index < tileCount(); index += grid.groups.x) {
    let tile = tileAt(index);
    var fit = vec4f();
    for (var strip = 0u; strip * TILE < rank.value; strip++) {
      fit += stripOfFit(tile, strip, thread);
    }
    let spot = spotIn(tile, ROWS, thread);
    if (spot.inside) {
      if (rank.adds != 0) {
        fit += y[spot.at];
      }
      y[spot.at] = fit;
    }
  }
}

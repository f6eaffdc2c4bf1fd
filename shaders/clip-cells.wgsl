// The pilot's Y = F + clamp(X − F, ±τ), where F = left·rightᵀ over the first `rank` columns.
// #include sketch cells

struct Clip {
  rank: u32,
  tau: f32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> clip: Clip;
@group(0) @binding(2) var<storage> data: array<vec4f>;
@group(0) @binding(3) var<storage> left: array<vec4f>;
@group(0) @binding(4) var<storage> right: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> clipped: array<vec4f>;

fn stripOfFit(tile: vec2u, strip: u32, thread: u32) -> vec4f {
  let row = factorSpot(ROWS, tile[ROWS], strip, thread);
  let column = factorSpot(COLUMNS, tile[COLUMNS], strip, thread);
  var rowScores = vec4f();
  var columnScores = vec4f();
  if (row.inside) {
    rowScores = select(vec4f(), left[row.at], 4 * row.quad + vec4u(0, 1, 2, 3) < vec4u(clip.rank));
  }
  if (column.inside) {
    columnScores = right[column.at];
  }
  return tileProduct(rowScores, turn(columnScores, thread), thread);
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  for (var index = grid.group.x; index < tileCount(); index += grid.groups.x) {
    let tile = tileAt(index);
    var fit = vec4f();
    for (var strip = 0u; strip * TILE < clip.rank; strip++) {
      fit += stripOfFit(tile, strip, thread);
    }
    let spot = spotIn(tile, ROWS, thread);
    if (spot.inside) {
      clipped[spot.at] = fit + clampTo(misfit(data[spot.at], fit), clip.tau);
    }
  }
}

// Conjugate gradients on (ρ_w + EᵀρE)U = ρ_w(W − Z) + Eᵀρ(V − Y): the residual r at the last U, and the first
// direction d = D⁻¹r. The dual Z is −clamp(X − W, ±τ)/ρ_w, so it is never stored.
// #include cells diagonal turned sums

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<storage> data: array<vec4f>;
@group(0) @binding(3) var<storage> u: array<vec4f>;
@group(0) @binding(4) var<storage> w: array<vec4f>;
@group(0) @binding(5) var<storage> rho: array<vec4f>;
// It holds the row edges' pulls, which the same thread reads and replaces.
@group(0) @binding(6) var<storage, read_write> residual: array<vec4f>;
@group(0) @binding(7) var<storage, read_write> direction: array<vec4f>;
// Likewise, the column edges' pulls and then the turned direction.
@group(0) @binding(8) var<storage, read_write> turned: array<vec4f>;
@group(0) @binding(9) var<storage, read_write> sums: Sums;

fn columnPull(tile: vec2u, thread: u32) -> vec4f {
  if (batch.edges[COLUMNS] == 0) {
    return vec4f();
  }
  let spot = spotIn(tile, COLUMNS, thread);
  var pull = vec4f();
  if (spot.inside) {
    pull = turned[spot.at];
  }
  return turn(pull, thread);
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  var squares = vec2f();
  for (var index = grid.group.x; index < tileCount(); index += grid.groups.x) {
    let tile = tileAt(index);
    let spot = spotIn(tile, ROWS, thread);
    var r = columnPull(tile, thread);
    var d = vec4f();
    if (spot.inside) {
      if (batch.edges[ROWS] > 0) {
        r += residual[spot.at];
      }
      let split = w[spot.at];
      r += rho[spot.at] * (split - u[spot.at]) + clampTo(misfit(data[spot.at], split), batch.tau);
      d = r / diagonalAt(spot);
      residual[spot.at] = r;
      direction[spot.at] = d;
      squares += vec2f(dot(r, d), dot(r, r));
    }
    storeTurned(tile, thread, d);
  }
  let share = total(vec4f(squares, squares.x, 0), thread);
  if (thread == 0) {
    sums.gradient[grid.group.x] = share + select(vec4f(), sums.gradient[grid.group.x], shape.adds == 1);
  }
}

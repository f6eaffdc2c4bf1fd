// The second half of a conjugate-gradient step: it moves U and r along the direction, then turns the direction.
// #include diagonal turned sums

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<storage> rho: array<vec4f>;
@group(0) @binding(3) var<storage> product: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> u: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> residual: array<vec4f>;
@group(0) @binding(6) var<storage, read_write> direction: array<vec4f>;
@group(0) @binding(7) var<storage, read_write> turned: array<vec4f>;
@group(0) @binding(8) var<storage, read_write> sums: Sums;

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  let system = total(sums.system[thread] + sums.system[thread + THREADS], thread);
  let curvature = system.x;
  if (curvature <= SMALLEST) {
    return;
  }
  let stepSize = system.z / curvature;
  // Predicting the next r·D⁻¹r saves a third pass.
  let momentum = max(0, stepSize * (system.y / curvature) - 1);

  var squares = vec2f();
  for (var index = grid.group.x; index < tileCount(); index += grid.groups.x) {
    let tile = tileAt(index);
    let spot = spotIn(tile, ROWS, thread);
    var next = vec4f();
    if (spot.inside) {
      let d = direction[spot.at];
      let r = residual[spot.at] - stepSize * product[spot.at];
      let z = r / diagonalAt(spot);
      next = z + momentum * d;
      u[spot.at] += stepSize * d;
      residual[spot.at] = r;
      direction[spot.at] = next;
      squares += vec2f(dot(r, z), dot(r, r));
    }
    storeTurned(tile, thread, next);
  }
  let share = total(vec4f(squares, 0, 0), thread);
  if (thread == 0) {
    let before = sums.gradient[grid.group.x];
    let begun = vec4f(0, 0, before.z, before.w + f32(grid.group.x == 0));
    sums.gradient[grid.group.x] = share + select(begun, before, shape.adds == 1);
  }
}

// The update of W, which also updates the unstored Z. It sums ρ(U − W)², and turns the new U.
// #include cells exact turned cell-sums

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<storage> data: array<vec4f>;
@group(0) @binding(3) var<storage> u: array<vec4f>;
@group(0) @binding(4) var<storage> rho: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> w: array<vec4f>;
@group(0) @binding(6) var<storage, read_write> turned: array<vec4f>;
@group(0) @binding(7) var<storage, read_write> sums: Sums;

// This is A + clamp((X − A)/(1 + ρ), ±τ/ρ), arranged so that an outlier's two large pulls cancel exactly.
fn prox(x: vec4f, old: vec4f, relaxed: vec4f, cellRho: vec4f) -> vec4f {
  let pull = clampTo(misfit(x, old), batch.tau);
  let left = misfit(x, relaxed);
  let nextPull = (cellRho * left + pull) / (1 + cellRho);
  let within = (left - pull) / (1 + cellRho);
  let beyond = differenceFirst(clampTo(nextPull, batch.tau), pull) / cellRho;
  return relaxed + select(within, beyond, abs(nextPull) >= vec4f(batch.tau));
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  var squares = 0.0;
  for (var index = grid.group.x; index < tileCount(); index += grid.groups.x) {
    let tile = tileAt(index);
    let spot = spotIn(tile, ROWS, thread);
    var solved = vec4f();
    if (spot.inside) {
      solved = u[spot.at];
      let old = w[spot.at];
      let gap = solved - old;
      w[spot.at] = prox(data[spot.at], old, old + OVER_RELAXATION * gap, rho[spot.at]);
      squares += dot(rho[spot.at] * gap, gap);
    }
    storeTurned(tile, thread, solved);
  }
  shareCellSums(grid, thread, squares, 0);
}

// U = W = X, less the outliers that the penalty will not let the solution follow. A warm start has its own U.
// #include cells graph turned

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<storage> nodes: array<Node>;
@group(0) @binding(3) var<storage> observations: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> u: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> w: array<vec4f>;
@group(0) @binding(6) var<storage, read_write> turned: array<vec4f>;

fn columnStrength(column: u32) -> f32 {
  return nodes[shape.nodes[ROWS] + min(column, shape.nodes[COLUMNS] - 1)].strength;
}

fn startAt(spot: Spot) -> vec4f {
  if (batch.restarts == WARM) {
    return misfit(u[spot.at], vec4f());
  }
  let first = 4 * quadInRow(spot);
  let strengths = vec4f(
    columnStrength(first),
    columnStrength(first + 1),
    columnStrength(first + 2),
    columnStrength(first + 3),
  );
  let pull = batch.lambda[ROWS] * nodes[spot.node].strength + batch.lambda[COLUMNS] * strengths;
  let x = misfit(observations[spot.at], vec4f());
  return select(clampTo(x, START_LIMIT * max(1, batch.tau)), x, pull < vec4f(batch.tau));
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  for (var index = grid.group.x; index < tileCount(); index += grid.groups.x) {
    let tile = tileAt(index);
    let spot = spotIn(tile, ROWS, thread);
    var start = vec4f();
    if (spot.inside) {
      start = startAt(spot);
      u[spot.at] = start;
      w[spot.at] = start;
    }
    storeTurned(tile, thread, start);
  }
}

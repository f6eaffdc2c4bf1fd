// The first half of a conjugate-gradient step: q = (ρ_w + EᵀρE)d. It does nothing once the residual is small.
// #include gather exact diagonal batch sums

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<storage> nodes: array<Node>;
@group(0) @binding(3) var<storage> links: array<Link>;
@group(0) @binding(4) var<storage> rho: array<vec4f>;
@group(0) @binding(5) var<storage> direction: array<vec4f>;
@group(0) @binding(6) var<storage> directionTurned: array<vec4f>;
@group(0) @binding(7) var<storage, read_write> product: array<vec4f>;
@group(0) @binding(8) var<storage, read_write> sums: Sums;
@group(0) @binding(9) var<uniform> stretches: Stretches;
@group(0) @binding(10) var<storage, read_write> stretchSums: array<vec4f>;

fn directionAt(axis: u32, at: u32) -> vec4f {
  if (axis == ROWS) {
    return direction[at];
  }
  return directionTurned[at];
}

fn sumLinks(axis: u32, spot: Spot, first: u32, end: u32, stride: u32) -> vec4f {
  let own = directionAt(axis, spot.at);
  var sum = vec4f();
  for (var at = first; at < end; at += stride) {
    let other = directionAt(axis, links[at].neighbor * shape.quads[axis] + spot.quad);
    sum += links[at].rho * differenceFirst(links[at].ratio * own, other);
  }
  return sum;
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  let gradient = gradientTotals(thread);
  if (gradient.x <= max(LEAST_SQUARES, batch.cgReduction * gradient.z)) {
    if (thread == 0) {
      sums.system[grid.group.x] = vec4f();
    }
    return;
  }
  if (stretches.isEarlier == 1) {
    sumStretches(grid, thread);
    return;
  }

  var products = vec2f();
  for (var index = grid.group.x; index < tileCount(); index += grid.groups.x) {
    let tile = tileAt(index);
    var q = vec4f();
    if (batch.edges[ROWS] > 0) {
      q += gather(tile, ROWS, thread);
    }
    if (batch.edges[COLUMNS] > 0) {
      q += turn(gather(tile, COLUMNS, thread), thread);
    }
    let spot = spotIn(tile, ROWS, thread);
    if (spot.inside) {
      let d = direction[spot.at];
      q += rho[spot.at] * d;
      product[spot.at] = q;
      products += vec2f(dot(d, q), dot(q, q / diagonalAt(spot)));
    }
  }
  let share = total(vec4f(products, 0, 0), thread);
  if (thread == 0) {
    let earlier = select(vec2f(), sums.system[grid.group.x].xy, shape.adds == 1);
    sums.system[grid.group.x] = vec4f(earlier + share.xy, sums.gradient[grid.group.x].x, 0);
  }
}

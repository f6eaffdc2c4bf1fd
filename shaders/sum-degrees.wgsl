// Each node's sum of its edges' ρ, stored where lib/diagonal.wgsl reads it.
// #include gather batch

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<storage> nodes: array<Node>;
@group(0) @binding(3) var<storage> links: array<Link>;
// Single cells, because threads that write to one vector would race.
@group(0) @binding(4) var<storage, read_write> rho: array<f32>;
@group(0) @binding(5) var<uniform> stretches: Stretches;
@group(0) @binding(6) var<storage, read_write> stretchSums: array<vec4f>;

fn sumLinks(axis: u32, spot: Spot, first: u32, end: u32, stride: u32) -> vec4f {
  var sum = 0.0;
  for (var at = first; at < end; at += stride) {
    sum += links[at].rho * links[at].ratio;
  }
  return vec4f(sum);
}

fn sumAxis(grid: Grid, axis: u32, thread: u32) {
  for (var band = grid.group.x; band < bandCount(axis); band += grid.groups.x) {
    let tile = select(vec2u(shape.firstBand[ROWS], band), vec2u(band, shape.firstBand[COLUMNS]), axis == ROWS);
    var degree = 0.0;
    if (batch.edges[axis] > 0) {
      degree = gather(tile, axis, thread).x;
    }
    let spot = spotIn(tile, axis, thread);
    if (spot.inside && spot.quad == 0) {
      rho[4 * (cellQuads() + axis * divideUp(shape.nodes[ROWS], 4)) + spot.node] = degree;
    }
  }
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  if (stretches.isEarlier == 1) {
    sumStretches(grid, thread);
    return;
  }
  sumAxis(grid, ROWS, thread);
  sumAxis(grid, COLUMNS, thread);
}

// Eᵀρ(V − Y − EU) over one chunk's edges: their part of the linear system's residual. For column edges `u` and
// `pulls` are turned.
// #include gather exact

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> chunk: Chunk;
@group(0) @binding(2) var<storage> nodes: array<Node>;
@group(0) @binding(3) var<storage> links: array<Link>;
@group(0) @binding(4) var<storage> differences: array<vec4f>;
@group(0) @binding(5) var<storage> u: array<vec4f>;
@group(0) @binding(6) var<storage, read_write> pulls: array<vec4f>;
@group(0) @binding(7) var<uniform> stretches: Stretches;
@group(0) @binding(8) var<storage, read_write> stretchSums: array<vec4f>;

fn sumLinks(axis: u32, spot: Spot, first: u32, end: u32, stride: u32) -> vec4f {
  let quads = shape.quads[axis];
  let own = u[spot.at];
  var sum = vec4f();
  for (var at = first; at < end; at += stride) {
    let link = links[at];
    if (link.edge >= chunk.firstEdge && link.edge < chunk.endEdge) {
      // The differences come first, so that an edge at rest gives no rounding error.
      let gap = differenceFirst(link.ratio * own, u[link.neighbor * quads + spot.quad]);
      let pull = link.pull * differences[(link.edge - chunk.firstEdge) * quads + spot.quad];
      sum += link.rho * differenceFirst(pull, gap);
    }
  }
  return sum;
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  if (stretches.isEarlier == 1) {
    sumStretches(grid, thread);
    return;
  }
  for (var index = grid.group.x; index < tileCount(); index += grid.groups.x) {
    let tile = tileAt(index);
    var pull = gather(tile, chunk.axis, thread);
    let spot = spotIn(tile, chunk.axis, thread);
    if (spot.inside) {
      if (chunk.firstEdge > 0) {
        pull += pulls[spot.at];
      }
      pulls[spot.at] = pull;
    }
  }
}

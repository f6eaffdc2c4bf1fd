// Eᵀρ(V − Y − EU) on each axis, over one chunk's edges: their part of the linear system's residual.
// #include gather solution batch

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<uniform> chunk: Chunk;
@group(0) @binding(3) var<storage> nodes: array<Node>;
@group(0) @binding(4) var<storage> links: array<Link>;
@group(0) @binding(5) var<storage> differences: array<vec4f>;
@group(0) @binding(6) var<storage> u: array<vec4f>;
@group(0) @binding(7) var<storage> uTurned: array<vec4f>;
@group(0) @binding(8) var<storage, read_write> rowPulls: array<vec4f>;
@group(0) @binding(9) var<storage, read_write> columnPulls: array<vec4f>;

fn sumLinks(axis: u32, spot: Spot, first: u32, end: u32, stride: u32) -> vec4f {
  let own = uAt(axis, spot.node, spot.quad);
  var sum = vec4f();
  for (var at = first; at < end; at += stride) {
    let link = links[at];
    if (link.edge >= chunk.firstEdge[axis] && link.edge < chunk.endEdge[axis]) {
      // The difference comes first, so that fused nodes give no rounding error.
      let gap = uAt(axis, link.neighbor, spot.quad) - own;
      sum += link.pull * differences[differenceAt(axis, link.edge) + spot.quad] + link.rho * gap;
    }
  }
  return sum;
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  for (var index = grid.group.x; index < tileCount(); index += grid.groups.x) {
    let tile = tileAt(index);
    if (batch.edges[ROWS] > 0) {
      var pull = gather(tile, ROWS, thread);
      let spot = spotIn(tile, ROWS, thread);
      if (spot.inside) {
        if (chunk.adds == 1) {
          pull += rowPulls[spot.at];
        }
        rowPulls[spot.at] = pull;
      }
    }
    if (batch.edges[COLUMNS] > 0) {
      var pull = gather(tile, COLUMNS, thread);
      let spot = spotIn(tile, COLUMNS, thread);
      if (spot.inside) {
        if (chunk.adds == 1) {
          pull += columnPulls[spot.at];
        }
        columnPulls[spot.at] = pull;
      }
    }
  }
}

// An open edge's ρ tends to its penalty's curvature λw/‖V‖. Y is rescaled so that ρY does not change.
// #include grid batch edge-factors

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> edgeLayout: EdgeLayout;
@group(0) @binding(2) var<storage, read_write> edges: array<Edge>;
@group(0) @binding(3) var<storage, read_write> links: array<Link>;

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  for (var axis = 0u; axis < 2; axis++) {
    for (var at = firstItem(grid, thread); at < batch.edges[axis]; at += itemStride(grid)) {
      let index = edgeLayout.firstEdge[axis] + at;
      let edge = edges[index];
      let threshold = batch.lambda[axis] * edge.weight;
      let slack = batch.rho[axis] * edge.open * edge.norm;
      var rho = batch.rho[axis];
      if (slack > SMALLEST) {
        rho *= threshold / (threshold + slack);
      }
      rho = max(rho, batch.leastRho);
      setFactors(index, edge.open, edge.dual * edge.rho / rho, rho);
    }
  }
}

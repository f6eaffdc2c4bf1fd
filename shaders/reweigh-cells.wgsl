// A cell's ρ is the curvature of the quadratic that touches its loss from above.
// #include tile cells batch

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<storage> data: array<vec4f>;
@group(0) @binding(3) var<storage> w: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> rho: array<vec4f>;

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  for (var at = firstItem(grid, thread); at < cellQuads(); at += itemStride(grid)) {
    let x = data[at];
    let curvature = batch.tau / max(vec4f(batch.tau), abs(misfit(x, w[at])));
    rho[at] = select(vec4f(batch.missingRho), max(curvature, vec4f(batch.leastRho)), isObserved(x));
  }
}

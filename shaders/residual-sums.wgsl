// For Equation 9: Σr² over the observed residuals within τ, and the count of those beyond it.
// #include cells batch cell-sums

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<storage> observations: array<vec4f>;
@group(0) @binding(3) var<storage> u: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> sums: Sums;

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  var squares = 0.0;
  var count = 0.0;
  for (var at = firstItem(grid, thread); at < cellQuads(); at += itemStride(grid)) {
    let r = misfit(observations[at], u[at]);
    let beyond = abs(r) > vec4f(batch.tau);
    squares += dot(select(r, vec4f(), beyond), r);
    count += dot(vec4f(beyond), vec4f(1));
  }
  shareCellSums(grid, thread, squares, count);
}

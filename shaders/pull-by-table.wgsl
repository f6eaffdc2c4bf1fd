// Moves a sketch's Y by the entry of a table that is nearest to X − Y.
// #include tile cells

struct Steps {
  perUnit: f32,
  // The entry for a residual of 0. As many lie on each side.
  middle: f32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> steps: Steps;
@group(0) @binding(2) var<storage> data: array<vec4f>;
@group(0) @binding(3) var<storage> table: array<f32>;
@group(0) @binding(4) var<storage, read_write> y: array<vec4f>;

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  for (var at = firstItem(grid, thread); at < cellQuads(); at += itemStride(grid)) {
    let entry = vec4u(round(clampTo(misfit(data[at], y[at]) * steps.perUnit, steps.middle)) + steps.middle);
    let pull = vec4f(table[entry.x], table[entry.y], table[entry.z], table[entry.w]);
    y[at] += select(vec4f(), pull, isObserved(data[at]));
  }
}

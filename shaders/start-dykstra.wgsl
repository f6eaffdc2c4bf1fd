// The column stage starts on X with missing cells at zero. The row stage starts on its own U, so Q = 0.
// #include tile cells

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<storage> observations: array<vec4f>;
@group(0) @binding(2) var<storage> rowU: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> columnData: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> rowData: array<vec4f>;

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  for (var at = firstItem(grid, thread); at < cellQuads(); at += itemStride(grid)) {
    columnData[at] = misfit(observations[at], vec4f());
    rowData[at] = rowU[at];
  }
}

// A sketch's Y = each block's value. An item's offset in the table is in its axis's list.
// #include tile

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<storage> table: array<f32>;
@group(0) @binding(2) var<storage> rowList: array<u32>;
@group(0) @binding(3) var<storage> columnList: array<vec4u>;
@group(0) @binding(4) var<storage, read_write> y: array<vec4f>;

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  for (var at = firstItem(grid, thread); at < cellQuads(); at += itemStride(grid)) {
    let row = at / shape.quads[ROWS];
    let quad = at % shape.quads[ROWS];
    let entry = rowList[row] + columnList[quad];
    y[at] = vec4f(table[entry.x], table[entry.y], table[entry.z], table[entry.w]);
  }
}

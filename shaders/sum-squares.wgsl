// For each column of the long axis's factor, the parts of its sum of squares, and of that sum under the items' weights.
// #include sketch

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> product: Product;
@group(0) @binding(2) var<storage> parts: array<vec4f>;
@group(0) @binding(3) var<storage> list: array<f32>;
@group(0) @binding(4) var<storage, read_write> table: array<vec4f>;

fn share(own: vec4f, row: u32, thread: u32) {
  publish(own, thread);
  if (thread < FACTOR_QUADS) {
    var sum = vec4f();
    for (var at = thread; at < THREADS; at += FACTOR_QUADS) {
      sum += scratch[at];
    }
    table[row * FACTOR_QUADS + thread] = sum;
  }
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  // A stride is whole rows, so a thread keeps to one quad of columns.
  var sums = mat2x4f();
  for (var at = firstItem(grid, thread); at < shape.nodes[product.axis] * FACTOR_QUADS; at += itemStride(grid)) {
    let squares = parts[at] * parts[at];
    sums += mat2x4f(squares, squares * list[at / FACTOR_QUADS]);
  }
  share(sums[0], 2 * grid.group.x, thread);
  share(sums[1], 2 * grid.group.x + 1, thread);
}

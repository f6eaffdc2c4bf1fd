// Adds a product's parts into the first.
// #include sketch

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> product: Product;
@group(0) @binding(2) var<storage, read_write> parts: array<vec4f>;

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  let quads = shape.nodes[product.axis] * FACTOR_QUADS;
  for (var at = firstItem(grid, thread); at < quads; at += itemStride(grid)) {
    var sum = vec4f();
    for (var part = 0u; part < product.parts; part++) {
      sum += parts[part * quads + at];
    }
    parts[at] = sum;
  }
}

// The leading columns of the long axis's factor, with nothing between them.
// #include sketch

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> product: Product;
@group(0) @binding(2) var<uniform> rank: Rank;
@group(0) @binding(3) var<storage> parts: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> table: array<vec4f>;

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  let quads = rank.quads[product.axis];
  for (var at = firstItem(grid, thread); at < shape.nodes[product.axis] * quads; at += itemStride(grid)) {
    table[at] = parts[at / quads * FACTOR_QUADS + at % quads];
  }
}

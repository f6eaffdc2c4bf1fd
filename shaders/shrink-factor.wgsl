// Shrinks the long axis's factor in place. Each workgroup writes its peaks: the two largest sizes, and the count of those over 0.
// #include sketch

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> product: Product;
// A row of floors, then one of caps.
@group(0) @binding(2) var<storage> bounds: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> parts: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> table: array<vec4f>;

var<workgroup> peaks: array<mat3x4f, THREADS>;

fn joined(a: mat3x4f, b: mat3x4f) -> mat3x4f {
  return mat3x4f(max(a[0], b[0]), max(min(a[0], b[0]), max(a[1], b[1])), a[2] + b[2]);
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  // A stride is whole rows, so a thread keeps to one quad of columns.
  let floors = bounds[thread % FACTOR_QUADS];
  let caps = bounds[FACTOR_QUADS + thread % FACTOR_QUADS];
  var own = mat3x4f();
  for (var at = firstItem(grid, thread); at < shape.nodes[product.axis] * FACTOR_QUADS; at += itemStride(grid)) {
    let size = max(min(abs(parts[at]), caps) - floors, vec4f());
    parts[at] = sign(parts[at]) * size;
    own = joined(own, mat3x4f(size, vec4f(), sign(size)));
  }
  peaks[thread] = own;
  workgroupBarrier();
  if (thread < FACTOR_QUADS) {
    for (var at = thread + FACTOR_QUADS; at < THREADS; at += FACTOR_QUADS) {
      own = joined(own, peaks[at]);
    }
    for (var row = 0u; row < 3; row++) {
      table[(3 * grid.group.x + row) * FACTOR_QUADS + thread] = own[row];
    }
  }
}

// One bit for each edge whose V is exactly zero, so that little is read back at each λ.
// #include grid graph

@group(0) @binding(0) var<storage> edges: array<Edge>;
@group(0) @binding(1) var<storage, read_write> fused: array<u32>;

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  let count = arrayLength(&edges);
  for (var word = firstItem(grid, thread); word < divideUp(count, 32); word += itemStride(grid)) {
    var bits = 0u;
    for (var edge = 32 * word; edge < min(32 * word + 32, count); edge++) {
      bits |= u32(edges[edge].open == 0) << (edge % 32);
    }
    fused[word] = bits;
  }
}

// Dykstra's correction. A stage's data is the other's solution plus P or Q, so adding U_other − U updates both.
// It sums (U_other − U)².
// #include cells cell-sums

struct HandOver {
  // 1 for the column stage, which takes P = −Q in a missing cell.
  mirrorsMissing: u32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> handOver: HandOver;
@group(0) @binding(2) var<storage> observations: array<vec4f>;
@group(0) @binding(3) var<storage> u: array<vec4f>;
@group(0) @binding(4) var<storage> otherU: array<vec4f>;
@group(0) @binding(5) var<storage> otherData: array<vec4f>;
@group(0) @binding(6) var<storage, read_write> data: array<vec4f>;
@group(0) @binding(7) var<storage, read_write> sums: Sums;

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  var squares = 0.0;
  for (var at = firstItem(grid, thread); at < cellQuads(); at += itemStride(grid)) {
    let other = otherU[at];
    let gap = other - u[at];
    var next = data[at] + gap;
    if (handOver.mirrorsMissing == 1) {
      next = select(2 * other - otherData[at], next, isObserved(observations[at]));
    }
    data[at] = next;
    squares += dot(gap, gap);
  }
  shareCellSums(grid, thread, squares, 0);
}

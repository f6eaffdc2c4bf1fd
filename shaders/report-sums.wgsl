// Adds up the shares of the sums that the host reads. It runs as one workgroup.
// #include sums

struct Report {
  cellSquares: f32,
  cellCount: f32,
  edgeSquares: f32,
  cgSquares: f32,
  cgSteps: f32,
  openRowEdges: f32,
  openColumnEdges: f32,
}

@group(0) @binding(0) var<storage, read_write> sums: Sums;
@group(0) @binding(1) var<storage, read_write> report: Report;

@compute @workgroup_size(THREADS)
fn main(@builtin(local_invocation_index) thread: u32) {
  let second = thread + THREADS;
  let gradient = gradientTotals(thread);
  let cells = total(vec4f(sums.cells[thread] + sums.cells[second], 0, 0), thread);
  let edgeSquares = sums.edgeSquares[thread] + sums.edgeSquares[second];
  let edges = total(vec4f(sums.openEdges[thread] + sums.openEdges[second], edgeSquares, 0), thread);
  if (thread == 0) {
    report = Report(cells.x, cells.y, edges.z, gradient.y, gradient.w, edges.x, edges.y);
  }
}

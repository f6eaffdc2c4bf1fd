// The group shrinkage V = max(0, 1 − λw/(ρ‖B‖))·B and Y = B − V, as two factors. It counts the open edges.
// #include grid kept-edges edge-factors sums

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> edgeLayout: EdgeLayout;
@group(0) @binding(2) var<storage> pieceSquares: array<f32>;
@group(0) @binding(3) var<storage, read_write> edges: array<Edge>;
@group(0) @binding(4) var<storage, read_write> links: array<Link>;
@group(0) @binding(5) var<storage, read_write> sums: Sums;
@group(0) @binding(6) var<storage> fused: array<u32>;

fn normOf(axis: u32, edge: u32) -> f32 {
  var squares = 0.0;
  for (var piece = 0u; piece < edgeLayout.pieces[axis]; piece++) {
    squares += pieceSquares[edgeLayout.firstSquare[axis] + piece * batch.edges[axis] + edge];
  }
  // WGSL defines the root through its inverse, which zero does not have.
  return select(0, sqrt(max(squares, SMALLEST)), squares > SMALLEST);
}

// Returns 1 if the edge is left open.
fn shrink(axis: u32, edge: u32) -> f32 {
  let index = edgeLayout.firstEdge[axis] + edge;
  let limit = select(batch.lambda[axis] * edges[index].weight, 0, batch.restarts == COLD);
  let norm = normOf(axis, edge);
  edges[index].norm = norm;
  let isFresh = batch.restarts != 0 && !keepsForce(index);
  if (isFresh && norm > 0) {
    setFactors(index, 1, min(limit, MOST_START_FORCE) / norm, 1);
    return 1;
  }
  // Before the first start ρ is 0.
  let rho = select(edges[index].rho, 1, isFresh || edges[index].rho == 0);
  var dual = 1.0;
  if (norm > limit / rho) {
    // Division is not correctly rounded, so the quotient can pass 1.
    dual = min(1, limit / rho / norm);
  }
  setFactors(index, 1 - dual, dual, rho);
  return f32(dual < 1);
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  var open = vec4f();
  for (var axis = 0u; axis < 2; axis++) {
    var count = 0.0;
    for (var edge = firstItem(grid, thread); edge < batch.edges[axis]; edge += itemStride(grid)) {
      count += shrink(axis, edge);
    }
    open[axis] = count;
  }
  let share = total(open, thread);
  if (thread == 0) {
    sums.openEdges[grid.group.x] = share.xy;
  }
}

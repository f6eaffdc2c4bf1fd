// B = V + Y + α(EU − V) for one chunk's edges, with each piece's share of ‖B‖². It sums ρ‖EU − V‖².
// A line of threads takes one piece of one edge. For column edges `u` is turned.
// #include tile graph kept-edges sums

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<uniform> edgeLayout: EdgeLayout;
@group(0) @binding(3) var<uniform> chunk: Chunk;
@group(0) @binding(4) var<storage> edges: array<Edge>;
@group(0) @binding(5) var<storage> u: array<vec4f>;
@group(0) @binding(6) var<storage, read_write> differences: array<vec4f>;
@group(0) @binding(7) var<storage, read_write> pieceSquares: array<f32>;
@group(0) @binding(8) var<storage, read_write> sums: Sums;
@group(0) @binding(9) var<storage> fused: array<u32>;

// Returns this lane's shares of ‖B‖² and of ρ‖EU − V‖².
fn updatePiece(index: u32, piece: u32, lane: u32) -> vec2f {
  let quads = shape.quads[chunk.axis];
  let edge = edges[edgeLayout.firstEdge[chunk.axis] + index];
  let first = (index - chunk.firstEdge) * quads;
  let end = min((piece + 1) * chunk.pieceQuads, quads);
  let isKept = keepsForce(edgeLayout.firstEdge[chunk.axis] + index);
  var squares = vec2f();
  for (var quad = piece * chunk.pieceQuads + lane; quad < end; quad += LANES) {
    let old = differences[first + quad];
    let difference = u[edge.tail * quads + quad] - edge.ratio * u[edge.head * quads + quad];
    let gap = difference - edge.open * old;
    let start = select(difference, edge.dual * old, isKept);
    let next = select(start, (edge.open + edge.dual) * old + OVER_RELAXATION * gap, batch.restarts == 0);
    differences[first + quad] = next;
    squares += vec2f(dot(next, next), dot(gap, gap));
  }
  return vec2f(squares.x, edge.rho * squares.y);
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  let axis = chunk.axis;
  let count = chunk.endEdge - chunk.firstEdge;
  let jobs = count * divideUp(shape.quads[axis], chunk.pieceQuads);
  var gapSquares = 0.0;
  for (var firstJob = grid.group.x * TILE; firstJob < jobs; firstJob += grid.groups.x * TILE) {
    // Edges run fastest, so that one piece of U stays in cache while all of them read it.
    let job = firstJob + thread / LANES;
    let index = chunk.firstEdge + job % count;
    let piece = job / count;
    var squares = vec2f();
    if (job < jobs) {
      squares = updatePiece(index, piece, thread % LANES);
    }
    gapSquares += squares.y;
    publish(vec4f(squares.x), thread);
    if (job < jobs && thread % LANES == 0) {
      var sum = 0.0;
      for (var lane = 0u; lane < LANES; lane++) {
        sum += scratch[thread + lane].x;
      }
      pieceSquares[edgeLayout.firstSquare[axis] + (chunk.firstPiece + piece) * batch.edges[axis] + index] = sum;
    }
  }
  let share = total(vec4f(gapSquares), thread).x;
  if (thread == 0) {
    sums.edgeSquares[grid.group.x] = share + select(0, sums.edgeSquares[grid.group.x], chunk.adds == 1);
  }
}

// A slab's distances: the mean of min(difference², cap) over the coordinates that both points have.
// #include search tile-pair cells

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> search: Search;
@group(0) @binding(2) var<storage> points: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> distances: array<vec4u>;

fn coordinates(band: Band, member: u32, quad: u32) -> vec4f {
  if (member < band.size && quad < shape.quads[ROWS]) {
    return points[(band.first + member) * shape.quads[ROWS] + quad];
  }
  return vec4f(MISSING);
}

// One coordinate against four other points: the capped squares, and which of them count.
fn compare(own: f32, others: vec4f) -> mat2x4f {
  let counts = isObserved(others) & isObserved(vec4f(own));
  let gap = select(vec4f(), others - own, counts);
  return mat2x4f(min(gap * gap, vec4f(search.cap)), vec4f(counts));
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  let line = thread / LANES;
  let lane = thread % LANES;
  for (var job = grid.group.x; job < search.bands * bandsInGroup(); job += grid.groups.x) {
    let inSlab = job % search.bands;
    let otherBand = job / search.bands;
    let band = bandAt(inSlab);
    var sums = mat2x4f();
    for (var first = 0u; first < shape.quads[ROWS]; first += LANES) {
      let turnedOthers = turn(coordinates(band, otherBand * TILE + line, first + lane), thread);
      holdTiles(coordinates(band, band.offset + line, first + lane), turnedOthers, thread);
      var part = mat2x4f();
      for (var quad = 0u; quad < min(LANES, shape.quads[ROWS] - first); quad++) {
        let own = leftQuad(quad, thread);
        let others = rightQuads(quad, thread);
        part += compare(own.x, others[0]) + compare(own.y, others[1]);
        part += compare(own.z, others[2]) + compare(own.w, others[3]);
      }
      sums += part;
    }
    let means = bitcast<vec4u>(sums[0] / max(sums[1], vec4f(1)));
    let at = ((inSlab * TILE + line) * bandsInGroup() + otherBand) * LANES + lane;
    distances[at] = select(vec4u(NONE), means, sums[1] > vec4f());
  }
}

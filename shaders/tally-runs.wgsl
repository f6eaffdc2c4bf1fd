// A sketch's tally: four sums for each item of an axis and each run of the other's items. The list holds the runs'
// members, then their starts.
// #include tile

// The places of `TERMS`.
const VALUES = 0u;
const POWERS = 1u;

struct Runs {
  axis: u32,
  terms: u32,
  cap: f32,
  first: u32,
  count: u32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> runs: Runs;
@group(0) @binding(2) var<storage> data: array<f32>;
@group(0) @binding(3) var<storage> y: array<f32>;
@group(0) @binding(4) var<storage> list: array<u32>;
@group(0) @binding(5) var<storage, read_write> table: array<vec4f>;

fn cellOf(item: u32, member: u32) -> u32 {
  let place = select(vec2u(list[member], item), vec2u(item, list[member]), runs.axis == ROWS);
  return place.x * 4 * shape.quads[ROWS] + place.y;
}

fn termsAt(at: u32, origin: f32) -> vec4f {
  let value = y[at];
  let observed = data[at] != MISSING;
  if (runs.terms == VALUES) {
    let offset = select(0, value - origin, observed);
    return vec4f(value, f32(observed), offset, offset * offset);
  }
  if (runs.terms == POWERS) {
    let square = value * value;
    return vec4f(value, square, square * value, square * square);
  }
  let size = select(0, min(abs(data[at] - value), runs.cap), observed);
  return vec4f(f32(observed), size, size * size, 0);
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  let items = shape.nodes[runs.axis];
  for (var job = firstItem(grid, thread); job < items * runs.count; job += itemStride(grid)) {
    // Neighbouring threads read the same row.
    let item = select(job % items, job / runs.count, runs.axis == ROWS);
    let run = select(job / items, job % runs.count, runs.axis == ROWS);
    let start = shape.nodes[1 - runs.axis] + runs.first + run;
    let origin = y[cellOf(item, list[start])];
    var sums = vec4f();
    for (var member = list[start]; member < list[start + 1]; member++) {
      sums += termsAt(cellOf(item, member), origin);
    }
    if (runs.terms == VALUES) {
      let shift = sums.z / max(sums.y, 1);
      sums = vec4f(sums.xy, origin + shift, sums.w - shift * sums.z);
    }
    table[item * runs.count + run] = sums;
  }
}

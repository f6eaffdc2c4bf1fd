// The sums of a pass over lists of entries. A thread has four columns of one piece of a list, and pieces are short, so
// none waits long for another. The threads of a piece read the same entry, and side by side in its row of `across`.
// #include grid

// The places of `Terms`.
const PRODUCTS = 0u;
const PULLS = 2u;

struct ListSettings {
  terms: u32,
  width: u32,
  limit: f32,
  weight: f32,
  low: f32,
  high: f32,
  margin: f32,
}

@group(0) @binding(0) var<uniform> settings: ListSettings;
// Each has its item and its first entry, which is counted among all bands' entries. The last marks the end.
@group(0) @binding(1) var<storage> pieces: array<vec2u>;
@group(0) @binding(2) var<storage> others: array<u32>;
@group(0) @binding(3) var<storage> values: array<f32>;
@group(0) @binding(4) var<storage> tail: array<vec2f>;
@group(0) @binding(5) var<storage> levels: array<f32>;
@group(0) @binding(6) var<storage> shares: array<vec4f>;
@group(0) @binding(7) var<storage> across: array<vec4f>;
@group(0) @binding(8) var<storage, read_write> sums: array<vec4f>;

fn tailAt(z: f32) -> vec2f {
  let place = max(z + TAIL_REACH, 0) * TAIL_STEPS;
  return mix(tail[u32(place)], tail[u32(place) + 1], fract(place));
}

fn termsAt(item: u32, at: u32, quad: u32, quads: u32) -> array<vec4f, 5> {
  let value = values[at];
  let row = 3 * quads * others[at];
  var mean = across[row + quad];
  let factor = across[row + quads + quad];
  let last = across[row + 2 * quads + quad];
  if (settings.terms == PRODUCTS) {
    return array(value * mean, value * factor, value * last, vec4f(), vec4f());
  }
  var weight = factor;
  var residual = vec4f(value - levels[item]);
  if (settings.terms == PULLS) {
    mean = vec4f();
    for (var each = 0u; each < quads; each++) {
      mean += dot(shares[item * quads + each], across[row + each]);
    }
    weight = vec4f(settings.weight);
    residual -= last;
  }
  residual -= mean;
  let limit = vec4f(settings.limit);
  let within = clamp(residual, -limit, limit);
  let pull = weight * within;
  var terms = array(pull * (2 * residual - within), pull * within, pull, weight, last);
  if (value <= settings.low || value >= settings.high) {
    let root = sqrt(max(weight, vec4f(SMALLEST)));
    let toEnd = select(-root, root, value >= settings.high);
    let z = residual * toEnd - settings.margin * root;
    let near = min(min(z, limit * root), vec4f(TAIL_REACH));
    let tails = transpose(mat4x2f(tailAt(near.x), tailAt(near.y), tailAt(near.z), tailAt(near.w)));
    let beyond = tails[1];
    terms = array(tails[0] + 2 * (z - near) * beyond, 1 + near * beyond, toEnd * beyond, weight * beyond * (beyond - near), vec4f());
  }
  if (settings.terms == PULLS) {
    return array(factor * mean, terms[1], factor * terms[2], factor, step(abs(residual), limit));
  }
  return terms;
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  let quads = settings.width / 4;
  for (var job = firstItem(grid, thread); job < (arrayLength(&pieces) - 1) * quads; job += itemStride(grid)) {
    let piece = job / quads;
    let quad = job % quads;
    var sum = mat4x4f();
    var last = vec4f();
    for (var at = pieces[piece].y; at < pieces[piece + 1].y; at++) {
      let terms = termsAt(pieces[piece].x, at - pieces[0].y, quad, quads);
      sum += mat4x4f(terms[0], terms[1], terms[2], terms[3]);
      last += terms[4];
    }
    let to = 5 * quads * piece + quad;
    for (var term = 0u; term < 4; term++) {
      sums[to + term * quads] = sum[term];
    }
    sums[to + 4 * quads] = last;
  }
}

// A sketch's X under a formula, written to Y or over X. Each axis's list holds its items' depths, then their levels.
// #include tile cells lists

// The numbers of `Curve`.
const ROOT = 1u;
const LOG = 2u;

struct Mapping {
  curve: u32,
  isProduct: u32,
  replaces: u32,
  offset: f32,
  center: f32,
  unit: f32,
  cap: f32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> mapping: Mapping;
@group(0) @binding(2) var<storage> rowList: array<f32>;
@group(0) @binding(3) var<storage> columnList: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> data: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> y: array<vec4f>;

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  for (var at = firstItem(grid, thread); at < cellQuads(); at += itemStride(grid)) {
    let row = at / shape.quads[ROWS];
    let quad = at % shape.quads[ROWS];
    let observed = isObserved(data[at]);
    var value = select(vec4f(), data[at], observed) / (ofRow(0, row) * ofQuad(0, quad));
    if (mapping.curve == LOG) {
      value = log2(value + mapping.offset);
    } else if (mapping.curve == ROOT) {
      // A root may be taken as 1 over its inverse, which 0 does not have.
      value = select(vec4f(), sqrt(value), value > vec4f(SMALLEST));
    }
    value -= select(ofRow(1, row) + ofQuad(1, quad), ofRow(1, row) * ofQuad(1, quad), mapping.isProduct != 0);
    value = select(vec4f(MISSING), clampTo((value - mapping.center) / mapping.unit, mapping.cap), observed);
    if (mapping.replaces != 0) {
      data[at] = value;
    } else {
      y[at] = value;
    }
  }
}

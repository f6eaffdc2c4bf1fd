// Moves a sketch's Y by the pull of X − Y. Each axis's list holds its items' noise, then their weights.
// #include tile cells lists

struct Influence {
  limit: f32,
  fade: f32,
  gain: f32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> influence: Influence;
@group(0) @binding(2) var<storage> data: array<vec4f>;
@group(0) @binding(3) var<storage> rowList: array<f32>;
@group(0) @binding(4) var<storage> columnList: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> y: array<vec4f>;

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  for (var at = firstItem(grid, thread); at < cellQuads(); at += itemStride(grid)) {
    let row = at / shape.quads[ROWS];
    let quad = at % shape.quads[ROWS];
    let noise = ofRow(0, row) * ofQuad(0, quad);
    let residual = misfit(data[at], y[at]);
    let limit = influence.limit * noise;
    let start = influence.fade * noise;
    let fading = start / max(start, abs(residual));
    let pulled = y[at] + influence.gain * clamp(residual, -limit, limit) * fading * fading;
    y[at] = pulled * ofRow(1, row) * ofQuad(1, quad);
  }
}

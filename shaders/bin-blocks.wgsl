// Sorts a sketch's X into bins, block by block, in Y's memory. A bin is three words: its cells, and the low and high words of
// the sum of their steps. Whole numbers add up alike in any order. An item's offset in the table of middles is in its axis's list.
// #include tile

struct Binning {
  // The bins of a block.
  size: u32,
  // The bins that this dispatch fills.
  first: u32,
  count: u32,
  width: f32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> binning: Binning;
@group(0) @binding(2) var<storage> data: array<vec4f>;
@group(0) @binding(3) var<storage> table: array<f32>;
@group(0) @binding(4) var<storage> rowList: array<u32>;
@group(0) @binding(5) var<storage> columnList: array<vec4u>;
@group(0) @binding(6) var<storage, read_write> y: array<atomic<u32>>;

fn addCell(cell: f32, entry: u32) {
  let half = u32(BIN_STEPS) * (binning.size - 1) / 2;
  let away = cell - table[entry];
  let place = u32(i32(half) + i32(round(f32(half) * clamp(away / (binning.width + abs(away)), -1, 1))));
  let bin = entry * binning.size + place / u32(BIN_STEPS) - binning.first;
  if (cell == MISSING || bin >= binning.count) {
    return;
  }
  let steps = place % u32(BIN_STEPS);
  atomicAdd(&y[3 * bin], 1);
  if (atomicAdd(&y[3 * bin + 1], steps) + steps < steps) {
    atomicAdd(&y[3 * bin + 2], 1);
  }
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  for (var at = firstItem(grid, thread); at < cellQuads(); at += itemStride(grid)) {
    let cells = data[at];
    let row = at / shape.quads[ROWS];
    let quad = at % shape.quads[ROWS];
    let blocks = rowList[row] + columnList[quad];
    for (var lane = 0u; lane < 4; lane++) {
      addCell(cells[lane], blocks[lane]);
    }
  }
}

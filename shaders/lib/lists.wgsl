// A sketch has a buffer for each axis, which holds lists of its items' numbers one after another, each in whole quads.

fn ofRow(list: u32, row: u32) -> f32 {
  return rowList[4 * list * divideUp(shape.nodes[ROWS], 4) + row];
}

fn ofQuad(list: u32, quad: u32) -> vec4f {
  return columnList[list * shape.quads[ROWS] + quad];
}

// #include tile graph

fn uAt(axis: u32, node: u32, quad: u32) -> vec4f {
  let at = node * shape.quads[axis] + quad;
  if (axis == ROWS) {
    return u[at];
  }
  return uTurned[at];
}

// Where an edge's B begins in its chunk.
fn differenceAt(axis: u32, edge: u32) -> u32 {
  return chunk.firstQuad[axis] + (edge - chunk.firstEdge[axis]) * shape.quads[axis];
}

// #include tile batch

// Keeps the turned copy of a matrix, from which column edges read whole lines as row edges do from the matrix.
fn storeTurned(tile: vec2u, thread: u32, value: vec4f) {
  if (batch.edges[COLUMNS] > 0) {
    let spot = spotIn(tile, COLUMNS, thread);
    let quad = turn(value, thread);
    if (spot.inside) {
      turned[spot.at] = quad;
    }
  }
}

// `rho` holds each cell's ρ, then each row's sum of its edges' ρ, then each column's.
// #include tile

// D, the system's diagonal and its preconditioner.
fn diagonalAt(spot: Spot) -> vec4f {
  let rowDegree = rho[cellQuads() + spot.node / 4][spot.node % 4];
  return rho[spot.at] + (rowDegree + rho[cellQuads() + divideUp(shape.nodes[ROWS], 4) + quadInRow(spot)]);
}

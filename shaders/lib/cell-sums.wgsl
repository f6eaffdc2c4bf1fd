// #include tile sums

fn shareCellSums(grid: Grid, thread: u32, first: f32, second: f32) {
  let share = total(vec4f(first, second, 0, 0), thread);
  if (thread == 0) {
    sums.cells[grid.group.x] = share.xy + select(vec2f(), sums.cells[grid.group.x], shape.adds == 1);
  }
}

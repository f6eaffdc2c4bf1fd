// A dispatch has at most MOST_GROUPS workgroups, which take their jobs in turns. So no size outgrows the grid.

// Both members are the same throughout a workgroup, so a loop over them may hold a barrier.
struct Grid {
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
}

var<workgroup> scratch: array<vec4f, THREADS>;

// Shows each thread's value to all. The first barrier lets the last use of `scratch` end.
fn publish(value: vec4f, thread: u32) {
  workgroupBarrier();
  scratch[thread] = value;
  workgroupBarrier();
}

fn firstItem(grid: Grid, thread: u32) -> u32 {
  return grid.group.x * THREADS + thread;
}

fn itemStride(grid: Grid) -> u32 {
  return grid.groups.x * THREADS;
}

fn divideUp(count: u32, size: u32) -> u32 {
  return (count + size - 1) / size;
}

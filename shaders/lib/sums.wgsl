// A kernel leaves one share of each sum for each workgroup. Every workgroup of the kernel that needs the sum adds
// the shares up itself, in one fixed order, which saves a dispatch. No kernel writes shares that it also adds up.
// #include grid

struct Sums {
  // r·D⁻¹r, r·r, the first r·D⁻¹r, and the steps taken.
  gradient: array<vec4f, MOST_GROUPS>,
  // d·q, q·D⁻¹q and r·D⁻¹r. All zero once conjugate gradients have stopped.
  system: array<vec4f, MOST_GROUPS>,
  // From the last kernel that summed over the cells.
  cells: array<vec2f, MOST_GROUPS>,
  // Σρ‖EU − V‖².
  edgeSquares: array<f32, MOST_GROUPS>,
  openEdges: array<vec2f, MOST_GROUPS>,
}

const BRANCHES = TILE / 2;

// The sum over the workgroup. The result is uniform, so it may decide whether a barrier is reached.
fn total(value: vec4f, thread: u32) -> vec4f {
  publish(value, thread);
  if (thread < BRANCHES) {
    var sum = value;
    for (var at = thread + BRANCHES; at < THREADS; at += BRANCHES) {
      sum += scratch[at];
    }
    scratch[thread] = sum;
  }
  workgroupBarrier();
  // One thread would do, but Metal can misplace the load of what a lone thread stored (gfx-rs/wgpu#4500).
  if (thread < BRANCHES) {
    var sum = vec4f();
    for (var at = 0u; at < BRANCHES; at++) {
      sum += scratch[at];
    }
    scratch[BRANCHES + thread] = sum;
  }
  return workgroupUniformLoad(&scratch[BRANCHES]);
}

// A thread adds up two shares.
const_assert MOST_GROUPS == 2 * THREADS;

fn gradientTotals(thread: u32) -> vec4f {
  return total(sums.gradient[thread] + sums.gradient[thread + THREADS], thread);
}

// What the host sets before a batch of steps. A vec2 has one value for each axis.
struct Batch {
  lambda: vec2f,
  // The ρ of a fused edge.
  rho: vec2f,
  // The edges that this stage works on: none for an axis that it leaves out.
  edges: vec2u,
  tau: f32,
  leastRho: f32,
  missingRho: f32,
  cgReduction: f32,
  // 0 in a step, or else the kind of start.
  restarts: u32,
}

// From the data, with V = EU and Y = 0.
const COLD = 1u;
// From the U that the host wrote. The edges marked as fused keep their Y, and the others' is at its limit.
const WARM = 2u;

// What the host sets before a batch of steps. A vec2 has one value for each axis.
struct Batch {
  lambda: vec2f,
  // The ρ of a fused edge.
  rho: vec2f,
  // The edges that this stage works on: none for an axis that it leaves out.
  edges: vec2u,
  tau: f32,
  cgReduction: f32,
  // 1 while the edges forget their state and take V = EU, Y = 0.
  restarts: u32,
}

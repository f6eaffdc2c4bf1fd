// WGSL may turn ρ(a − b) into ρa − ρb, which is not zero where a = b once a product is fused into the difference.
// A product cannot be carried through `max`, and no real value is below this one.
fn differenceFirst(a: vec4f, b: vec4f) -> vec4f {
  return max(a - b, vec4f(-MISSING));
}

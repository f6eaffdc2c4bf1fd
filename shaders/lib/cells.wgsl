// WGSL may assume that no value is NaN, so a missing cell holds MISSING. So does the padding of a quad.

fn isObserved(x: vec4f) -> vec4<bool> {
  return x != vec4f(MISSING);
}

// X − fit, or zero in a missing cell.
fn misfit(x: vec4f, fit: vec4f) -> vec4f {
  return select(vec4f(), x - fit, isObserved(x));
}

fn clampTo(value: vec4f, limit: f32) -> vec4f {
  return clamp(value, vec4f(-limit), vec4f(limit));
}

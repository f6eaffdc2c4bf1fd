// #include batch

fn keepsForce(index: u32) -> bool {
  return batch.restarts == WARM && ((fused[index / 32] >> (index % 32)) & 1) == 1;
}

// #include graph

// Gathers read an edge's factors from its links, which lie in their order.
fn setFactors(index: u32, open: f32, dual: f32, rho: f32) {
  edges[index].open = open;
  edges[index].dual = dual;
  edges[index].rho = rho;
  let tailLink = edges[index].tailLink;
  let headLink = edges[index].headLink;
  let coupling = rho * edges[index].ratio;
  links[tailLink].rho = coupling;
  links[headLink].rho = coupling;
  links[tailLink].pull = links[tailLink].ratio * (open - dual);
  links[headLink].pull = dual - open;
}

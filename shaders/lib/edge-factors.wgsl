// #include graph

// Gathers read an edge's factors from its links, which lie in their order.
fn setFactors(index: u32, open: f32, dual: f32, rho: f32) {
  edges[index].open = open;
  edges[index].dual = dual;
  edges[index].rho = rho;
  let tailLink = edges[index].tailLink;
  let headLink = edges[index].headLink;
  links[tailLink].rho = rho;
  links[headLink].rho = rho;
  links[tailLink].pull = rho * (open - dual);
  links[headLink].pull = rho * (dual - open);
}

// Both graphs share three tables. The rows' entries come first in each.

// The stretches of very long lists follow the nodes in their table.
struct Node {
  firstLink: u32,
  endLink: u32,
  // The sum of its edges' weights.
  strength: f32,
  // In a band's first node, one bit for each node of the band that has very many links.
  hubs: u32,
  // The place of a node's first stretch, or 0 if its list is whole. In a stretch, its node.
  partner: u32,
}

// An edge as one of its ends sees it. That end's share of Eᵀρ(V − Y − EU) is rho·(pull·B + neighbour − ratio·own).
struct Link {
  neighbor: u32,
  edge: u32,
  rho: f32,
  pull: f32,
  ratio: f32,
}

// Its difference is U_tail − ratio·U_head. V = open·B and Y = dual·B.
struct Edge {
  tail: u32,
  head: u32,
  tailLink: u32,
  headLink: u32,
  weight: f32,
  ratio: f32,
  open: f32,
  dual: f32,
  rho: f32,
  norm: f32,
}

// Each member has one value for each axis.
struct EdgeLayout {
  // Where the axis begins in the table of edges.
  firstEdge: vec2u,
  // A long B is cut into pieces, so that a few edges still fill the device. This is where their squares begin.
  firstSquare: vec2u,
  pieces: vec2u,
}

// What one buffer holds of B: some edges of one axis, over one slab.
struct Chunk {
  axis: u32,
  firstEdge: u32,
  endEdge: u32,
  firstPiece: u32,
  pieceQuads: u32,
  // 1 if an earlier chunk has begun the sums.
  adds: u32,
}

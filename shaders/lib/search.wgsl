// Points are searched a slab at a time. A slab is some bands of points, each with its distances to its whole group.
// Each group starts a new band.
// #include tile

struct Search {
  groupSize: u32,
  count: u32,
  cap: f32,
  // The threads that choose one point's neighbours: a power of two.
  team: u32,
  firstBand: u32,
  bands: u32,
}

// A distance is kept as its bits, which sort as it does. This one sorts last, and is −1 to the host.
const NONE = 0xffffffffu;

// A band's group, as its first point and its size, and the band's own place in it.
struct Band {
  first: u32,
  size: u32,
  offset: u32,
}

fn bandsInGroup() -> u32 {
  return divideUp(search.groupSize, TILE);
}

fn bandAt(inSlab: u32) -> Band {
  let band = search.firstBand + inSlab;
  let first = band / bandsInGroup() * search.groupSize;
  return Band(first, min(search.groupSize, shape.nodes[ROWS] - first), band % bandsInGroup() * TILE);
}

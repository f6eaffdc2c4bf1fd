// Each point's nearest in its slab, one pass for each neighbour, so that any count needs no more memory.
// A candidate is its distance and how far after the point it comes, cyclically, which breaks ties.
// #include search

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<uniform> search: Search;
@group(0) @binding(2) var<storage> distances: array<u32>;
@group(0) @binding(3) var<storage, read_write> neighbors: array<u32>;

var<workgroup> candidates: array<vec2u, THREADS>;

fn precedes(a: vec2u, b: vec2u) -> bool {
  return a.x < b.x || (a.x == b.x && a.y < b.y);
}

fn bestOfTeam(candidate: vec2u, thread: u32) -> vec2u {
  let seat = thread % search.team;
  workgroupBarrier();
  candidates[thread] = candidate;
  workgroupBarrier();
  for (var reach = search.team / 2; reach > 0; reach /= 2) {
    if (seat < reach && precedes(candidates[thread + reach], candidates[thread])) {
      candidates[thread] = candidates[thread + reach];
    }
    workgroupBarrier();
  }
  return candidates[thread - seat];
}

@compute @workgroup_size(THREADS)
fn main(grid: Grid, @builtin(local_invocation_index) thread: u32) {
  let teams = THREADS / search.team;
  let seat = thread % search.team;
  // A team has at least LANES threads, so a workgroup's points never pass the end of a band.
  for (var first = grid.group.x * teams; first < search.bands * TILE; first += grid.groups.x * teams) {
    let line = first + thread / search.team;
    let band = bandAt(line / TILE);
    let member = band.offset + line % TILE;
    var last = vec2u();
    for (var rank = 0u; rank < search.count; rank++) {
      var best = vec2u(NONE, 0);
      for (var other = seat; other < band.size && member < band.size; other += search.team) {
        let after = select(other + band.size - member, other - member, other >= member);
        let candidate = vec2u(distances[line * bandsInGroup() * TILE + other], after);
        if (after > 0 && precedes(last, candidate) && precedes(candidate, best)) {
          best = candidate;
        }
      }
      last = bestOfTeam(best, thread);
      if (seat == 0 && member < band.size) {
        let neighbor = band.first + (member + last.y) % band.size;
        neighbors[(band.first + member) * search.count + rank] = select(neighbor, NONE, last.x == NONE);
      }
    }
  }
}

// Sums over each node's links. Gathering needs no atomics, so the order of a sum never changes.
// The kernel defines `sumLinks(axis, spot, first, end, stride)`, its sum over some of the spot's links.
// One workgroup would keep the device waiting for a very long list. That is cut into stretches, which the kernel sums
// with `sumStretches` in an earlier dispatch.
// #include tile graph

// The stretches that a window needs. Each vec2 has one value for each axis.
struct Stretches {
  // In the table of nodes.
  first: vec2u,
  count: vec2u,
  // The length of a stretch's sum. Those of the rows come first in `stretchSums`.
  quads: vec2u,
  links: vec2u,
  // 1 in the earlier dispatch.
  isEarlier: u32,
}

fn stretchAt(axis: u32, stretch: u32, quad: u32) -> u32 {
  return axis * stretches.count[ROWS] * stretches.quads[ROWS] + stretch * stretches.quads[axis] + quad;
}

fn sumStretches(grid: Grid, thread: u32) {
  let columnsFrom = stretchAt(COLUMNS, 0, 0);
  let end = stretchAt(COLUMNS, stretches.count[COLUMNS], 0);
  for (var at = firstItem(grid, thread); at < end; at += itemStride(grid)) {
    let axis = u32(at >= columnsFrom);
    let place = at - axis * columnsFrom;
    let stretch = nodes[stretches.first[axis] + place / stretches.quads[axis]];
    let quad = place % stretches.quads[axis];
    let spot = Spot(stretch.partner, quad, stretch.partner * shape.quads[axis] + quad, true);
    stretchSums[at] = sumLinks(axis, spot, stretch.firstLink, stretch.endLink, 1);
  }
}

fn lineShare(axis: u32, spot: Spot, hub: Node, line: u32) -> vec4f {
  if (hub.partner == 0) {
    return sumLinks(axis, spot, hub.firstLink + line, hub.endLink, TILE);
  }
  let first = hub.partner - stretches.first[axis];
  let end = first + divideUp(hub.endLink - hub.firstLink, stretches.links[axis]);
  var sum = vec4f();
  for (var stretch = first + line; stretch < end; stretch += TILE) {
    sum += stretchSums[stretchAt(axis, stretch, spot.quad)];
  }
  return sum;
}

fn gather(tile: vec2u, axis: u32, thread: u32) -> vec4f {
  let spot = spotIn(tile, axis, thread);
  let band = axis * shape.nodes[ROWS] + tile[axis] * TILE;
  let line = thread / LANES;
  let lane = thread % LANES;
  let hubs = nodes[band].hubs;
  var sum = vec4f();
  if (spot.inside && (hubs & (1u << line)) == 0) {
    sum = sumLinks(axis, spot, nodes[band + line].firstLink, nodes[band + line].endLink, 1);
  }

  // One line would keep the device waiting for a hub, so all the lines share its links.
  for (var waiting = hubs; waiting != 0; waiting &= waiting - 1) {
    let hubLine = firstTrailingBit(waiting);
    let hub = nodes[band + hubLine];
    let hubSpot = spotIn(tile, axis, hubLine * LANES + lane);
    var share = vec4f();
    if (hubSpot.inside && hubSpot.quad < stretches.quads[axis]) {
      share = lineShare(axis, hubSpot, hub, line);
    }
    publish(share, thread);
    if (line == hubLine) {
      for (var at = lane; at < THREADS; at += LANES) {
        sum += scratch[at];
      }
    }
  }
  return sum;
}

// Sums over each node's links. Gathering needs no atomics, so the order of a sum never changes.
// The kernel defines `sumLinks(axis, spot, first, end, stride)`, its sum over some of the spot's links.
// #include tile graph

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
    if (hubSpot.inside) {
      share = sumLinks(axis, hubSpot, hub.firstLink + line, hub.endLink, TILE);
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

// The inner loop of select/mixture.ts, which lays out its arrays and says what each is. Everything is f64.
import { both, logsOf, powersOf } from './curves';

/** A cluster whose cost is this much over the least has no share in an item. */
const NEGLIGIBLE: f64 = 30;

function log(value: f64): f64 {
  return Math.LN2 * f64x2.extract_lane(logsOf(both(value)), 0);
}

/** How much less likely a cost is that is `excess` over the least. */
function shareOf(excess: f64): f64 {
  return excess > NEGLIGIBLE ? 0 : f64x2.extract_lane(powersOf(both((-0.5 * excess) / Math.LN2)), 0);
}

/** A label of −1 is no guess. Returns the deviance. */
export function classify(
  means: usize,
  rows: usize,
  width: usize,
  cells: usize,
  labels: usize,
  groups: usize,
  count: i32,
  centers: usize,
  precisions: usize,
  looseness: usize,
  rarities: usize,
  mostLogs: usize,
  squaredError: f64,
): f64 {
  const bytes = width * 8;
  let deviance: f64 = 0;
  for (let item: usize = 0; item < rows; item++, means += bytes, cells += bytes, labels += 4) {
    const first = load<i32>(labels) < 0 ? load<u32>(groups) : load<u32>(labels);
    let least: f64 = Infinity;
    let total: f64 = 0;
    store<u32>(labels, first);
    for (let slot = -1; slot < count; slot++) {
      const group = slot < 0 ? first : load<u32>(groups + 4 * slot);
      if (slot >= 0 && group === first) continue;
      // −2 log of the chance of the item's profile and of the cluster, up to a constant.
      let cost = load<f64>(rarities + 8 * group);
      let along: f64 = 0;
      let stretch: f64 = 1;
      let at: usize = 0;
      for (let block = group * bytes; at < bytes; at += 8, block += 8) {
        const center = load<f64>(centers + block);
        const weight = load<f64>(cells + at) * load<f64>(precisions + block);
        const residual = load<f64>(means + at) - center;
        if (weight > 0) cost += weight * residual * residual + load<f64>(looseness + block);
        // An error of scale moves an item along its cluster's profile (Sherman and Morrison).
        along += weight * residual * center;
        stretch += squaredError * weight * center * center;
        if ((cost - least - NEGLIGIBLE) * stretch > squaredError * along * along) break;
      }
      if (at < bytes) continue;
      if (squaredError > 0) cost += log(stretch) - (squaredError * along * along) / stretch;
      if (cost < least) {
        total = 1 + total * shareOf(least - cost);
        least = cost;
        store<u32>(labels, group);
      } else total += shareOf(cost - least);
    }
    deviance += total === 1 ? least : least - 2 * log(total);
    for (let at: usize = 0; at < bytes; at += 8)
      if (load<f64>(cells + at) > 0) deviance -= load<f64>(mostLogs + at);
  }
  return deviance;
}

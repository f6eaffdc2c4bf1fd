// The λ of each merge. A tree has as many groups at a λ as the path has there.
import { groupSizes, leastTightSize, type Partition } from '../math/partition';

/** Rising, each λ with its groups. What has fused stays so. */
export interface AxisPath {
  lambdas: number[];
  partitions: Partition[];
}

/** How far below the path's first λ its earlier merges lie, and how far above its last the parts that never fuse. */
const BEYOND = 2;

/** In a tree the last strays have joined their neighbours, so small groups count by the share of the items that they hold. */
function countWithoutStrays(fused: Partition): number {
  const items = fused.labels.length;
  const least = leastTightSize(items);
  let [cores, strays, strayItems] = [0, 0, 0];
  for (const size of groupSizes(fused)) {
    if (size >= least) cores++;
    else {
      strays++;
      strayItems += size;
    }
  }
  return cores + Math.round(strays * (strayItems / items));
}

/** The merges within one step of the path are spread over it, evenly in the logarithms of λ and of the count. */
export function mergeHeights({ lambdas, partitions }: AxisPath, countsStrays: boolean): number[] {
  const items = partitions[0].labels.length;
  const counts = partitions.map((fused, at) =>
    countsStrays || at === partitions.length - 1 ? fused.count : countWithoutStrays(fused),
  );
  const fewest = counts[counts.length - 1];
  const heights = new Array<number>(items - 1).fill(0);
  let [left, below] = [items, lambdas[0] / BEYOND];
  [...lambdas, BEYOND * lambdas[lambdas.length - 1]].forEach((lambda, at) => {
    const count = at < counts.length ? Math.max(fewest, counts[at]) : 1;
    const power = Math.log(below / lambda) / Math.log(left / count);
    for (; left > count; left--)
      heights[items - left] = lambda * Math.exp(power * Math.log((left - 1) / count));
    below = lambda;
  });
  return heights;
}

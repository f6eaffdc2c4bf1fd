// The λ at which a path's fused groups are most like some clusters.
import { AXES, type Axes } from '../base/axes';
import { adjustedRandIndex } from '../math/agreement';
import { countCores, type Partition } from '../math/partition';
import { mean } from '../math/robust';
import type { Counts } from '../select/select';
import type { AxisPath } from '../tree/heights';

const NEAR_EQUAL = 0.005;
/** At the first of equals, groups are on the point of fusing: the solve is slow and leaves some open. */
const MARGIN = 1.6;
/** The path's rough steps find each level about this much later than a full solve does. */
const LAG = 1.1;

/** Where counts were asked for, their axes alone decide, and a level that meets the count comes first. */
export function matchingLambda(
  paths: Axes<AxisPath | undefined>,
  clusters: Axes<Partition>,
  asked: Counts,
): number {
  const counted = AXES.filter((axis) => asked[axis]);
  const judged = (counted.length > 0 ? counted : AXES).flatMap((axis) => {
    const path = paths[axis];
    return path ? { ...path, labels: clusters[axis].labels, count: asked[axis] } : [];
  });
  const [{ lambdas }] = judged;
  const agreements = lambdas.map((_, at) =>
    mean(
      judged.map(
        ({ partitions, labels, count }) =>
          adjustedRandIndex(partitions[at].labels, labels) + Number(count === countCores(partitions[at])),
      ),
    ),
  );
  const highest = Math.max(...agreements);
  const first = agreements.findIndex((agreement) => agreement >= highest - NEAR_EQUAL);
  const beyond = agreements.findIndex((agreement, at) => at > first && agreement < highest - NEAR_EQUAL);
  const last = beyond < 0 ? Number.POSITIVE_INFINITY : lambdas[beyond - 1];
  return Math.min(MARGIN * lambdas[first], Math.sqrt(lambdas[first]) * Math.sqrt(last)) / LAG;
}

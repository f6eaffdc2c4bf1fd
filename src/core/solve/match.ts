// The λ to return with the chosen clusters.
import { sum } from 'd3-array';
import type { Graph } from '../backend/graph';
import { AXES, type Axes, otherAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import type { Model } from '../graph/model';
import type { Settings } from '../input/options';
import { adjustedRandIndex } from '../math/agreement';
import { squaredDistance } from '../math/dense';
import { centroids, groupSizes, oneGroup, type Partition, restrict } from '../math/partition';
import { indices } from '../math/random';
import { clamp, mean } from '../math/robust';
import { spreadSample } from '../normalize/order';
import type { AxisPath } from '../path/axis-paths';

const SAMPLED_ITEMS = 300;
/** The share of the clusters' contrast that U may lose to shrinkage, and a share that hardly matters. */
const SHRINKAGE = { most: 0.2, slight: 0.1 };
const NEAR_EQUAL = 0.005;
/**
 * At the first of equals, groups are on the point of fusing: the solve is slow and leaves some open. So λ goes on by
 * at least the first of these factors, and up to the second while the shrinkage is slight.
 */
const MARGINS = [1.5, 3] as const;
/** The mean over the axes. One axis that agrees in full is enough. */
const LEAST_AGREEMENT = 0.5;

/** The share of fused clusters' contrast that the edges between them take off, for each unit of λ in the scores. */
function shrinkage(scores: Matrix, { from, to, weights }: Graph, clusters: Partition): number {
  const { rows, columns } = scores;
  const { labels } = clusters;
  const centers = centroids(scores, clusters).data;
  const overall = centroids(scores, oneGroup(rows)).data;
  const contrast = sum(
    groupSizes(clusters),
    (size, group) => size * squaredDistance(centers, group * columns, overall, 0, columns),
  );
  let pull = 0;
  for (let edge = 0; edge < weights.length; edge++) {
    const [a, b] = [labels[from[edge]], labels[to[edge]]];
    if (a !== b)
      pull += weights[edge] * Math.sqrt(squaredDistance(centers, a * columns, centers, b * columns, columns));
  }
  return pull / contrast || 0;
}

/** How well the path's groups agree with the clusters, at any λ. */
function agreementAlong({ lambdas, partitions }: AxisPath, clusters: Partition): (lambda: number) => number {
  const slots = spreadSample(indices(clusters.labels.length), SAMPLED_ITEMS);
  const { labels } = restrict(clusters, slots);
  const known = new Map<number, number>();
  return (lambda) => {
    const fused =
      partitions[
        Math.max(
          0,
          lambdas.findLastIndex((each) => each <= lambda),
        )
      ];
    const agreement = known.get(fused.count) ?? adjustedRandIndex(restrict(fused, slots).labels, labels);
    known.set(fused.count, agreement);
    return agreement;
  };
}

/**
 * The λ whose fused groups agree best with the chosen clusters, among those that keep the clusters' contrast. On real
 * data the groups often form only after U has shrunk most of the way to a constant. λ then just holds the noise.
 */
export async function matchingLambda(
  model: Model,
  settings: Settings,
  paths: Axes<AxisPath | undefined>,
  chosen: Axes<Partition>,
): Promise<number> {
  const { scores, pull } = await model.pilot();
  const { graphs, matrix, robust } = model;
  const noise = pull * robust.unit;
  const rate = sum(AXES, (axis) => shrinkage(scores[axis], graphs[axis], chosen[axis])) / noise;
  const judges = AXES.flatMap((axis) => (paths[axis] ? agreementAlong(paths[axis], chosen[axis]) : []));
  const lambdas = AXES.flatMap((axis) => paths[axis]?.lambdas ?? []).sort((a, b) => a - b);
  const last = Math.min(SHRINKAGE.most / rate, MARGINS[0] * lambdas[lambdas.length - 1]);
  const kept = [...lambdas.filter((lambda) => lambda < last), last];
  const agreements = kept.map((lambda) => mean(judges.map((judge) => judge(lambda))));
  const highest = Math.max(...agreements);
  const best = kept.filter((_, at) => agreements[at] >= highest - NEAR_EQUAL);
  if (highest >= LEAST_AGREEMENT)
    return Math.min(
      clamp(SHRINKAGE.slight / rate, MARGINS[0] * best[0], MARGINS[1] * best[0]),
      best[best.length - 1],
    );
  // The force on a cell if all its item's edges pulled one way. About half of that acts.
  const force = sum(
    AXES,
    (axis) => (2 * sum(graphs[axis].weights)) / matrix[axis] / Math.sqrt(matrix[otherAxis(axis)]),
  );
  return Math.min(last, noise / (force / 2));
}

// The λ to return with the chosen clusters.
import { sum } from 'd3-array';
import type { Graph } from '../backend/graph';
import { AXES, type Axes } from '../base/axes';
import type { Matrix } from '../base/types';
import type { Model } from '../graph/model';
import { adjustedRandIndex } from '../math/agreement';
import { centroids, groupSizes, oneGroup, type Partition, restrict } from '../math/partition';
import { indices } from '../math/random';
import { spreadSample } from '../normalize/order';
import type { AxisPath } from '../path/axis-paths';

const SAMPLED_ITEMS = 300;
/** The share of the clusters' contrast that U may lose to shrinkage. */
const MOST_SHRINKAGE = 0.2;
const NEAR_EQUAL = 0.01;
/** At the first of equals, groups are on the point of fusing: the solve is slow and leaves some open. */
const MARGIN = 2;

/** The share of the clusters' contrast that one axis's edges take off, for each unit of λ, in units of the scores. */
function shrinkage(scores: Matrix, { from, to, weights }: Graph, clusters: Partition): number {
  const { data, rows, columns } = scores;
  const { labels } = clusters;
  const centers = centroids(scores, clusters).data;
  const overall = centroids(scores, oneGroup(rows)).data;
  const contrast = sum(
    groupSizes(clusters),
    (size, group) => size * sum(overall, (middle, k) => (centers[group * columns + k] - middle) ** 2),
  );
  let pull = 0;
  for (let edge = 0; edge < weights.length; edge++) {
    const [a, b] = [from[edge], to[edge]];
    if (labels[a] === labels[b]) continue;
    let along = 0;
    let squares = 0;
    for (let k = 0; k < columns; k++) {
      const gap = data[a * columns + k] - data[b * columns + k];
      along += gap * (centers[labels[a] * columns + k] - centers[labels[b] * columns + k]);
      squares += gap * gap;
    }
    pull += (weights[edge] * Math.max(0, along)) / Math.sqrt(squares) || 0;
  }
  return pull / contrast || 0;
}

/** How well the path's groups agree with the clusters, at any λ. */
function agreementAlong(
  { items, lambdas, partitions }: AxisPath,
  clusters: Partition,
): (lambda: number) => number {
  const slots = spreadSample(indices(items.length), SAMPLED_ITEMS);
  const { labels } = restrict(
    clusters,
    slots.map((slot) => items[slot]),
  );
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
 * The λ whose fused groups agree best with the chosen clusters, among those that keep the clusters' contrast. On
 * real data the last strays fuse only after U has shrunk most of the way to a constant.
 */
export async function matchingLambda(
  model: Model,
  paths: Axes<AxisPath | undefined>,
  chosen: Axes<Partition>,
): Promise<number> {
  const { scores, pull } = await model.pilot();
  const rate = sum(AXES, (axis) => shrinkage(scores[axis], model.graphs[axis], chosen[axis]));
  const most = (MOST_SHRINKAGE * pull * model.robust.unit) / rate;
  const judges = AXES.flatMap((axis) => (paths[axis] ? agreementAlong(paths[axis], chosen[axis]) : []));
  const lambdas = AXES.flatMap((axis) => paths[axis]?.lambdas ?? []).sort((a, b) => a - b);
  const last = Math.min(most, MARGIN * lambdas[lambdas.length - 1]);
  const kept = [...lambdas.filter((lambda) => lambda < last), last];
  const agreements = kept.map((lambda) => sum(judges, (judge) => judge(lambda)));
  const highest = Math.max(...agreements);
  const best = kept.filter((_, at) => agreements[at] >= highest - NEAR_EQUAL);
  return Math.min(MARGIN * best[0], best[best.length - 1]);
}

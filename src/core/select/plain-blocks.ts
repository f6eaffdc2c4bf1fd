// Blocks so far apart that a slight pattern within them does not matter, though it is more than noise.
import { range } from 'd3-array';
import { AXES } from '../base/axes';
import type { Matrix } from '../base/types';
import { pickRows } from '../math/dense';
import { leastSize, oneGroup, type Partition } from '../math/partition';
import { spreadSample } from '../normalize/order';
import type { Subject } from '../pilot/subject';
import { sumOfSquares } from './candidates/k-means';
import { WardTree } from './candidates/ward';
import { WIDE_GAP } from './division';
import { separations } from './separation';

const SAMPLED_ITEMS = 300;
const MOST_CLUSTERS = 20;
/** The share of the spread that the clusters may leave. */
const SLIGHT = 0.01;

/** Whether the clusters lie far apart and leave next to nothing. */
export function isPlain(points: Matrix, partition: Partition): boolean {
  const cloud = { points, least: 1 };
  return (
    sumOfSquares(cloud, partition) <= SLIGHT * sumOfSquares(cloud, oneGroup(points.rows)) &&
    Math.min(...separations(points, partition)) >= WIDE_GAP
  );
}

function fallsApart(points: Matrix): boolean {
  const tree = new WardTree(points);
  const counts = range(2, Math.min(MOST_CLUSTERS, Math.floor(points.rows / 2)) + 1);
  return counts.some((count) => isPlain(points, tree.cut(count, leastSize(points.rows))));
}

export async function hasPlainBlocks({ order, pilot }: Subject): Promise<boolean> {
  const { scores } = await pilot();
  return AXES.every((axis) => fallsApart(pickRows(scores[axis], spreadSample(order()[axis], SAMPLED_ITEMS))));
}

// Gaps judged against the neighbours: a cut that few links between near items cross.

import { greatest, sum } from 'd3-array';
import type { Backend, Pause } from '../../backend/backend';
import { type Graph, strengths } from '../../backend/graph';
import type { Matrix } from '../../base/types';
import { pickRows } from '../../math/dense';
import { type Cloud, nearestCenters, polish } from '../../math/kernels';
import { centroids, leastSize, oneGroup, type Partition } from '../../math/partition';
import type { Contrasts } from '../../pilot/contrasts';
import { FINE_GROUPS, islandsOf, withFreed } from '../candidates/islands';
import { type Rounding, roundingOf, search } from '../candidates/k-means';
import { WardTree } from '../candidates/ward';
import { type Division, MOST_CLUSTERS, type PathCut, searchedItems } from '../division';
import { directions, linkNeighbors } from '../neighborhood';
import { isPlain } from '../plain-blocks';
import { separations, typicalSeparation } from '../separation';

/** At Newman's 1, modularity readily slices a cloud with no gap in it. */
const RESOLUTION = 0.5;
/** Among many items, this many that link mostly to each other are a cluster, as a rare type of cell is. */
const RARE = 6;
/** Rounds of fitting the clusters' shared shape. */
const ROUNDS = 3;
/**
 * The modularity that is given up for a cut whose clusters all lie `gap` apart. The halves of one cloud seldom
 * reach 3.
 */
const TERMS = { coarser: { gap: 3, loss: 0.1 }, finer: { gap: 4.5, loss: 0.005 } };

/** The share of the weight that lies within clusters, less a part of what chance would put there. */
function modularityOn(graph: Graph): (partition: Partition) => number {
  const { from, to, weights } = graph;
  const total = sum(weights);
  const shares = strengths(graph).map((strength) => strength / (2 * total));
  return ({ labels, count }) => {
    const volumes = new Float64Array(count);
    for (let item = 0; item < labels.length; item++) volumes[labels[item]] += shares[item];
    let within = 0;
    for (let edge = 0; edge < weights.length; edge++)
      within += weights[edge] * +(labels[from[edge]] === labels[to[edge]]);
    return within / total - RESOLUTION * sum(volumes, (volume) => volume ** 2) || 0;
  };
}

/** The sampled items in one set of coordinates, with all the items. */
type View = Cloud & { all: Matrix; tree: WardTree; rounding: Rounding };

interface Candidate {
  partition: Partition;
  value: number;
  view: View;
}

/** Moves items as a Gaussian mixture with one covariance would. */
function reshape({ points, least, rounding }: View, start: Partition): Partition {
  let partition = start;
  for (let round = 0; round < ROUNDS; round++) {
    const before = partition.labels;
    partition = polish({ points: rounding(partition)(points), least }, partition);
    if (partition.labels.every((label, item) => label === before[item])) break;
  }
  return partition;
}

/** From the sampled items to all. */
function extend({ view: { all, points, rounding }, partition }: Candidate, picked: Int32Array): Partition {
  const round = rounding(partition);
  const labels = nearestCenters(round(all), centroids(round(points), partition));
  picked.forEach((item, at) => {
    labels[item] = partition.labels[at];
  });
  return { labels, count: partition.count };
}

/**
 * Modularity is slow to free a small cluster and quick to halve a large one, so among its near equals the gaps
 * decide.
 */
function settleCount(points: Matrix, tried: Candidate[], best: Candidate): Candidate {
  const { count } = best.partition;
  const hasGapsThroughout = ({ partition, value }: Candidate) => {
    const { gap, loss } = partition.count > count ? TERMS.finer : TERMS.coarser;
    return value >= best.value - loss && Math.min(...separations(points, partition)) >= gap;
  };
  return (
    tried.find(({ partition }) => partition.count <= count && isPlain(points, partition)) ??
    tried.findLast(hasGapsThroughout) ??
    best
  );
}

/** Never one cluster, unless there is one item: whether the clusters have gaps is for their separation to say. */
export async function byModularity(
  backend: Backend,
  contrasts: Contrasts,
  order: Int32Array,
  pathCut: PathCut | undefined,
  pause: Pause,
): Promise<Division> {
  const picked = searchedItems(order);
  const least = Math.min(RARE, leastSize(picked.length));
  const [plain, turned] = [contrasts.points, directions(contrasts)].map((all): View => {
    const points = pickRows(all, picked);
    return { all, points, least, tree: new WardTree(points), rounding: roundingOf(points) };
  });
  const graph = await linkNeighbors(backend, turned.points);
  const modularity = modularityOn(graph);
  const islands = islandsOf(graph, turned.tree.cut(FINE_GROUPS, least));
  const bestWith = (count: number, coarser?: Partition): Candidate => {
    const starts = [plain, turned].map((view) => ({
      view,
      start: search(view, view.tree.cut(count, least)),
    }));
    if (pathCut) starts.push({ view: plain, start: pathCut(count) });
    const freed =
      coarser &&
      greatest(
        islands.flatMap((island) => withFreed(coarser, island) ?? []),
        modularity,
      );
    if (freed) starts.push({ view: plain, start: freed });
    return starts
      .map(({ view, start }) => {
        const partition = reshape(view, start);
        return { view, partition, value: modularity(partition) };
      })
      .reduce((a, b) => ((b.partition.count - a.partition.count || b.value - a.value - 1e-9) > 0 ? b : a));
  };

  const tried: Candidate[] = [];
  let best: Candidate = { view: plain, partition: oneGroup(picked.length), value: Number.NEGATIVE_INFINITY };
  const most = Math.min(MOST_CLUSTERS, Math.max(2, picked.length / 2));
  for (let count = 2; count <= Math.min(most, 1.25 * best.partition.count + 4); count++) {
    await pause();
    const candidate = bestWith(count, tried.at(-1)?.partition);
    if (candidate.partition.count < count) break;
    tried.push(candidate);
    if (candidate.value > best.value + 1e-9) best = candidate;
  }
  const chosen = settleCount(plain.points, tried, best);
  return {
    partition: extend(chosen, picked),
    criterion: 'modularity',
    counts: tried.map(({ partition: { count }, value }) => ({ count, value })),
    separation: typicalSeparation(separations(plain.points, chosen.partition), chosen.partition.labels),
    withCount: (count) => extend(tried[count - 2] ?? bestWith(count), picked),
  };
}

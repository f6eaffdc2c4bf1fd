// The clusters of the axis that leads: the best of its path's cuts, or a mixture that is worth more.

import type { AxisName } from '../base/axes';
import { pickRows } from '../math/dense';
import type { Graph } from '../math/graph';
import { polish } from '../math/kernels';
import { oneGroup, type Partition, restrict, smallestSize, sumOfSquares } from '../math/partition';
import { clamp } from '../math/robust';
import { contrastsOf } from '../pilot/contrasts';
import type { Observations } from '../pilot/observations';
import {
  BORDER_PRICE,
  ENOUGH,
  FOLLOWED_SAMPLES,
  FREE_GAP,
  LINK_PRICE,
  MOST_CLUSTERS,
  NEAR_TIE,
  SIZE_FACTORS,
  VOTING_BORDERS,
} from './constants';
import { type Cuts, cutsOf, extended, type PathSource } from './cuts';
import { better, type Division, hasGaps } from './division';
import { Gaps } from './gaps';
import { confirmedIn, gapsIn, islandsOf, keepsApart, keptApart, type Terrain, terrainOf } from './islands';
import { shapeOf } from './shape';
import { isSliced, type Tight } from './tight';
import { elected, type Voter } from './vote';

/** The share of the weight that lies between clusters of one island. */
function cutShare({ from, to, weights }: Graph, { labels }: Partition, islands: Partition): number {
  let [cut, total] = [0, 0];
  for (let edge = 0; edge < weights.length; edge++) {
    const [a, b] = [from[edge], to[edge]];
    total += weights[edge];
    if (labels[a] !== labels[b] && islands.labels[a] === islands.labels[b]) cut += weights[edge];
  }
  return cut / total || 0;
}

const borderPrice = ({ nodes }: Graph): number =>
  BORDER_PRICE.most * Math.min(1, Math.sqrt(BORDER_PRICE.items / nodes));

const costOf = (graph: Graph, cut: Partition, islands: Partition, linkPrice = LINK_PRICE): number =>
  borderPrice(graph) * Math.max(0, cut.count - islands.count) + linkPrice * cutShare(graph, cut, islands);

function priced(tight: Tight): Division {
  const { cuts, partition, parted } = tight;
  return {
    ...tight,
    worth: 1 - costOf(cuts.graph, restrict(partition, cuts.items), restrict(parted, cuts.items)),
  };
}

/** Never one cluster, unless there is one item: whether the clusters have gaps is for their separation to say. */
async function sliceSamples(
  observations: Observations,
  axis: AxisName,
  source: PathSource,
  scored: Cuts,
  terrain: Terrain,
  allIslands: Partition,
): Promise<Division> {
  const contrasts = await contrastsOf(observations, axis);
  const cuts = await cutsOf(contrasts.points, source, FOLLOWED_SAMPLES);
  const { all, items, points, graph, least } = cuts;
  // Features are one cloud, from which a path only picks crumbs. Their modules are even slices, wherever those fall.
  const areFeatures = axis !== observations.traits.samples;
  const linkPrice = areFeatures ? 0 : LINK_PRICE;
  const at = (count: number, size?: number) =>
    areFeatures ? polish({ points, least: 1 }, cuts.at(count, size)) : cuts.at(count, size);
  const islands = confirmedIn(points, restrict(allIslands, items));
  const signal = pickRows(contrasts.signal, items);
  const total = sumOfSquares(signal, oneGroup(items.length));
  // Among few items any cut explains much, so the sums are taken over their degrees of freedom.
  const explained = (cut: Partition) =>
    1 - (sumOfSquares(signal, cut) * (items.length - 1)) / (total * (items.length - cut.count)) || 0;
  const judge = (cut: Partition) => {
    const partition = extended(cut, items, all);
    const separation = gapsIn(terrain, partition).separation();
    const isClaimed = hasGaps({ separation, partition });
    const areAllApart =
      isClaimed &&
      smallestSize(cut) >= Math.max(2, least) &&
      new Gaps({ points, noise: 0 }, cut).touching(FREE_GAP).count === cut.count;
    const parted = areAllApart ? cut : islands;
    // Clusters that have gaps have one at some border, even if none is wide enough for an island.
    const cost =
      costOf(graph, cut, parted, linkPrice) - (isClaimed && parted.count === 1 ? borderPrice(graph) : 0);
    return {
      cut,
      partition,
      separation,
      borders: cut.count - parted.count,
      worth: Math.min(explained(cut), ENOUGH) - cost,
    };
  };
  const tried = new Map<number, ReturnType<typeof judge>>();
  let best: ReturnType<typeof judge> | undefined;
  for (let count = 1; count <= clamp(items.length / 2, 2, MOST_CLUSTERS); count++) {
    const cut = keptApart(islands, at(count), points);
    if (cut.count === 1 && items.length > 1) continue;
    const next = judge(cut);
    if (next.worth > (tried.get(cut.count)?.worth ?? -Infinity)) tried.set(cut.count, next);
    if (!best || next.worth > best.worth) best = next;
    // No later cut can win, unless its gaps are better.
    if (ENOUGH - borderPrice(graph) * next.borders < best.worth) break;
  }
  const leader = best ?? judge(islands);
  /** Among the cuts that are worth nearly as much as the leader, on its path and on two others. */
  const elect = async () => {
    const isVoter = ({ worth }: Voter) => worth > leader.worth - VOTING_BORDERS * borderPrice(graph);
    const own = [...tried.values()].filter(isVoter);
    const plain = await cutsOf(contrasts.signal, source, FOLLOWED_SAMPLES);
    const others = own
      .flatMap(({ cut: { count } }) => [
        plain.at(count),
        restrict(extended(scored.at(count), scored.items, scored.all), items),
      ])
      .map((cut) => keptApart(islands, cut, points))
      .filter(({ count }) => count > 1)
      .map((cut) => ({ cut, worth: Math.min(explained(cut), ENOUGH) - costOf(graph, cut, islands) }));
    return judge(elected([...own, ...others.filter(isVoter)], borderPrice(graph)));
  };
  // Only a cloud has cuts that chance chooses among. Samples with two values lie on a lattice.
  const isCloud = !(hasGaps(leader) || areFeatures || observations.traits.isBinary);
  const chosen = isCloud && !source.levels && tried.size > 1 ? await elect() : leader;
  tried.set(chosen.cut.count, chosen);
  // With a count given, a pair of strays could take the place of a large cluster.
  const bestAt = (count: number): Partition => {
    const share = (cut: Partition) => explained(cut) - linkPrice * cutShare(graph, cut, islands);
    return SIZE_FACTORS.map((factor) => at(count, factor * least)).reduce((best, cut) =>
      share(cut) > share(best) ? cut : best,
    );
  };
  const rising = [...tried.values()].sort((a, b) => a.partition.count - b.partition.count);
  const isNear = ({ worth }: typeof chosen) => worth >= leader.worth - NEAR_TIE;
  return {
    partition: chosen.partition,
    separation: chosen.separation,
    worth: leader.worth,
    cuts,
    terrain,
    criterion: 'spread',
    counts: rising.map(({ partition, worth }) => ({ count: partition.count, value: worth })),
    withCount: (count) => extended(bestAt(count), items, all),
    rivals: {
      partitions: rising.filter(isNear).map(({ partition }) => partition),
      isRival: (other) => isNear(judge(restrict(other, items))),
    },
  };
}

export async function divideSamples(
  observations: Observations,
  axis: AxisName,
  source: PathSource,
  scored: Cuts,
  noise: number,
  tight?: Tight,
): Promise<Division> {
  const terrain = terrainOf(scored, noise, 2);
  const islands = islandsOf(terrain, scored.all);
  const rival = tight && keepsApart(islands, tight.partition) && !isSliced(tight) ? priced(tight) : undefined;
  const best = await better(rival, () => sliceSamples(observations, axis, source, scored, terrain, islands));
  return hasGaps(best) || best.partition.count === 1 ? best : { ...best, shape: shapeOf(terrain) };
}

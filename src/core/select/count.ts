// How many clusters: the cut of the path that explains most, less a price for each cluster that has no gap around it.
import type { Matrix } from '../base/types';
import type { Partition } from '../math/partition';
import { type Division, MOST_CLUSTERS } from './division';
import { separations, typicalSeparation } from './separation';

const K = (globalThis as any).K ?? {};
/** As a share of what there is to explain. */
export const PRICE = 0.05;
/** In standard deviations. No slice of a cloud lies this far from every other. */
const CLEAR_GAP = 5;

export interface Candidates {
  /** In which gaps are measured. */
  points: Matrix;
  /** The counts to choose among. */
  fewest: number;
  most: number;
  price: number;
  at(count: number): Partition;
  explained(partition: Partition): number;
}

export function chooseCount(candidates: Candidates): Pick<Division, 'partition' | 'counts' | 'separation'> {
  const { points, fewest, most, price } = candidates;
  const judge = (count: number) => {
    const partition = candidates.at(count);
    const gaps = separations(points, partition);
    const explained = candidates.explained(partition);
    const paying = Math.max(0, gaps.filter((gap) => gap < (K.gap ?? CLEAR_GAP)).length - 1);
    return { count, partition, gaps, explained, worth: explained - price * paying };
  };
  const tried = [judge(fewest)];
  let [best] = tried;
  for (let count = fewest + 1; count <= Math.min(most, MOST_CLUSTERS, 1.5 * best.count + 4); count++) {
    const next = judge(count);
    tried.push(next);
    if (next.worth > best.worth + (K.tie ?? 1e-3)) best = next;
  }
  return {
    partition: best.partition,
    counts: tried.map(({ count, explained }) => ({ count, value: explained })),
    separation: typicalSeparation(best.gaps, best.partition.labels),
  };
}

// The criterion for the number of clusters: the share of the signal that a cut explains, less a price for each cluster and
// for what the cut parts. No cut is taken that is coarser than one whose clusters all have a clear gap around them.
import type { Matrix } from '../base/types';
import { type Partition, smallestSize } from '../math/partition';
import { type Division, MOST_CLUSTERS } from './division';
import { separations, typicalSeparation } from './separation';

/** In standard deviations. No slice of a cloud lies this far from every other. */
const CLEAR_GAP = 5;
/** A pattern that explains less than this is too slight to matter, however clear: of all, and of one item's share. */
const SLIGHT = { all: 1e-3, item: 0.1 };
/** What is left beyond this share is within the error of the noise's estimate. */
const ENOUGH = 0.95;

export interface Candidates {
  /** In which gaps are measured. */
  points: Matrix;
  /** The counts to choose among. */
  fewest: number;
  most: number;
  /** The fewest items that can be seen to have a gap around them. */
  least: number;
  price: number;
  at(count: number): Partition;
  explained(partition: Partition): number;
  /** The price of parting items that belong together. */
  parting(partition: Partition): number;
}

interface Chosen extends Pick<Division, 'partition' | 'separation'> {
  /** Each count that was tried, rising. */
  tried: { count: number; share: number; worth: number }[];
}

export function chooseCount({
  points,
  fewest,
  most,
  least,
  price,
  at,
  explained,
  parting,
}: Candidates): Chosen {
  const judge = (count: number) => {
    const partition = at(count);
    const gaps = separations(points, partition);
    const share = explained(partition);
    const isClear = Math.min(...gaps) >= CLEAR_GAP && smallestSize(partition) >= least;
    return {
      count,
      partition,
      gaps,
      share,
      isClear,
      worth: Math.min(share, ENOUGH) - parting(partition) - price * (count - 1),
    };
  };
  const slight = Math.max(SLIGHT.all, SLIGHT.item / points.rows);
  const tried = [judge(fewest)];
  let [best] = tried;
  for (let count = fewest + 1; count <= Math.min(most, MOST_CLUSTERS, 1.5 * best.count + 4); count++) {
    const next = judge(count);
    tried.push(next);
    if ((next.isClear && next.share > best.share + slight) || next.worth > best.worth) best = next;
  }
  return {
    partition: best.partition,
    separation: typicalSeparation(best.gaps, best.partition.labels),
    tried,
  };
}

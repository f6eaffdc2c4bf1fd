// What the criterion makes of an axis.
import type { AxisStructure } from '../base/types';
import type { Partition } from '../math/partition';
import type { Cuts } from './cuts';

export const MOST_CLUSTERS = 100;
/** In standard deviations. The halves of a normal cloud lie 2.7 apart, and those of an even one just under this. */
export const GAP = 3.5;
/** A gap that nobody would dispute, even among a handful of items. */
export const WIDE_GAP = 2 * GAP;

export interface Division extends Omit<AxisStructure, 'kind'> {
  cuts: Cuts;
  partition: Partition;
  /** The partition with this many clusters, or with fewer if no more can be formed. */
  withCount(count: number): Partition;
}

export const hasGaps = ({ separation }: Division, least = GAP): boolean =>
  separation !== null && separation >= least;

export const atCount = (division: Division, count: number | undefined): Partition =>
  count === undefined || count === division.partition.count ? division.partition : division.withCount(count);

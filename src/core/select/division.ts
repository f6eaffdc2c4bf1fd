// What a criterion makes of an axis.
import type { AxisStructure } from '../base/types';
import type { Partition } from '../math/partition';
import { spreadSample } from '../normalize/order';

/** A search runs on at most this many items, spread over the axis. The others then join the nearest cluster. */
export const MOST_ITEMS = 1000;
export const MOST_CLUSTERS = 100;
/** In standard deviations. The halves of a normal cloud lie 2.7 apart, and those of an even one just under this. */
export const GAP = 3.5;
/** A gap that nobody would dispute, even among a handful of items. */
export const WIDE_GAP = 2 * GAP;

export interface Division extends Omit<AxisStructure, 'kind'> {
  partition: Partition;
  /** The best partition with this many clusters, or with fewer if no more can be formed. */
  withCount(count: number): Partition;
}

export const searchedItems = (order: Int32Array): Int32Array => spreadSample(order, MOST_ITEMS);

/** The searched items in this many clusters, as the λ path parts them. */
export type PathCut = (count: number) => Partition;

export const hasGaps = ({ separation }: Division, least = GAP): boolean =>
  separation !== null && separation >= least;

export const atCount = (division: Division, count: number | undefined): Partition =>
  count === undefined || count === division.partition.count ? division.partition : division.withCount(count);

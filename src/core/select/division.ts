// A candidate for an axis's clusters, and the one rule by which all are judged:
//
//   worth = the share that it explains − a price for each border that has no gap − what those borders part
import type { AxisStructure } from '../base/types';
import { type Partition, smallestSize } from '../math/partition';
import { ENOUGH } from './constants';
import type { Cuts } from './cuts';
import { chanceGap } from './gaps';
import type { Terrain } from './islands';

export interface Division extends Pick<AxisStructure, 'criterion' | 'counts' | 'separation' | 'shape'> {
  cuts: Cuts;
  terrain: Terrain;
  partition: Partition;
  worth: number;
  /** The partition with this many clusters, or with fewer if no more can be formed. */
  withCount(count: number): Partition;
  /** For slices: the other candidates that are worth nearly as much, and whether some partition is. */
  rivals?: { partitions: Partition[]; isRival(partition: Partition): boolean };
}

/** Whether clusters lie further apart than slices of data with no groups would. The smallest is the likeliest accident. */
export const hasGaps = ({ separation, partition }: Pick<Division, 'separation' | 'partition'>): boolean =>
  separation !== null && separation >= chanceGap(partition.count * smallestSize(partition));

/** The better of a mixture, which explains all but noise, and the path's slices, which are made only if they could win. */
export async function better(
  mixture: Division | undefined,
  slice: () => Promise<Division>,
): Promise<Division> {
  if (mixture && mixture.worth >= ENOUGH) return mixture;
  const slices = await slice();
  return mixture && mixture.worth >= slices.worth ? mixture : slices;
}

export const atCount = (division: Division, count: number | undefined): Partition =>
  count === undefined || count === division.partition.count ? division.partition : division.withCount(count);

// A tally in the pieces that a kernel takes: runs of one group's items, short enough for sums in f32.
import { groupMembers, type Partition } from '../math/partition';
import type { Tally, Tallying } from './backend';

const MOST_RUN = 256;
export const NO_CAP = 1e18;

export interface Runs {
  /** The items, group after group. Run r is `starts[r]` to `starts[r + 1]`. */
  members: Int32Array;
  starts: Int32Array;
  groups: number[];
}

export function toRuns(partition: Partition): Runs {
  const members = new Int32Array(partition.labels.length);
  const starts: number[] = [];
  const groups: number[] = [];
  let filled = 0;
  groupMembers(partition).forEach((items, group) => {
    members.set(items, filled);
    for (let at = 0; at < items.length; at += MOST_RUN) {
      starts.push(filled + at);
      groups.push(group);
    }
    filled += items.length;
  });
  return { members, starts: Int32Array.from([...starts, filled]), groups };
}

/** Makes a sketch's tallies, all zero. */
export function tallyMaker(): (items: number, tallying: Tallying) => Tally {
  const slots = new Map<string | undefined, Float64Array>();
  return (items, { across, slot }) => {
    const length = items * across.count;
    const used = slots.get(slot);
    const all =
      used && used.length >= 4 * length ? used.fill(0, 0, 4 * length) : new Float64Array(4 * length);
    if (slot) slots.set(slot, all);
    return [0, 1, 2, 3].map((term) => all.subarray(term * length, (term + 1) * length)) as Tally;
  };
}

/**
 * Adds a kernel's four sums for each item and each run of `groups`. Under 'values' its last two are the mean and the
 * squares about it, since f32 would lose a small spread beside a large mean.
 */
export function addRuns(
  tally: Tally,
  sums: Float32Array,
  groups: number[],
  { across, terms }: Tallying,
): void {
  const [first, second, third, fourth] = tally;
  const isCentred = terms === 'values';
  const items = sums.length / 4 / groups.length;
  for (let item = 0, at = 0; item < items; item++) {
    for (let run = 0; run < groups.length; run++, at += 4) {
      const slot = item * across.count + groups[run];
      const sum = isCentred ? sums[at + 1] * sums[at + 2] : sums[at + 2];
      first[slot] += sums[at];
      second[slot] += sums[at + 1];
      third[slot] += sum;
      fourth[slot] += isCentred ? sums[at + 3] + sum * sums[at + 2] : sums[at + 3];
    }
  }
}

/** Two lists of sums from a kernel's parts. A part has a pair for each item, or with a `pitch` a row of each. */
export function addParts(parts: Float32Array, items: number, pitch?: number): [Float64Array, Float64Array] {
  const [sums, totals] = [new Float64Array(items), new Float64Array(items)];
  const [step, apart] = pitch ? [1, pitch] : [2, 1];
  for (let first = 0; first < parts.length; first += 2 * (pitch ?? items)) {
    for (let item = 0, at = first; item < items; item++, at += step) {
      sums[item] += parts[at];
      totals[item] += parts[at + apart];
    }
  }
  return [sums, totals];
}

// A local search over partitions by splitting and merging, for any family of models.
import { type Partition, smallestSize } from '../../math/partition';

export interface Fit {
  partition: Partition;
  /** Lower is better. */
  bic: number;
}

export interface Family<Kind extends Fit> {
  /** The fewest items that a cluster may have. */
  least: number;
  fit(start: Partition): Kind;
  /** Partitions with one cluster more, the most promising first. Unless `forced`, only those worth fitting. */
  splits(fit: Kind, forced: boolean): Partition[];
  /** Likewise with one cluster fewer. */
  merges(fit: Kind, forced: boolean): Partition[];
}

/** A search runs on at most this many items. More would only find finer slices of real data, at more cost. */
export const MOST_POINTS = 1000;
export const MOST_CLUSTERS = 50;
const MOST_MOVES = 60;
const FORCED_TRIES = 3;

/** The fit from `start`, unless fitting it lost or starved a cluster. */
export function fitWhole<Kind extends Fit>(family: Family<Kind>, start: Partition): Kind | undefined {
  const fit = family.fit(start);
  const whole =
    fit.partition.count === start.count &&
    smallestSize(fit.partition) >= Math.min(family.least, smallestSize(start));
  return whole ? fit : undefined;
}

function* neighbours<Kind extends Fit>(family: Family<Kind>, fit: Kind): Generator<Partition> {
  yield* family.splits(fit, false);
  yield* family.merges(fit, false);
}

/** Takes the first split or merge that lowers the BIC, until none does. */
export async function climb<Kind extends Fit>(
  family: Family<Kind>,
  start: Kind,
  pause: () => Promise<void>,
): Promise<Kind> {
  let best = start;
  for (let move = 0, improved = true; improved && move < MOST_MOVES; move++) {
    improved = false;
    for (const partition of neighbours(family, best)) {
      await pause();
      const fit = fitWhole(family, partition);
      improved = fit !== undefined && fit.bic < best.bic;
      if (fit && improved) {
        best = fit;
        break;
      }
    }
  }
  return best;
}

/** Splits or merges until there are `count` clusters, or none can be split. */
export async function forceCount<Kind extends Fit>(
  family: Family<Kind>,
  start: Kind,
  count: number,
  pause: () => Promise<void>,
): Promise<Kind> {
  let best = start;
  while (best.partition.count !== count) {
    await pause();
    const starts =
      best.partition.count > count
        ? family.merges(best, true)
        : family.splits(best, true).slice(0, FORCED_TRIES);
    if (starts.length === 0) break;
    const fits = starts.flatMap((partition) => fitWhole(family, partition) ?? []);
    best = fits.sort((a, b) => a.bic - b.bic)[0] ?? { ...family.fit(starts[0]), partition: starts[0] };
  }
  return best;
}

// The search over counts.

/**
 * Tries counts that double for as long as more clusters `mayGain`, then closes in on the best, and ends with all within three of it. Returns what was
 * tried, by rising count.
 */
export function searchCounts<Tried extends { worth: number }>(
  most: number,
  judge: (count: number) => Tried,
  mayGain: (last: Tried, best: Tried) => boolean,
): { best: Tried; tried: Tried[] } {
  const tried: Tried[] = [];
  let best = 1;
  const attempt = (count: number) => {
    tried[count] = judge(count);
    if (tried[count].worth > tried[best].worth) best = count;
  };
  attempt(1);
  for (let count = 1; count < most && mayGain(tried[count], tried[best]); ) {
    count = Math.min(most, 2 * count);
    attempt(count);
  }
  /** Whether a count this far from the best is better. */
  const improves = (step: number): boolean => {
    const before = best;
    for (const count of [before - step, before + step])
      if (count >= 1 && count <= most && !tried[count]) attempt(count);
    return best !== before;
  };
  for (let step = best >> 2; step > 3; step >>= 1) while (improves(step));
  while ([1, 2, 3].some(improves));
  return { best: tried[best], tried: tried.filter(Boolean) };
}

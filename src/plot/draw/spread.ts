/**
 * The places nearest to `wanted`, in least squares, that keep their order and lie between `from` and `to`, each at least
 * its gap after the one before. Runs that would overlap move as one.
 */
export function spreadOut(
  wanted: number[],
  gapBefore: (k: number) => number,
  from: number,
  to: number,
): number[] {
  let packed = 0;
  const offsets = wanted.map((_, k) => {
    packed += k > 0 ? gapBefore(k) : 0;
    return packed;
  });
  const runs: { shift: number; count: number }[] = [];
  wanted.forEach((place, k) => {
    let run = { shift: place - offsets[k], count: 1 };
    for (let last = runs.at(-1); last && last.shift > run.shift; last = runs.at(-1)) {
      const count = last.count + run.count;
      run = { shift: (last.shift * last.count + run.shift * run.count) / count, count };
      runs.pop();
    }
    runs.push(run);
  });
  return runs
    .flatMap(({ shift, count }) => Array<number>(count).fill(Math.max(from, Math.min(shift, to - packed))))
    .map((shift, k) => shift + offsets[k]);
}

import { median } from 'd3-array';

/** The median of `runs` timings, after one more that lets the compiler settle, with the last result. */
export async function timed<Result>(
  work: () => Result | Promise<Result>,
  runs = 5,
): Promise<{ seconds: number; result: Result }> {
  let result = await work();
  const times = [];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    result = await work();
    times.push((performance.now() - start) / 1000);
  }
  return { seconds: median(times) ?? Number.NaN, result };
}

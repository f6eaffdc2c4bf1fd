// A matrix on a backend, for the length of one piece of work.
import type { Backend, Cells, Sketch } from '../backend/backend';
import { perAxis } from '../base/axes';
import type { LowRank } from '../pilot/low-rank';

/** Fills a sketch's Y with 0. */
export const NO_FIT: LowRank = [
  { factors: perAxis(() => ({ data: new Float32Array(0), width: 4 })), rank: 0 },
];

export async function onSketch<Result>(
  backend: Backend,
  cells: Cells,
  work: (sketch: Sketch) => Promise<Result>,
): Promise<Result> {
  const sketch = await backend.sketch(cells);
  return work(sketch).finally(() => sketch.dispose());
}

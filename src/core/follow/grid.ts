// A grid of λ for a caller who gives none.
import { AXES, otherAxis } from '../base/axes';
import { mean } from '../math/robust';
import type { Follower } from './follower';

export async function chooseGrid({ model }: Follower, count: number): Promise<number[]> {
  const noise = Math.min(model.tau, model.robust.unit);
  const starts = AXES.map(
    (axis) => (0.04 * noise * Math.sqrt(model.matrix[otherAxis(axis)])) / mean(model.graphs[axis].weights),
  ).filter(Number.isFinite);
  const first = starts.length > 0 ? Math.min(...starts) : noise;
  return Array.from({ length: count }, (_, at) => first * 1e4 ** (at / count));
}

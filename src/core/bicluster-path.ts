// The solutions at many λ, one after another.
import type { MatrixInput, PathOptions, PathSolution } from './base/types';
import type { Report } from './input/job';
import { toPathSettings } from './input/path-options';
import { openPath } from './open-path';

/** About the share of the time that goes before the first solve. */
const OPENING_SHARE = 0.2;

/** Frees the path of an iterator that was dropped half-way, and so never runs its `finally`. */
const dropped = new FinalizationRegistry<() => void>((dispose) => dispose());

/**
 * Solves the problem at each λ, in rising order. The matrix is prepared once, and each solve starts from the last.
 * Leaving the loop early frees everything.
 *
 * @example
 * const x = [[9, 8, 1, 0], [1, 0, 7, 8], [8, 9, 0, 1], [0, null, 8, 7]];
 * for await (const { lambda, rowLabels } of biclusterPath(x, { lambdas: [0.1, 1, 10] })) console.log(lambda, rowLabels);
 */
export async function* biclusterPath(
  x: MatrixInput,
  options: PathOptions = {},
): AsyncGenerator<PathSolution, void, undefined> {
  const { settings, lambdas: asked } = toPathSettings(options);
  const { lambdas: _, ...fitOptions } = options;
  const { signal } = settings;
  const path = await openPath(x, {
    ...fitOptions,
    onProgress: ({ stage, fraction }) => settings.onProgress?.({ stage, fraction: OPENING_SHARE * fraction }),
  });
  // A caller who aborts may never ask for the next solution.
  signal?.addEventListener('abort', path.dispose);
  // Only the iterator holds this.
  const lifetime = {};
  dropped.register(lifetime, path.dispose, lifetime);
  try {
    const lambdas = asked ?? (await path.grid(undefined, { signal }));
    const report: Report = (done) =>
      settings.onProgress?.({ stage: 'solve', fraction: 1 - (1 - OPENING_SHARE) * (1 - done) });
    for (const [at, lambda] of lambdas.entries())
      yield await path.solveAt(lambda, {
        signal,
        onProgress: ({ fraction }) => report((at + fraction) / lambdas.length),
      });
  } finally {
    dropped.unregister(lifetime);
    signal?.removeEventListener('abort', path.dispose);
    path.dispose();
  }
}

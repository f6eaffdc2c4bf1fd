import type { Progress } from '../core/shared';

const stageNames: Record<Progress['stage'], string> = {
  pilot: 'estimating the noise',
  graph: 'finding neighbours',
  validate: 'cross-validating',
  path: 'following the path',
  select: 'choosing clusters',
  solve: 'solving',
};

/** Runs `work` under a progress bar, if standard error is a terminal and the bar is wanted. `doing` stands for every stage. */
export async function withProgress<Result>(
  wanted: boolean,
  work: (onProgress?: (progress: Progress) => void) => Promise<Result>,
  doing?: string,
): Promise<Result> {
  if (!wanted || !process.stderr.isTTY) return work();
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  // The cursor and line wrapping are left alone, so Ctrl-C has nothing to restore.
  const bar = new SingleBar(
    { format: '{bar} {percentage}% {stage}', barsize: 30, clearOnComplete: true, linewrap: true },
    Presets.shades_classic,
  );
  bar.start(1, 0, { stage: '' });
  try {
    return await work(({ stage, fraction }) => bar.update(fraction, { stage: doing ?? stageNames[stage] }));
  } finally {
    bar.stop();
  }
}

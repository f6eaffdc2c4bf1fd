// The entry `rcbc/layers`: normalise, peel layers, and give them in the caller's indices and units.
import type { Backend } from './backend/backend';
import { type Axes, otherAxis } from './base/axes';
import type { Layer, LayerOptions, LayersResult } from './base/layer-types';
import { checkOptions, type Rule } from './base/option-rules';
import type { Matrix, MatrixInput } from './base/types';
import { withBackend } from './choose-backend';
import { Job } from './input/job';
import { toMatrix } from './input/matrix';
import { RULES, type Settings, toSettings } from './input/options';
import { LEAST_FEATURES, LEAST_SAMPLES } from './layers/constants';
import { Features } from './layers/features';
import { peelLayers } from './layers/peel';
import type { Found } from './layers/stack';
import { seenIn } from './normalize/faint';
import { prepare } from './prepare';

export type { Layer, LayerOptions, LayersResult };

const {
  normalize,
  samples,
  missingMeans,
  keepDepths,
  baseline,
  batch,
  backend,
  device,
  threads,
  seed,
  signal,
  onProgress,
} = RULES;
const LAYER_RULES: Record<keyof LayerOptions, Rule> = {
  normalize,
  samples,
  missingMeans,
  keepDepths,
  baseline,
  batch,
  backend,
  device,
  threads,
  seed,
  signal,
  onProgress,
};

export async function findLayers(x: MatrixInput, options: LayerOptions = {}): Promise<LayersResult> {
  const settings = toSettings(checkOptions(options, LAYER_RULES));
  const matrix = toMatrix(x);
  const job = new Job(settings.signal, settings.onProgress);
  return withBackend(settings, matrix.data.length, job.pause, (chosen) =>
    layersOn(chosen, matrix, settings, job),
  );
}

async function layersOn(
  backend: Backend,
  input: Matrix,
  settings: Settings,
  job: Job,
): Promise<LayersResult> {
  job.begin('pilot', 0.2);
  const { observations, normalization } = await prepare(backend, input, settings);
  await observations.release();
  const { matrix, order, traits, step } = observations;
  const { samples } = traits;
  const items = seenIn(order, otherAxis(samples), traits.faint);
  const result = { layers: [], samples, normalization, backend: backend.name, warnings: [] };
  if (items[samples].length < 2 * LEAST_SAMPLES || items[otherAxis(samples)].length < LEAST_FEATURES)
    return result;
  const features = new Features(matrix, items, samples, step);
  const toLayer = ({ isIn, scores, members: fits, strength, chance }: Found): Layer => {
    const own = fits
      .map(({ feature, effect }) => [items[otherAxis(samples)][feature], effect * features.units[feature]])
      .sort(([a], [b]) => a - b);
    const inOrder = new Array<number>(scores.length);
    for (const [at, sample] of items[samples].entries()) inOrder[sample] = scores[at];
    const members = {
      [samples]: Array.from(items[samples].filter((_, at) => isIn[at]).sort()),
      [otherAxis(samples)]: own.map(([item]) => item),
    } as Axes<number[]>;
    return {
      rows: members.rows,
      columns: members.columns,
      effects: own.map(([, effect]) => effect),
      scores: inOrder,
      strength,
      chance,
    };
  };
  return { ...result, layers: (await peelLayers(backend, features, settings.seed, job)).map(toLayer) };
}

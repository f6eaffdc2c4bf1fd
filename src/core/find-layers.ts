// The entry `rcbc/layers`: normalise, peel layers, and give them in the caller's indices and units.
import type { Backend } from './backend/backend';
import { type Axes, type AxisName, otherAxis, perAxis } from './base/axes';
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
import { inFull } from './math/stored';
import { seenIn } from './normalize/faint';
import { prepare } from './prepare';

export type { Layer, LayerOptions, LayersResult };

const OPTIONS: (keyof LayerOptions)[] = [
  'normalize',
  'samples',
  'missingMeans',
  'keepDepths',
  'baseline',
  'batch',
  'backend',
  'device',
  'threads',
  'seed',
  'signal',
  'onProgress',
];

/**
 * Finds layers: sets of features that are together higher or lower in a set of samples. They may share rows and columns.
 *
 * @example
 * const { layers } = await findLayers(x, { normalize: 'auto' });
 * for (const { rows, columns, strength, chance } of layers) console.log(rows, columns, strength, chance);
 */
export async function findLayers(x: MatrixInput, options: LayerOptions = {}): Promise<LayersResult> {
  const rules = Object.fromEntries(OPTIONS.map((name) => [name, RULES[name]]));
  const settings = toSettings(checkOptions(options, rules as Record<keyof LayerOptions, Rule>));
  const matrix = inFull(toMatrix(x));
  const job = new Job(settings.signal, settings.onProgress);
  const result = await withBackend(settings, matrix.data.length, job.pause, (backend) =>
    layersOn(backend, matrix, settings, job),
  );
  job.begin('select', 1)(1);
  return result;
}

async function layersOn(
  backend: Backend,
  input: Matrix,
  settings: Settings,
  job: Job,
): Promise<LayersResult> {
  job.begin('pilot', 0.2);
  const { observations, normalization } = await prepare(backend, input, settings);
  await observations.release?.();
  const { matrix, order, traits, step } = observations;
  const { samples, faint } = traits;
  const items = seenIn(order, otherAxis(samples), faint);
  const [sampleCount, featureCount] = [items[samples].length, items[otherAxis(samples)].length];
  const facts = { samples, normalization, backend: backend.name };
  if (sampleCount < 2 * LEAST_SAMPLES || featureCount < LEAST_FEATURES) {
    const warning =
      `No layer was looked for. That takes ${2 * LEAST_SAMPLES} samples and ${LEAST_FEATURES} features, ` +
      `and with the samples in its ${samples} the matrix has ${sampleCount} and ${featureCount}.`;
    return { layers: [], ...facts, warnings: [warning] };
  }
  const features = new Features(matrix, items, samples, step);
  const { layers, isExhausted } = await peelLayers(backend, features, settings.seed, job);
  return {
    layers: layers.map((layer) => toLayer(layer, items, samples, features.units)),
    ...facts,
    warnings: isExhausted
      ? []
      : ['The search was still finding layers in its last round, so the data may hold more.'],
  };
}

/** `items` are the caller's indices of those that were searched. */
function toLayer(found: Found, items: Axes<Int32Array>, samples: AxisName, units: Float64Array): Layer {
  const members = found.members
    .map(({ feature, effect }) => ({
      item: items[otherAxis(samples)][feature],
      effect: effect * units[feature],
    }))
    .sort((a, b) => a.item - b.item);
  const scores = new Array<number>(found.scores.length);
  for (const [at, sample] of items[samples].entries()) scores[sample] = found.scores[at];
  return {
    ...perAxis((axis) =>
      axis === samples
        ? Array.from(items[samples].filter((_, at) => found.isIn[at]).sort())
        : members.map(({ item }) => item),
    ),
    effects: members.map(({ effect }) => effect),
    scores,
    strength: found.strength,
    chance: found.chance,
  };
}

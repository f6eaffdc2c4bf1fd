// Where the search starts: the samples' principal components, and single features.
import { SKETCH_WIDTH } from '../backend/backend';
import { perAxis } from '../base/axes';
import { indices, type Random, sampleIndices } from '../math/random';
import { clamp } from '../math/robust';
import { orderBy } from '../math/sort';
import { Subspace } from '../pilot/subspace';
import { BEST_FEATURES, CONSIDERED_FEATURES, RANDOM_FEATURES, SAME_START, SUBSPACE_STEPS } from './constants';
import { rowOf, type Singles } from './features';
import { likeness, splitter, toContrast } from './split';
import { columnsOf, featureContrast, type View } from './view';

/** Gives the gain of a feature's own best split, once it is clipped. */
export function ownGain(standard: Singles, limit: number): (feature: number) => number {
  const split = splitter(standard.columns);
  const held = new Float32Array(standard.columns);
  return (feature) => {
    const row = rowOf(standard, feature);
    for (let at = 0; at < held.length; at++) held[at] = clamp(row[at], -limit, limit) || 0;
    return split(held.sort()).gain;
  };
}

async function components({ sketch, standard, isWide }: View, random: Random): Promise<Float32Array[]> {
  const subspace = new Subspace(
    sketch,
    perAxis((axis) => indices(standard[axis])),
    random,
  );
  for (let step = 0; step < SUBSPACE_STEPS; step++) await subspace.improve();
  if (!isWide) return columnsOf(subspace.short.data, subspace.width).map(toContrast);
  const data = new Float32Array(standard.columns * SKETCH_WIDTH);
  await subspace.project();
  await sketch.leading({ data, width: SKETCH_WIDTH });
  return columnsOf(data, subspace.width).map(toContrast);
}

export async function startsOf(view: View, ownGains: Float32Array, random: Random): Promise<Float32Array[]> {
  const ranked = orderBy(ownGains).reverse();
  const contrastOf = (feature: number) => featureContrast(view.standard, feature, view.response);
  // A large layer would otherwise have all the best features.
  const best: Float32Array[] = [];
  for (const feature of ranked.subarray(0, CONSIDERED_FEATURES)) {
    const contrast = contrastOf(feature);
    if (best.every((other) => likeness(other, contrast) < SAME_START)) best.push(contrast);
    if (best.length === BEST_FEATURES) break;
  }
  const others = Array.from(sampleIndices(ranked.length, RANDOM_FEATURES, random), contrastOf);
  return [...(await components(view, random)), ...others, ...best];
}

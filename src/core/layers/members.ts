// From a split that the search found to a layer: its samples and features, by their likelihood.
import { mean } from 'd3-array';
import { orderBy } from '../math/sort';
import { CORE_FEATURES, FLOOR_SHARE, LEAST_FEATURES, LEAST_LOADING, LEAST_SAMPLES, LOADING_SHARE } from './constants';
import { membershipTest } from './evidence';
import { totalOf } from '../math/robust';
import type { Levels, Student } from './student';

const MOST_STEPS = 4;

export interface Members {
  /** 1 for each of its samples. */
  isIn: Uint8Array;
  scores: Float64Array;
  fits: Levels[];
}

/** The features that are worth fitting, strongest first, and the first of them, which decide the samples. */
export interface Shortlist {
  loadings: Float32Array;
  features: number[];
  core: number[];
}

export function shortlistOf(loadings: Float32Array): Shortlist {
  const sizes = loadings.map(Math.abs);
  const ranked = orderBy(sizes).reverse();
  const peak = sizes[ranked[1]];
  const above = (least: number) => {
    const end = ranked.findIndex((feature) => sizes[feature] < least);
    return Array.from(end < 0 ? ranked : ranked.subarray(0, end));
  };
  return {
    loadings,
    features: above(Math.max(LEAST_LOADING, LOADING_SHARE * peak)),
    core: above(FLOOR_SHARE * peak).slice(0, CORE_FEATURES),
  };
}

const sizeOf = ({ evidence }: Levels): number => Math.abs(evidence);

/** Undefined if too few samples or features are left. */
export function findMembers(student: Student, shortlist: Shortlist, start: Uint8Array): Members | undefined {
  const evidence = shortlist.loadings.slice();
  const choose = (features: number[], isIn: Uint8Array) => {
    const fits = features.map((feature) => student.levels(feature, isIn)).sort((a, b) => sizeOf(b) - sizeOf(a));
    for (const fit of fits) evidence[fit.feature] = fit.evidence;
    const isMember = membershipTest(evidence, mean(fits.slice(0, LEAST_FEATURES), sizeOf) ?? 0);
    return fits.filter((fit) => isMember(fit.evidence));
  };
  let isIn = start;
  for (let step = 1; ; step++) {
    const size = totalOf(isIn);
    if (2 * size > isIn.length) isIn = isIn.map((inside) => 1 - inside);
    const scores = student.scores(choose(shortlist.core, isIn));
    const next = Uint8Array.from(scores, (score) => Number(score > 0.5));
    const count = totalOf(next);
    if (Math.min(count, next.length - count) < LEAST_SAMPLES) return undefined;
    const isSettled = step === MOST_STEPS || next.every((inside, sample) => inside === isIn[sample]);
    isIn = next;
    if (!isSettled) continue;
    const isLarger = 2 * count > isIn.length;
    if (isLarger) isIn = isIn.map((inside) => 1 - inside);
    const fits = choose(shortlist.features, isIn);
    return fits.length < LEAST_FEATURES ? undefined : { isIn, scores: isLarger ? scores.map((score) => 1 - score) : scores, fits };
  }
}

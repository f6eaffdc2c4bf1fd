// From a split that the search found to a layer: its samples and features, by their likelihood.

import { range, sum } from 'd3-array';
import { totalOf } from '../math/robust';
import { orderBy } from '../math/sort';
import { CORE_FEATURES, FLOOR_SHARE, LEAST_FEATURES, LEAST_SAMPLES, LOADING_SHARE } from './constants';
import { membershipTest } from './evidence';
import type { Levels, Student } from './student';

const MOST_STEPS = 4;

export interface Samples {
  /** 1 for each of a layer's samples. */
  isIn: Uint8Array;
  scores: Float64Array;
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
    features: above(LOADING_SHARE * peak),
    core: above(FLOOR_SHARE * peak).slice(0, CORE_FEATURES),
  };
}

const sizeOf = ({ evidence }: Levels): number => Math.abs(evidence);

const inside = (scores: Float64Array): Uint8Array => Uint8Array.from(scores, (score) => Number(score > 0.5));

/** Of two halves it is the one with the first sample, whichever the search came to. */
export const isLarger = (isIn: Uint8Array): boolean => 2 * totalOf(isIn) + isIn[0] > isIn.length;

/** The fits with the most evidence first. */
const fitted = (student: Student, features: number[], isIn: Uint8Array): Levels[] =>
  features.map((feature) => student.levels(feature, isIn)).sort((a, b) => sizeOf(b) - sizeOf(a));

/** Fits the core's levels and the samples' scores in turn. The samples are the smaller side, and none if that is too few. */
export function findSamples(student: Student, core: number[], start: Uint8Array): Samples | undefined {
  let isIn = start;
  for (let step = 1; ; step++) {
    const fits = fitted(student, core, isIn);
    const scores = student.scores(fits.filter((fit) => sizeOf(fit) >= FLOOR_SHARE * sizeOf(fits[1])));
    const own = isLarger(inside(scores)) ? scores.map((score) => 1 - score) : scores;
    const next = inside(own);
    if (totalOf(next) < LEAST_SAMPLES) return undefined;
    if (step === MOST_STEPS || next.every((side, sample) => side === isIn[sample]))
      return { isIn: next, scores: own };
    isIn = next;
  }
}

/** Those fits whose evidence is likelier the layer's than chance's. The features that were not fitted count by their loadings. */
export function chooseFeatures(fits: Levels[], loadings: Float32Array): Levels[] {
  const evidence = loadings.slice();
  for (const fit of fits) evidence[fit.feature] = fit.evidence;
  const isMember = membershipTest(evidence, fits.map(sizeOf).sort((a, b) => b - a)[1]);
  return fits.filter((fit) => isMember(fit.evidence));
}

/** The log of the number of ways to choose. */
const choiceCost = (chosen: number, all: number): number =>
  sum(range(chosen), (at) => Math.log((all - at) / (at + 1)));

/**
 * Whether a layer gains more than the cost of naming its samples, its features and their signs, as one of noise does not. The
 * samples count twice, since under skewed noise their choice also fits the long tails.
 */
export function outweighsChoice(members: Levels[], features: number, isIn: Uint8Array): boolean {
  const gain = sum(members, ({ evidence }) => evidence ** 2 / 2 - Math.LN2);
  const cost = choiceCost(members.length, features) + 2 * choiceCost(totalOf(isIn), isIn.length);
  return members.length >= LEAST_FEATURES && gain > cost;
}

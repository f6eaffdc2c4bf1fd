// Many starts are refined together: a split gives loadings, those give scores, and the scores give a better split.
import { SKETCH_WIDTH } from '../backend/backend';
import { clamp } from '../math/robust';
import { ROAMING_PRICE, SAME_SPLIT, STAGES } from './constants';
import { likeness, memberships, splitter, toContrast } from './split';
import type { View } from './view';

export interface Candidate {
  contrast: Float32Array;
  gain: number;
  /** The number of samples on its smaller side. */
  size: number;
  /** The scores that were split, rising. */
  sorted: Float32Array;
}

/** The outermost scores are first held to the next, since one stray sample must not steer a split. */
function candidateFrom(scores: Float32Array, split: ReturnType<typeof splitter>): Candidate {
  const sorted = scores.toSorted();
  const last = sorted.length - 1;
  [sorted[0], sorted[last]] = [sorted[1], sorted[last - 1]];
  for (let at = 0; at <= last; at++) scores[at] = clamp(scores[at], sorted[0], sorted[last]);
  const best = split(sorted);
  const size = Math.min(best.below, scores.length - best.below);
  return { contrast: toContrast(memberships(scores, best)), gain: best.gain, size, sorted };
}

/** The best ones, each unlike all before it. */
function distinct(candidates: Candidate[], most: number): Candidate[] {
  const kept: Candidate[] = [];
  const ranked = candidates.filter(({ gain }) => Number.isFinite(gain)).sort((a, b) => b.gain - a.gain);
  for (const candidate of ranked) {
    const isUnlike = ({ contrast }: Candidate) => likeness(contrast, candidate.contrast) < SAME_SPLIT;
    if (kept.length < most && kept.every(isUnlike)) kept.push(candidate);
  }
  return kept;
}

/** Up to `SKETCH_WIDTH` distinct splits, best first. */
export async function search(view: View, starts: Float32Array[]): Promise<Candidate[]> {
  const [roaming, judging] = [ROAMING_PRICE, 1].map((price) => splitter(view.standard.columns, price));
  let kept: Candidate[] = [];
  for (const stage of STAGES) {
    const contrasts = stage === STAGES[0] ? starts : kept.map(({ contrast }) => contrast);
    const refined: Candidate[] = [];
    for (let first = 0; first < contrasts.length; first += SKETCH_WIDTH) {
      let batch = contrasts.slice(first, first + SKETCH_WIDTH);
      for (let left = stage.steps - 1; left >= 0; left--) {
        const split = left === 0 && stage === STAGES.at(-1) ? judging : roaming;
        const candidates = (await view.scores(batch)).map((scores) => candidateFrom(scores, split));
        batch = candidates.map(({ contrast }) => contrast);
        if (left === 0) refined.push(...candidates);
      }
    }
    kept = distinct(refined, stage.kept);
  }
  return kept;
}

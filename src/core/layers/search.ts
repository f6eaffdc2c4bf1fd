// Many starts are refined together: a split gives loadings, those give scores, and the scores give a better split.
import { SKETCH_WIDTH } from '../backend/backend';
import { APART, SAME_SPLIT, SEARCH_PRICE, STAGES } from './constants';
import { likeness, memberships, skewGain, splitter, toContrast } from './split';
import type { View } from './view';

export interface Candidate {
  contrast: Float32Array;
  gain: number;
  isApart: boolean;
}

/** The best ones, each unlike all before it. */
function distinct(candidates: Candidate[], most: number): Candidate[] {
  const kept: Candidate[] = [];
  for (const candidate of candidates
    .filter(({ gain }) => Number.isFinite(gain))
    .sort((a, b) => b.gain - a.gain)) {
    const isNew = ({ contrast }: Candidate) => likeness(contrast, candidate.contrast) < SAME_SPLIT;
    if (kept.length < most && kept.every(isNew)) kept.push(candidate);
  }
  return kept;
}

/** Up to `SKETCH_WIDTH` distinct splits, best first. */
export async function search(view: View, starts: Float32Array[]): Promise<Candidate[]> {
  const [roaming, judging] = [SEARCH_PRICE, 1].map((price) => splitter(view.standard.columns, price));
  let candidates: Candidate[] = starts.map((contrast) => ({ contrast, gain: 0, isApart: false }));
  for (const stage of STAGES) {
    const refined: Candidate[] = [];
    for (let first = 0; first < candidates.length; first += SKETCH_WIDTH) {
      let batch = candidates.slice(first, first + SKETCH_WIDTH);
      for (let step = 1; step <= stage.steps; step++) {
        const split = stage === STAGES.at(-1) && step === stage.steps ? judging : roaming;
        batch = (await view.scores(batch.map(({ contrast }) => contrast))).map((scores) => {
          const sorted = scores.toSorted();
          const best = split(sorted);
          return {
            contrast: toContrast(memberships(scores, best)),
            gain: best.gain,
            isApart: split === judging && best.gain > skewGain(sorted) + APART,
          };
        });
      }
      refined.push(...batch);
    }
    candidates = distinct(refined, stage.kept);
  }
  return candidates;
}

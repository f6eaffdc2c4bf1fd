// Layers are found in rounds. A round searches the data and a null copy of it, takes the splits that are well beyond the
// copy's best, and subtracts their layers, which may have hidden others.
import { sum } from 'd3-array';
import type { Backend } from '../backend/backend';
import type { Job } from '../input/job';
import type { Limits } from '../math/influence';
import { seededRandom } from '../math/random';
import { INTACT, MARGIN, MARGIN_SHARE, MOST_ROUNDS, SAME_SPLIT } from './constants';
import type { Features } from './features';
import { findMembers, type Members, type Shortlist, shortlistOf } from './members';
import { measureNoise, viewsFor } from './noise';
import { NullCopy } from './null-copy';
import { type Candidate, search } from './search';
import { likeness, toContrast } from './split';
import { ownGain, startsOf } from './starts';
import { Student } from './student';
import { featureContrast, type View, withView } from './view';

export interface Found extends Members {
  strength: number;
  chance: number;
  shortlist: Shortlist;
}
const contrastOf = ({ isIn }: Members) => toContrast(Float32Array.from(isIn));

export async function peelLayers(backend: Backend, features: Features, seed: number, job: Job): Promise<Found[]> {
  const noise = await measureNoise(backend, features);
  features.evenOut(noise.sampleNoise);
  const { standard } = features;
  const student = new Student(features, noise.degrees);
  const views = viewsFor(noise);
  const gainOf = ownGain(standard, 2*views[0].limit);
  const ownGains = new Float32Array(standard.rows).map((_, feature) => gainOf(feature));
  let copy: NullCopy | undefined;
  const found: Found[] = [];
  const changed = new Set<number>();
  const add = ({ fits, isIn }: Members, sign: number) => {
    for (const { feature, effect } of fits) {
      features.shift(feature, isIn, sign * effect);
      changed.add(feature);
    }
  };
  const searchIn = async (view: View, round: string) =>
    search(view, await startsOf(view, ownGains, seededRandom(seed, `starts ${round}`)));
  const agreement = (core: number[], contrast: Float32Array, limits: Limits) =>
    sum(core, (feature) => likeness(featureContrast(standard, feature, limits), contrast));
  const echoes = new Set<Found>();
  for (const limits of views) {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      job.begin('select', 0.3);
      for (const feature of changed) {
        ownGains[feature] = gainOf(feature);
        copy?.follow(feature);
      }
      changed.clear();
      const hopeful = await withView(backend, standard, limits, async (view) => {
        const all = await searchIn(view, `${round}`);
        const candidates = all.filter(({ gain }) => gain > MARGIN);
        if (process.env.V) console.log('real', noise.degrees.toFixed(1), all.slice(0,20).map((c) => `${c.gain.toFixed(0)}/${c.contrast.filter(v=>v>0).length}`).join(' '));
        if (candidates.length === 0) return [];
        const loadings = await view.loadings(candidates.map(({ contrast }) => contrast));
        return candidates.map((candidate, at) => ({ ...candidate, loadings: loadings[at] }));
      });
      if (hopeful.length === 0) break;
      copy ??= new NullCopy(standard, seededRandom(seed, 'null copy'));
      const nulls: Candidate[] = await withView(backend, copy.standard, limits, (view) => searchIn(view, `${round}`));
      if (process.env.V) console.log('null', nulls.slice(0,10).map((c) => `${c.gain.toFixed(0)}/${c.contrast.filter(v=>v>0).length}`).join(' '));
      const chance = Math.max(0, nulls[0]?.gain ?? 0);
      const passed = hopeful.filter(({ gain }) => gain > (1 + MARGIN_SHARE) * chance + MARGIN).map((candidate) => {
        const shortlist = shortlistOf(candidate.loadings);
        return { ...candidate, shortlist, before: agreement(shortlist.core, candidate.contrast, limits) };
      });
      const known = found.length;
      for (const { contrast, gain, shortlist, before } of passed) {
        await job.pause();
        if (agreement(shortlist.core, contrast, limits) < INTACT * before) continue;
        const sorted = contrast.toSorted();
        const middle = (sorted[0] + sorted[sorted.length - 1]) / 2;
        const members = findMembers(student, shortlist, Uint8Array.from(contrast, (value) => Number(value > middle)));
        if (!members) continue;
        const layer = { ...members, strength: gain, chance, shortlist };
        if (found.some((other) => likeness(contrastOf(other), contrastOf(layer)) > SAME_SPLIT)) echoes.add(layer);
        found.push(layer);
        add(members, -1);
      }
      if (found.length === known) break;
      for (const layer of found.slice(known, -1)) {
        await job.pause();
        add(layer, 1);
        Object.assign(layer, findMembers(student, layer.shortlist, layer.isIn));
        add(layer, -1);
      }
    }
  }
  return found.filter((layer) => !echoes.has(layer)).sort((a, b) => b.strength - a.strength);
}

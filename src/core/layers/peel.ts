// Layers are found in rounds. A round searches the data and a null copy of it, takes the splits that are well beyond the
// copy's best, and subtracts their layers, which may have hidden others.
import { sum } from 'd3-array';
import type { Backend } from '../backend/backend';
import type { Job } from '../input/job';
import type { Limits } from '../math/influence';
import { seededRandom } from '../math/random';
import { INTACT, MARGIN, MARGIN_SHARE, MOST_ROUNDS, SWEEPS } from './constants';
import type { Features } from './features';
import { shortlistOf } from './members';
import { measureNoise, viewsFor } from './noise';
import { NullCopy } from './null-copy';
import { type Candidate, search } from './search';
import { likeness } from './split';
import { type Claim, type Found, Stack } from './stack';
import { ownGain, startsOf } from './starts';
import { featureContrast, type View, withView } from './view';

type Passed = Claim & Pick<Candidate, 'contrast'>;

const barOver = (chance: number): number => (1 + MARGIN_SHARE) * chance + MARGIN;

function upperSide(contrast: Float32Array): Uint8Array {
  const sorted = contrast.toSorted();
  return Uint8Array.from(contrast, (value) => Number(2 * value > sorted[0] + sorted[sorted.length - 1]));
}

class Peeling {
  readonly stack: Stack;
  private readonly ownGainOf: (feature: number) => number;
  private readonly ownGains: Float32Array;
  private copy?: NullCopy;
  private rounds = 0;

  constructor(
    private readonly backend: Backend,
    private readonly features: Features,
    degrees: number,
    private readonly seed: number,
    private readonly job: Job,
  ) {
    this.stack = new Stack(features, degrees);
    this.ownGainOf = ownGain(features.standard, 2 * viewsFor(degrees)[0].limit);
    this.ownGains = new Float32Array(features.standard.rows).map((_, feature) => this.ownGainOf(feature));
  }

  /** Whether it found a layer. */
  async round(limits: Limits): Promise<boolean> {
    const report = this.job.begin('select', 0.4);
    this.rounds++;
    const { changed } = this.stack;
    for (const feature of changed) {
      this.features.refresh(feature);
      this.ownGains[feature] = this.ownGainOf(feature);
      this.copy?.follow(feature);
    }
    changed.clear();
    const passed = await this.beyondChance(limits);
    report(0.7);
    const added = await this.take(passed, limits);
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (const layer of added) {
        await this.job.pause();
        this.stack.refit(layer);
      }
    }
    report(1);
    return added.some(({ members }) => members.length > 0);
  }

  /** The data and its copy get the same starts, and so the same chances. */
  private async search(view: View): Promise<Candidate[]> {
    const starts = await startsOf(view, this.ownGains, seededRandom(this.seed, `starts ${this.rounds}`));
    const all = await search(view, starts);
    if (process.env.V) console.log(view.standard === this.features.standard ? 'real' : 'null', view.limits.limit.toFixed(1), all.slice(0,16).map((c) => `${c.isApart?'':'~'}${c.gain.toFixed(0)}/${c.contrast.filter(v=>v>0).length}`).join(' '));
    return all;
  }

  private async beyondChance(limits: Limits): Promise<Passed[]> {
    const { backend, features } = this;
    const { hopeful, loadings } = await withView(backend, features.standard, limits, async (view) => {
      const hopeful = (await this.search(view)).filter(({ gain, isApart }) => isApart && gain > barOver(0));
      const contrasts = hopeful.map(({ contrast }) => contrast);
      return { hopeful, loadings: hopeful.length > 0 ? await view.loadings(contrasts) : [] };
    });
    if (hopeful.length === 0) return [];
    this.copy ??= new NullCopy(features.standard, seededRandom(this.seed, 'null copy'));
    const best = (await withView(backend, this.copy.standard, limits, (view) => this.search(view))).find((c) => c.isApart || process.env.NG);
    const chance = Math.max(0, best?.gain ?? 0);
    return hopeful
      .filter(({ gain }) => gain > barOver(chance))
      .map(({ contrast, gain }, at) => ({ contrast, strength: gain, chance, shortlist: shortlistOf(loadings[at]) }));
  }

  /** A split that has lost its support to a stronger layer waits for the next round, which judges what is left of it. */
  private async take(passed: Passed[], limits: Limits): Promise<Found[]> {
    const { features, stack } = this;
    const supportOf = ({ shortlist, contrast }: Passed) =>
      sum(shortlist.core, (feature) => {
        if (stack.changed.has(feature)) features.refresh(feature);
        return likeness(featureContrast(features.standard, feature, limits), contrast);
      });
    const before = passed.map(supportOf);
    const added: Found[] = [];
    for (const [at, claim] of passed.entries()) {
      await this.job.pause();
      const layer = supportOf(claim) >= INTACT * before[at] && stack.add(claim, upperSide(claim.contrast));
      if (layer) added.push(layer);
      if (process.env.V) console.log('  ->', claim.strength.toFixed(0), layer && `${layer.members.length}x${sum(layer.isIn)}`);
    }
    return added;
  }
}

export async function peelLayers(backend: Backend, features: Features, seed: number, job: Job): Promise<Found[]> {
  const degrees = await measureNoise(backend, features);
  const peeling = new Peeling(backend, features, degrees, seed, job);
  for (const limits of viewsFor(degrees))
    for (let round = 0; round < MOST_ROUNDS; round++) if (!(await peeling.round(limits))) break;
  return peeling.stack.layers;
}

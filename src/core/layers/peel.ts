// Layers are found in rounds. A round searches the data and a null copy of it, takes the splits that are well beyond the
// copy's best, and subtracts their layers, which may have hidden others.
import { cross, sum } from 'd3-array';
import type { Backend } from '../backend/backend';
import type { Job } from '../input/job';
import { seededRandom } from '../math/random';
import { BAR, BLUR, INTACT, MOST_ROUNDS, SWEEPS } from './constants';
import type { Features, Singles } from './features';
import { isLarger, shortlistOf } from './members';
import { measureNoise, smoothPart } from './noise';
import { NullCopy } from './null-copy';
import { clipFor, type Response, responsesFor } from './responses';
import { type Candidate, search } from './search';
import { likeness, skewGain, toContrast } from './split';
import { type Claim, type Found, Stack } from './stack';
import { ownGain, startsOf } from './starts';
import { featureContrast, type View, withView } from './view';

type Passed = Claim & { guess: Uint8Array; contrast: Float32Array };

/**
 * A split's smaller side, and that side's contrast. Starts meet at a split from both sides and stop just short of it, and rounding
 * decides which of them is kept. So a layer must follow from the samples alone.
 */
function hardened({ contrast }: Candidate): Pick<Passed, 'guess' | 'contrast'> {
  const sorted = contrast.toSorted();
  const upper = Uint8Array.from(contrast, (value) =>
    Number(2 * value > sorted[0] + sorted[sorted.length - 1]),
  );
  const guess = isLarger(upper) ? upper.map((side) => 1 - side) : upper;
  return { guess, contrast: toContrast(Float32Array.from(guess)) };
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
    // One feature shows its two groups only beyond the clip that suits a sum of many.
    this.ownGainOf = ownGain(features.standard, 2 * clipFor(degrees));
    this.ownGains = new Float32Array(features.standard.rows).map((_, feature) => this.ownGainOf(feature));
  }

  /** Whether it found a layer. */
  async round(response: Response, isBlurred: boolean): Promise<boolean> {
    const report = this.job.begin('select', 0.4);
    this.rounds++;
    const { changed } = this.stack;
    for (const feature of changed) {
      this.features.refresh(feature);
      this.ownGains[feature] = this.ownGainOf(feature);
      this.copy?.follow(feature);
    }
    changed.clear();
    const passed = await this.beyondChance(response, isBlurred);
    report(0.7);
    const added = await this.take(passed, response);
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (const layer of added) {
        await this.job.pause();
        this.stack.refit(layer);
      }
    }
    report(1);
    return added.length > 0;
  }

  /** The data and its copy get their starts in the same way, and so the same chances. */
  private async search(view: View): Promise<Candidate[]> {
    const starts = await startsOf(view, this.ownGains, seededRandom(this.seed, `starts ${this.rounds}`));
    return search(view, starts);
  }

  private async beyondChance(response: Response, isBlurred: boolean): Promise<Passed[]> {
    const { backend, features } = this;
    const margin = Math.max(BAR.margin, Math.sqrt(features.standard.columns));
    const barOver = (chance: number) => BAR.factor * chance + (isBlurred ? BLUR.margins : 1) * margin;
    const seen = (standard: Singles) => (isBlurred ? features.blurred(standard) : standard);
    const { hopeful, loadings } = await withView(backend, seen(features.standard), response, async (view) => {
      const hopeful = (await this.search(view))
        .filter(({ gain, sorted }) => gain > barOver(0) && gain > skewGain(sorted))
        .map((candidate) => ({ ...candidate, ...hardened(candidate) }));
      const contrasts = hopeful.map(({ contrast }) => contrast);
      return { hopeful, loadings: hopeful.length > 0 ? await view.loadings(contrasts) : [] };
    });
    if (hopeful.length === 0) return [];
    this.copy ??= new NullCopy(features.standard, seededRandom(this.seed, 'null copy'));
    const nulls = await withView(backend, seen(this.copy.standard), response, (view) => this.search(view));
    return hopeful.flatMap(({ guess, contrast, gain, size }, at) => {
      // Chance gains most with a handful of samples, which says nothing of far larger splits.
      const chance = Math.max(0, nulls.find((other) => 2 * other.size >= size)?.gain ?? 0);
      return gain > barOver(chance)
        ? { guess, contrast, strength: gain, chance, shortlist: shortlistOf(loadings[at]) }
        : [];
    });
  }

  /** A split that has lost its support to a stronger layer waits for the next round, which judges what is left of it. */
  private async take(passed: Passed[], response: Response): Promise<Found[]> {
    const { features, stack } = this;
    const supportOf = ({ shortlist, contrast }: Passed) =>
      sum(shortlist.core, (feature) => {
        if (stack.changed.has(feature)) features.refresh(feature);
        return likeness(featureContrast(features.standard, feature, response), contrast);
      });
    const before = passed.map(supportOf);
    const added: Found[] = [];
    for (const [at, claim] of passed.entries()) {
      await this.job.pause();
      const layer = supportOf(claim) >= INTACT * before[at] && stack.add(claim, claim.guess);
      if (layer) added.push(layer);
    }
    return added;
  }
}

/** It `isExhausted` if a round found nothing more. */
export async function peelLayers(
  backend: Backend,
  features: Features,
  seed: number,
  job: Job,
): Promise<{ layers: Found[]; isExhausted: boolean }> {
  const degrees = await measureNoise(backend, features);
  const peeling = new Peeling(backend, features, degrees, seed, job);
  let isExhausted = false;
  for (const [response, isBlurred] of cross(
    responsesFor(degrees),
    features.hasTies ? [false, true] : [false],
  )) {
    isExhausted = false;
    for (let round = 0; round < MOST_ROUNDS && !isExhausted; round++)
      isExhausted = !(await peeling.round(response, isBlurred));
  }
  const { stack } = peeling;
  if (stack.layers.length > 0) {
    for (const feature of stack.changed) features.refresh(feature);
    await stack.sharpen(await smoothPart(backend, features), job.pause);
  }
  return { layers: stack.layers, isExhausted };
}

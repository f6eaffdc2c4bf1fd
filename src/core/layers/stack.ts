// The layers that have been subtracted from the features.
import type { Pause } from '../backend/backend';
import type { LowRank } from '../pilot/low-rank';
import { LEAST_FEATURES, SAME_SPLIT } from './constants';
import type { Features } from './features';
import { chooseFeatures, findSamples, outweighsChoice, type Samples, type Shortlist } from './members';
import { likeness, toContrast } from './split';
import { type Levels, Student } from './student';

/** What the search says of a layer. */
export interface Claim {
  strength: number;
  chance: number;
  shortlist: Shortlist;
}

export interface Found extends Claim, Samples {
  /** Of the whole shortlist, and of the layer's own features. */
  fits: Levels[];
  members: Levels[];
}

const contrastOf = ({ isIn }: Samples): Float32Array => toContrast(Float32Array.from(isIn));

export class Stack {
  /** The features whose values have changed, until the caller clears it. */
  readonly changed = new Set<number>();
  private readonly found: Found[] = [];
  private readonly student: Student;
  /** How many layers each feature is in. */
  private readonly depths: Int32Array;

  constructor(
    private readonly features: Features,
    degrees: number,
  ) {
    this.student = new Student(features, degrees);
    this.depths = new Int32Array(features.values.rows);
  }

  /** Strongest first. One that repeats an earlier one's samples is made of its leftovers, and is left out. */
  get layers(): Found[] {
    const contrasts = this.found.map(contrastOf);
    const isNew = (at: number) =>
      contrasts.slice(0, at).every((other) => likeness(other, contrasts[at]) < SAME_SPLIT);
    return this.found
      .filter(({ members }, at) => members.length >= LEAST_FEATURES && isNew(at))
      .sort((a, b) => b.strength - a.strength);
  }

  /** Fits a layer from a guess at its samples, and subtracts it. Undefined if it has too few, or is no more than noise gives. */
  add(claim: Claim, guess: Uint8Array): Found | undefined {
    const { core, features, loadings } = claim.shortlist;
    const samples = findSamples(this.student, core, guess);
    if (!samples) return undefined;
    const fits = features.map((feature) => this.student.levels(feature, samples.isIn));
    const layer = { ...claim, ...samples, fits, members: chooseFeatures(fits, loadings) };
    if (!outweighsChoice(layer.members, loadings.length, layer.isIn)) return undefined;
    this.found.push(layer);
    this.subtract(layer, 1);
    return layer;
  }

  /** Fits a layer again where it meets the others, now that they are subtracted. */
  refit(layer: Found): void {
    const { student, depths } = this;
    const { core, loadings } = layer.shortlist;
    this.subtract(layer, -1);
    const before = layer.isIn;
    if (core.some((feature) => depths[feature] > 0)) Object.assign(layer, findSamples(student, core, before));
    const hasMoved = before.some((inside, sample) => inside !== layer.isIn[sample]);
    layer.fits = layer.fits.map((fit) =>
      hasMoved || depths[fit.feature] > 0 ? student.levels(fit.feature, layer.isIn) : fit,
    );
    layer.members = chooseFeatures(layer.fits, loadings);
    this.subtract(layer, 1);
  }

  /** Chooses every layer's features again, without the smooth factors that blur them. */
  async sharpen(smooth: LowRank, pause: Pause): Promise<void> {
    if (smooth.length === 0) return;
    const shortlisted = new Set(this.found.flatMap(({ shortlist }) => shortlist.features));
    for (const feature of shortlisted) this.features.subtractFit(feature, smooth);
    for (const layer of this.found) {
      await pause();
      this.subtract(layer, -1);
      layer.fits = layer.fits.map(({ feature }) => this.student.levels(feature, layer.isIn));
      layer.members = chooseFeatures(layer.fits, layer.shortlist.loadings);
      this.subtract(layer, 1);
    }
  }

  private subtract({ members, isIn }: Found, times: 1 | -1): void {
    for (const { feature, effect } of members) {
      this.features.shift(feature, isIn, -times * effect);
      this.depths[feature] += times;
      this.changed.add(feature);
    }
  }
}

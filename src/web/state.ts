// The app's one state. The screen, the cards and the files are all derived from it, and none of it is changed in place.

import { sum } from 'd3-array';
import { listingOf, sizeOf } from '../core/shared';
import type { View } from '../plot/viewer/view';
import type { Work } from './work';

export interface State {
  work: Work;
  view: View;
  /** Whether a fit with squared loss stands beside the fit. */
  compare: boolean;
  /** Whether layers are looked for, and shown. */
  layers: boolean;
  /** The files of the new samples that are placed in the clusters. */
  placed: File[];
  /** Why the work has no fit. */
  problem?: string | undefined;
  /** Where one cluster is fitted alone: the last state with all the clusters. */
  whole?: State | undefined;
}

export const freshState = (work: Work): State => ({
  work,
  view: { at: {}, figure: {} },
  compare: false,
  layers: false,
  placed: [],
});

/** Older steps are forgotten beyond these, though never the last one. The entries are those of their other fits. */
const MOST = { steps: 100, entries: 2 ** 25 };

const entriesBeside = ({ work }: State, states: State[]): number =>
  sum(new Set(states.map((state) => state.work.fit)), (fit) =>
    fit && fit !== work.fit
      ? (listingOf(fit.saved.dataset.matrix)?.entries ?? sizeOf(fit.saved.dataset.matrix))
      : 0,
  );

export class History {
  private past: State[] = [];
  private future: State[] = [];
  private run: string | undefined;
  now: State | undefined;

  get lastFitted(): State | undefined {
    return this.now?.work.fit ? this.now : this.past.at(-1);
  }

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  /** Steps in a row with the same `run`, as of a slider, are one step. A state with no fit is not worth coming back to. */
  push(state: State, run?: string): void {
    const { past, now } = this;
    if (now?.work.fit && (run === undefined || run !== this.run)) past.push(now);
    while (past.length > 1 && (past.length > MOST.steps || entriesBeside(state, past) > MOST.entries))
      past.shift();
    [this.now, this.future, this.run] = [state, [], run];
  }

  /** Corrects the last step. */
  amend(state: State): void {
    this.now = state;
  }

  undo(): void {
    this.step(this.past, this.future);
  }

  redo(): void {
    this.step(this.future, this.past);
  }

  private step(from: State[], to: State[]): void {
    if (!this.now || from.length === 0) return;
    to.push(this.now);
    [this.now, this.run] = [from.pop(), undefined];
  }
}

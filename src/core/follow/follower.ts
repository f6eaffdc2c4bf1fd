// Solves one problem at one λ after another, each from the state that the last one left.
import type { Backend, Pause } from '../backend/backend';
import { type ConvexProblem, loadModel } from '../convex/convex';
import type { Report } from '../input/job';
import type { Settings } from '../input/options';
import { isOnBlocks, type Levelled, type Posed, solveLoaded, solveOnBlocks } from '../solve/solve';

export class Follower {
  private whole?: ConvexProblem;
  private isWarm = false;

  constructor(
    readonly backend: Backend,
    readonly model: Posed,
    readonly settings: Settings,
    readonly pause: Pause,
  ) {}

  async solve(lambda: number, report: Report): Promise<Levelled> {
    const { model, settings } = this;
    if (isOnBlocks(model, settings, lambda)) return solveOnBlocks(model, settings, lambda);
    this.whole ??= await loadModel(this.backend, this.model, settings);
    // Where Dykstra's iteration and Equation 9 end depends on where they start.
    const goesOn = this.isWarm && settings.method === 'joint' && settings.tau !== 'tuning-free';
    this.isWarm = false;
    if (!goesOn) await this.whole.restart(lambda);
    const found = await solveLoaded(this.whole, settings, lambda, report);
    this.isWarm = true;
    return found;
  }
}

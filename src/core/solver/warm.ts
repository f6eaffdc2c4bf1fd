// What one solve of a problem leaves for the next: the last U, and the inner loop with its state.
import type { Backend, Pause, SolverInput } from '../backend/backend';
import { AdmmLoop } from './loops/admm';
import { DykstraLoop } from './loops/dykstra';
import type { Loop } from './loops/loop';
import { TableAdmmLoop } from './loops/table-admm';
import type { TableLoss } from './loops/table-loss';
import { type Blocks, hasEntries, type ScaledLambda, type ScaledProblem } from './problem';
import type { TuningFree } from './tuning-free';

export interface Means {
  backend: Backend;
  pause: Pause;
  /** Default `'joint'`. */
  method?: SolverInput['method'];
  tuning?: TuningFree;
}

export interface Start {
  lambda: ScaledLambda;
  u: Blocks;
}

export class Warm {
  private loop?: Loop;
  /** False while a solve is under way, so that the state of one that was aborted is not trusted. */
  private isReady = false;

  constructor(
    readonly means: Means,
    public last?: Start,
  ) {}

  /** The loop, ready to go on from the last solve, or from the data if there was none. */
  async resume(problem: ScaledProblem, lambda: ScaledLambda): Promise<Loop> {
    const { last, isReady } = this;
    this.isReady = false;
    this.loop ??= await this.open(problem);
    if (!isReady) await this.loop.start(last?.lambda ?? lambda, last?.u);
    return this.loop;
  }

  /** Ends a solve. `last` is absent where U was not read. */
  keep(last?: Start): void {
    this.isReady = true;
    this.last = last;
  }

  forget(): void {
    this.isReady = false;
    this.last = undefined;
    this.means.tuning?.reset();
  }

  dispose(): void {
    this.loop?.dispose();
    this.loop = undefined;
    this.forget();
  }

  private async open(problem: ScaledProblem): Promise<Loop> {
    const { backend, pause, method = 'joint', tuning } = this.means;
    if (!hasEntries(problem)) return new TableAdmmLoop(problem as ScaledProblem<TableLoss>, pause);
    const admm = await AdmmLoop.open(problem, backend, method, tuning);
    return method === 'dykstra' ? new DykstraLoop(admm) : admm;
  }
}

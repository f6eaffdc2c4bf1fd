// Solves one problem at one λ after another, each in the cheapest way that is sure, and from what the last one left.
import type { Backend, Pause } from '../backend/backend';
import { AXES, type Axes, perAxis } from '../base/axes';
import { type ConvexProblem, loadModel } from '../convex/convex';
import { components } from '../graph/components';
import type { Report } from '../input/job';
import type { Settings } from '../input/options';
import { isOnBlocks, type Levelled, type Posed, solveLoaded, solveOnBlocks } from '../solve/solve';
import { fitsMerging, MergedPath } from './merged-path';

/**
 * Under the Huber loss or with missing cells, merging moves a block only as fast as its cells pull. So it waits until a
 * typical block has this many.
 */
const LEAST_BLOCK_CELLS = 8;

export class Follower {
  private readonly fewest: Axes<number>;
  private readonly isPlain: boolean;
  private readonly canMerge: boolean;
  private merged?: MergedPath;
  private whole?: ConvexProblem;
  private isWarm = false;
  /** Where merging first gave up. Many groups are about to fuse there, which the ADMM settles sooner. */
  private stiffLambda = Number.POSITIVE_INFINITY;
  private last?: Levelled & { lambda: number };

  constructor(
    readonly backend: Backend,
    private readonly model: Posed,
    private readonly settings: Settings,
    private readonly pause: Pause,
  ) {
    const { data } = model.scaled.cells;
    this.fewest = perAxis((axis) => components(model.graphs[axis]).count);
    this.isPlain = model.tau === Number.POSITIVE_INFINITY && !data.includes(Number.NaN);
    this.canMerge =
      backend.name === 'cpu' &&
      data instanceof Float32Array &&
      settings.method === 'joint' &&
      settings.tau !== 'tuning-free' &&
      fitsMerging(model);
  }

  async solve(lambda: number, report: Report): Promise<Levelled> {
    const { model, settings, last } = this;
    // With no edge left open, the forces that hold U at one λ hold it at every greater one.
    if (last?.converged && lambda >= last.lambda && this.isFinal(last)) return { ...last, iterations: 0 };
    const found = isOnBlocks(model, settings, lambda)
      ? solveOnBlocks(model, settings, lambda)
      : ((await this.solveMerged(lambda, report)) ?? (await this.solveWhole(lambda, report)));
    this.last = { ...found, lambda };
    return found;
  }

  dispose(): void {
    this.whole?.dispose();
  }

  /** Whether all that the graphs connect has fused. */
  isFinal({ partitions }: Levelled): boolean {
    return AXES.every((axis) => partitions[axis].count === this.fewest[axis]);
  }

  private async solveMerged(lambda: number, report: Report): Promise<Levelled | undefined> {
    const { model, last, isPlain } = this;
    const hasBlocks =
      last &&
      lambda >= last.lambda &&
      LEAST_BLOCK_CELLS * last.blocks.values.length <= model.matrix.data.length;
    if (!this.canMerge || lambda === 0 || !(hasBlocks || (isPlain && lambda < this.stiffLambda)))
      return undefined;
    this.merged ??= new MergedPath(model, isPlain, this.pause);
    const found = await this.merged.solve(lambda, last?.blocks, this.settings, report);
    if (!found) this.stiffLambda = Math.min(this.stiffLambda, lambda);
    return found;
  }

  private async solveWhole(lambda: number, report: Report): Promise<Levelled> {
    const { model, settings } = this;
    this.whole ??= await loadModel(this.backend, model, settings);
    // Where Equation 9 ends depends on where it starts, and so does Dykstra's iteration unless the loss is plain.
    const goesOn =
      this.isWarm && settings.tau !== 'tuning-free' && (settings.method === 'joint' || this.isPlain);
    this.isWarm = false;
    if (!goesOn) await this.whole.restart(lambda);
    const found = await solveLoaded(this.whole, settings, lambda, report);
    this.isWarm = true;
    return found;
  }
}

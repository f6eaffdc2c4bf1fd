// The paper's Algorithms 1 and 2: columns, then rows, until the two solutions agree. It minimises F only under squared loss.
import type { BatchSums, Forces } from '../../backend/backend';
import type { Axes, AxisName } from '../../base/axes';
import type { Partition } from '../../math/partition';
import { clamp, type Reals } from '../../math/robust';
import type { ScaledLambda } from '../problem';
import type { AdmmLoop } from './admm';
import type { Loop, Progress, Request } from './loop';

/** The most steps of one of the one-way solves. */
const INNER_STEPS = 1000;
/**
 * A far outlier creeps in at an even pace, and the residual stands still until it arrives. So the iterations that are
 * allowed without halving the residual are many where they are cheap.
 */
const PATIENCE = { entries: 1e7, least: 50, most: 1000 };
const FIRST_DISAGREEMENT = 0.01;

export class DykstraLoop implements Loop {
  readonly floor = 0;
  private disagreement = FIRST_DISAGREEMENT;

  constructor(private readonly admm: AdmmLoop) {}

  patience(): number {
    return clamp(PATIENCE.entries / this.admm.entries, PATIENCE.least, PATIENCE.most);
  }

  start(lambda: ScaledLambda): Promise<void> {
    return this.admm.start(lambda);
  }

  async run(request: Request): Promise<Progress> {
    const { admm } = this;
    if (request.done === 0) this.disagreement = FIRST_DISAGREEMENT;
    // A one-way solve need only be sharper than the disagreement that it is closing.
    const inner = { ...request, target: Math.max(request.target, 0.1 * this.disagreement) };
    const columns = await this.solveOneWay('columns', inner);
    await admm.solver.handOver('rows');
    const rows = await this.solveOneWay('rows', inner);
    this.disagreement = Math.sqrt((await admm.solver.handOver('columns')) / admm.entries);
    const moved = await admm.retune(Math.min(rows.openRowEdges, columns.openColumnEdges));
    return { steps: 1, residual: Math.max(this.disagreement, columns.residual, rows.residual, moved) };
  }

  groups(): Promise<Axes<Partition>> {
    return this.admm.groups();
  }

  values(): Promise<Reals> {
    return this.admm.values();
  }

  forces(axis: AxisName): Promise<Forces> {
    return this.admm.forces(axis);
  }

  dispose(): void {
    this.admm.dispose();
  }

  private async solveOneWay(axis: AxisName, request: Request): Promise<Progress & BatchSums> {
    for (let done = 0; ; ) {
      const batch = await this.admm.runStage(axis, { ...request, done, left: INNER_STEPS - done });
      done += batch.steps;
      if (!(batch.residual > request.target) || done >= INNER_STEPS) return batch;
    }
  }
}

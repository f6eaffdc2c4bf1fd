// The convex problem with each axis's groups held together, so that U has one value for each block. It is so small that
// it is solved on the host in f64, by the same ADMM as the whole problem.
import { OVER_RELAXATION } from '../backend/constants';
import type { Graph } from '../backend/graph';
import { type Axes, perAxis } from '../base/axes';
import type { Goal } from '../convex/admm';
import { dot } from '../math/dense';
import type { Partition } from '../math/partition';
import type { Board } from './board';
import { BlockEdges } from './edges';

const BATCH = 5;
/** Steps cost next to nothing here, so they go on to this share of the tolerance. A small block is then as exact as a large one. */
const SHARPNESS = 0.02;
const CG = { reduction: 0.1 ** 2, steps: 30 };
/** For each cell. A block with no cells has no curvature, so its ρ only has to keep it from drifting. */
const LEAST_RHO = 1e-3;

export interface BlockSolution {
  iterations: number;
  converged: boolean;
  /** How each axis's groups have fused. */
  partitions: Axes<Partition>;
}

export class BlockProblem {
  /** U. */
  readonly values: Float64Array;
  private readonly edges: Axes<BlockEdges>;
  /** W, and its dual Z unscaled. */
  private readonly splits: Float64Array;
  private readonly forces: Float64Array;
  private readonly rho: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly scratch: Float64Array[];

  /** The graphs' nodes are the groups. */
  constructor(
    private readonly board: Board,
    graphs: Axes<Graph>,
  ) {
    const { locations, sizes } = board;
    const blank = () => new Float64Array(locations.length);
    this.values = locations.slice();
    this.splits = locations.slice();
    [this.forces, this.rho, this.diagonal, ...this.scratch] = Array.from({ length: 6 }, blank);
    const width = sizes.columns.length;
    this.edges = {
      rows: new BlockEdges(graphs.rows, { step: width, stride: 1, sizes: sizes.columns }, locations),
      columns: new BlockEdges(graphs.columns, { step: 1, stride: width, sizes: sizes.rows }, locations),
    };
  }

  /**
   * Goes on from the last state. Groups within `near` of each other count as fused, since some draw together so slowly
   * that rounding would decide when they meet.
   */
  solve(lambda: number, { tolerance: near, steps }: Goal): BlockSolution {
    const tolerance = near * SHARPNESS;
    let iterations = 0;
    let converged = false;
    for (let total = 0; !converged && iterations < steps; iterations++) {
      // Batches lengthen, so that ρ settles, as convergence needs.
      if (iterations % (BATCH << (iterations >> 6)) === 0) total = this.reweigh(lambda);
      const squares = this.solveSystem() + this.updateSplits(lambda);
      // The first step only sets the duals going.
      converged = iterations > 0 && Math.sqrt(squares / total) <= tolerance;
    }
    const { edges } = this;
    return {
      iterations,
      converged,
      partitions: perAxis((axis) => edges[axis].fusedGroups(near)),
    };
  }

  /** Returns the total of the blocks' ρ. */
  private reweigh(lambda: number): number {
    const { rho, diagonal, splits } = this;
    const { loss, locations, sizes } = this.board;
    const width = sizes.columns.length;
    let total = 0;
    for (let block = 0; block < rho.length; block++) {
      const cells = sizes.rows[Math.floor(block / width)] * sizes.columns[block % width];
      const curvature = loss.curvature(block, locations[block], Math.abs(splits[block] - locations[block]));
      rho[block] = diagonal[block] = curvature > 0 ? curvature : LEAST_RHO * cells;
      total += rho[block];
    }
    this.edges.rows.reweigh(lambda, rho, diagonal);
    this.edges.columns.reweigh(lambda, rho, diagonal);
    return total;
  }

  /** Conjugate gradients for U, from the last one. Returns r·D⁻¹r where they stopped. */
  private solveSystem(): number {
    const { values, splits, forces, rho, diagonal, edges } = this;
    const [residual, direction, product] = this.scratch;
    const { length } = values;
    for (let at = 0; at < length; at++) residual[at] = rho[at] * (splits[at] - values[at]) - forces[at];
    edges.rows.apply(values, residual, true);
    edges.columns.apply(values, residual, true);
    for (let step = 0, first = 0, last = 0; ; step++) {
      let squares = 0;
      for (let at = 0; at < length; at++) squares += (residual[at] * residual[at]) / diagonal[at];
      first ||= squares;
      if (!(squares > CG.reduction * first) || step === CG.steps) return squares;
      const carried = step === 0 ? 0 : squares / last;
      for (let at = 0; at < length; at++) {
        direction[at] = residual[at] / diagonal[at] + carried * direction[at];
        product[at] = rho[at] * direction[at];
      }
      edges.rows.apply(direction, product, false);
      edges.columns.apply(direction, product, false);
      const reach = squares / dot(direction, 0, product, 0, length);
      if (!Number.isFinite(reach)) return squares;
      for (let at = 0; at < length; at++) {
        values[at] += reach * direction[at];
        residual[at] -= reach * product[at];
      }
      last = squares;
    }
  }

  /** Returns Σρ(U − W)² + Σρ‖EU − V‖², with the old W and V. It is zero only at a fixed point. */
  private updateSplits(lambda: number): number {
    const { values, splits, forces, rho, edges } = this;
    let squares = 0;
    for (let block = 0; block < values.length; block++) {
      const change = values[block] - splits[block];
      squares += rho[block] * change * change;
      const anchor = splits[block] + OVER_RELAXATION * change + forces[block] / rho[block];
      splits[block] = this.board.loss.prox(block, anchor, rho[block]);
      forces[block] = rho[block] * (anchor - splits[block]);
    }
    return (
      squares +
      edges.rows.shrink(values, lambda, OVER_RELAXATION) +
      edges.columns.shrink(values, lambda, OVER_RELAXATION)
    );
  }
}

// Gibbs draws of both axes' labels, with the blocks' values integrated out.
import { AXES, type Axes, type AxisName, otherAxis } from '../../base/axes';
import type { Random } from '../../math/random';
import type { Lines } from './board';
import type { Tallies } from './tallies';

/** In log-likelihood. */
const IMPOSSIBLE = 20;

/** One axis's labels as they are drawn. */
export interface Chain {
  lines: Lines;
  labels: Int32Array;
  tallies: Tallies;
  /** Each cluster's size, plus what it is granted beforehand. */
  masses: Float64Array;
  /** How far apart its clusters, and the other axis's, lie in the blocks' tallies. */
  strides: [own: number, across: number];
}

export class BlockModel {
  private readonly chances: Float64Array;

  constructor(
    private readonly chains: Axes<Chain>,
    private readonly blocks: Tallies,
    private readonly variance: number,
    /** The blocks' common mean, and what it counts for in cells. */
    private readonly prior: { mean: number; cells: number },
    private readonly random: Random,
  ) {
    this.chances = new Float64Array(Math.max(...AXES.map((axis) => chains[axis].masses.length)));
  }

  /** Draws an item's label anew, and returns the chance that `wanted` had. */
  redraw(axis: AxisName, item: number, wanted: number): number {
    const chain = this.chains[axis];
    const before = chain.labels[item];
    this.add(chain, item, before, -1);
    const total = this.weigh(chain, item);
    let after = 0;
    for (let left = this.random() * total; after < chain.masses.length - 1; after++) {
      left -= this.chances[after];
      if (left < 0) break;
    }
    this.add(chain, item, after, 1);
    if (after !== before) move(chain, item, after, this.chains[otherAxis(axis)].tallies);
    return (this.chances[wanted] ?? 0) / total;
  }

  private add({ tallies, masses, strides }: Chain, item: number, label: number, sign: number): void {
    masses[label] += sign;
    for (let group = 0; group < tallies.width; group++) {
      const block = label * strides[0] + group * strides[1];
      this.blocks.counts[block] += sign * tallies.counts[item * tallies.width + group];
      this.blocks.sums[block] += sign * tallies.sums[item * tallies.width + group];
    }
  }

  /** Fills `chances` with how well each cluster's other members predict the item, and returns their sum. */
  private weigh({ tallies, masses, strides }: Chain, item: number): number {
    const { blocks, prior, chances } = this;
    let best = Number.NEGATIVE_INFINITY;
    for (let label = 0; label < masses.length; label++) {
      let misfit = 0;
      let widening = 1;
      let logs = 0;
      for (let group = 0, at = item * tallies.width; group < tallies.width; group++, at++) {
        const cells = tallies.counts[at];
        if (cells === 0) continue;
        const block = label * strides[0] + group * strides[1];
        const known = blocks.counts[block] + prior.cells;
        const gap = tallies.sums[at] / cells - (blocks.sums[block] + prior.cells * prior.mean) / known;
        const factor = 1 + cells / known;
        misfit += (cells * gap * gap) / factor;
        widening *= factor;
        if (widening < 1e100) continue;
        logs += Math.log(widening);
        widening = 1;
      }
      widening /= masses[label] ** 2;
      chances[label] = -(misfit / this.variance + logs + Math.log(widening)) / 2;
      best = Math.max(best, chances[label]);
    }
    let total = 0;
    for (let label = 0; label < masses.length; label++) {
      chances[label] = chances[label] > best - IMPOSSIBLE ? Math.exp(chances[label] - best) : 0;
      total += chances[label];
    }
    return total;
  }
}

function move({ lines, labels }: Chain, item: number, label: number, { width, counts, sums }: Tallies): void {
  for (let other = 0; other < lines.columns; other++) {
    const value = lines.data[item * lines.columns + other];
    if (Number.isNaN(value)) continue;
    counts[other * width + labels[item]]--;
    sums[other * width + labels[item]] -= value;
    counts[other * width + label]++;
    sums[other * width + label] += value;
  }
  labels[item] = label;
}

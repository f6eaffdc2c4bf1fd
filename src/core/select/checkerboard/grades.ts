// The checkerboard of counts, ratings and binary data: values fall into a few grades, and each block has its own
// chance of each. Their noise changes shape from block to block, so one density would not do.
import type { Cells } from '../../backend/backend';
import { dot } from '../../math/dense';
import type { Partition } from '../../math/partition';

import type { Blocks } from './family';

/** A rarer grade would cost each block a parameter and tell little. */
const LEAST_SHARE = 0.08;
/** Half a cell is added to each count, as in Jeffreys's prior. */
const PRIOR = 0.5;

/** The greatest value of each grade but the last. There are at least two grades if the values differ. */
export function gradeLimits(sample: Float64Array): number[] {
  const sorted = sample.toSorted();
  const least = LEAST_SHARE * sorted.length;
  const limits: number[] = [];
  for (let at = 1, start = 0; at < sorted.length; at++) {
    const isWorthIt = limits.length === 0 ? at >= least : Math.min(at - start, sorted.length - at) >= least;
    if (sorted[at] === sorted[at - 1] || !isWorthIt) continue;
    limits.push(sorted[at - 1]);
    start = at;
  }
  return limits.length > 0 ? limits : [sorted.findLast((value) => value < sorted[sorted.length - 1]) ?? 0];
}

/** How often each row has each grade in each column cluster. */
export function tally({ data, rows, columns }: Cells, across: Partition, limits: number[]): Float64Array {
  const grades = limits.length + 1;
  const tallies = new Float64Array(rows * across.count * grades);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at++) {
      let grade = 0;
      while (data[at] > limits[grade]) grade++;
      if (!Number.isNaN(data[at])) tallies[(row * across.count + across.labels[column]) * grades + grade]++;
    }
  }
  return tallies;
}

export class GradeBlocks implements Blocks {
  readonly freedom: number;
  private readonly grades: number;
  /** Tallies or chances in one row or cluster. */
  private readonly width: number;
  private readonly chances: Float64Array;

  constructor(
    private readonly tallies: Float64Array,
    private readonly across: Partition,
    private readonly limits: number[],
    private readonly count: number,
  ) {
    this.freedom = limits.length;
    this.grades = limits.length + 1;
    this.width = across.count * this.grades;
    this.chances = new Float64Array(count * this.width);
  }

  improve(memberships: Float64Array): void {
    const { tallies, width, count, grades } = this;
    const chances = this.chances.fill(PRIOR);
    memberships.forEach((share, at) => {
      const [row, k] = [Math.floor(at / count), at % count];
      for (let slot = 0; share > 0 && slot < width; slot++)
        chances[k * width + slot] += share * tallies[row * width + slot];
    });
    for (let start = 0; start < chances.length; start += grades) {
      const block = chances.subarray(start, start + grades);
      const total = block.reduce((sum, each) => sum + each);
      block.set(block.map((each) => each / total));
    }
  }

  logLikelihoods(into: Float64Array, others?: Cells): void {
    const { width, count } = this;
    const tallies = others ? tally(others, this.across, this.limits) : this.tallies;
    const logs = this.chances.map(Math.log);
    for (let at = 0; at < into.length; at++)
      into[at] = dot(tallies, Math.floor(at / count) * width, logs, (at % count) * width, width);
  }

  /** The arcsine of the mean grade, which evens out a binomial's variance. */
  position(block: number): number {
    return 2 * Math.asin(Math.sqrt(Math.min(1, this.moment(block, 1) / this.freedom)));
  }

  leanings(clusters: Int32Array): Float64Array {
    const { across, grades, tallies } = this;
    return new Float64Array(clusters.length * across.count).map((_, at) => {
      const block = clusters[Math.floor(at / across.count)] * across.count + (at % across.count);
      const average = this.moment(block, 1);
      let [excess, cells] = [0, 0];
      for (let grade = 0; grade < grades; grade++) {
        excess += tallies[at * grades + grade] * (grade - average);
        cells += tallies[at * grades + grade];
      }
      return excess / Math.sqrt(cells * (this.moment(block, 2) - average * average)) || 0;
    });
  }

  private moment(block: number, power: number): number {
    let sum = 0;
    for (let grade = 1; grade < this.grades; grade++)
      sum += this.chances[block * this.grades + grade] * grade ** power;
    return sum;
  }
}

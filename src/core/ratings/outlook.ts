// What the other axis's items lead one to expect of an item's entries, in each cluster that the item could be in.
import { clamp } from '../math/robust';
import type { Lists } from '../math/stored';
import { type Scale, Tail } from './ends';

/** Over one item's entries, under their weights. */
export class Sums {
  /** Twice the Huber loss, and the squares and the sum of the residuals once they are held to the limit. */
  loss = 0;
  squares = 0;
  pull = 0;
  mass = 0;
  /** Of the logs of the weights. */
  logs = 0;
}

export class Outlook {
  /** Cluster after cluster, for each of the other axis's items: an entry's mean, its weight, and the log of that. */
  private readonly terms: Float64Array;
  private readonly tail = new Tail();

  constructor(
    private readonly others: number,
    count: number,
    private readonly scale: Scale,
  ) {
    this.terms = new Float64Array(3 * others * count);
  }

  set(cluster: number, other: number, mean: number, variance: number): void {
    const at = 3 * (cluster * this.others + other);
    this.terms[at] = mean;
    this.terms[at + 1] = 1 / variance;
    this.terms[at + 2] = -Math.log(variance);
  }

  sum(
    { starts, others, values }: Lists,
    item: number,
    cluster: number,
    level: number,
    limit: number,
    into: Sums,
  ): void {
    const { terms, tail } = this;
    const { low, high, margin } = this.scale;
    const first = 3 * cluster * this.others;
    let loss = 0;
    let squares = 0;
    let pull = 0;
    let mass = 0;
    let logs = 0;
    for (let at = starts[item], end = starts[item + 1]; at < end; at++) {
      const place = first + 3 * others[at];
      const residual = values[at] - level - terms[place];
      if (values[at] <= low || values[at] >= high) {
        const root = (values[at] >= high ? 1 : -1) * Math.sqrt(terms[place + 1]);
        const z = residual * root - margin * Math.abs(root);
        const most = limit * Math.abs(root);
        const near = Math.min(z, most);
        const mean = tail.mean(near);
        loss += tail.cost(z, most);
        squares += 1 + near * mean;
        pull += root * mean;
        mass += root * root * mean * (mean - near);
        continue;
      }
      const within = clamp(residual, -limit, limit);
      const weighted = terms[place + 1] * within;
      loss += weighted * (2 * residual - within);
      squares += weighted * within;
      pull += weighted;
      mass += terms[place + 1];
      logs += terms[place + 2];
    }
    into.loss = loss;
    into.squares = squares;
    into.pull = pull;
    into.mass = mass;
    into.logs = logs;
  }
}

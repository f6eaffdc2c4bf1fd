// How far clusters lie from each other, in standard deviations along the line that joins two of them.
import { cross, sum } from 'd3-array';
import type { Matrix } from '../base/types';
import { components } from '../math/components';
import { squaredDistance } from '../math/dense';
import { centroids, groupMembers, type Partition, toPartition } from '../math/partition';
import { indices } from '../math/random';
import { LEAST_GAP } from './constants';

/** Points, and the least variance that they can have in any direction. */
export interface Space {
  points: Matrix;
  noise: number;
}

/**
 * The gap that the best slices of so many items, drawn evenly at random from a line, reach in about 2 runs of 100. Many
 * give √12, and the halves of a ring 3.8. Normal clouds and cycles give less than such a line.
 */
export const chanceGap = (items: number): number =>
  Math.max(LEAST_GAP, Math.sqrt(12) * Math.exp(1.2 / Math.sqrt(Math.max(items - 3, 0.25))));

/** The gaps between every two clusters, kept up to date as clusters are joined. */
export class Gaps {
  /** The clusters that are left. */
  clusters: number[];
  readonly members: number[][];
  private readonly count: number;
  /** Squared distances to each centre: of each item, and of each centre. */
  private readonly toCenters: Float64Array;
  private readonly apart: Float64Array;
  /** Of a cluster's items on the line from another's centre: their mean place, and their sum of squares about it. */
  private readonly places: Float64Array;
  private readonly spreads: Float64Array;
  private readonly line: Float64Array;
  private within = 0;

  constructor(
    private readonly space: Space,
    partition: Partition,
  ) {
    const { data, rows, columns } = space.points;
    const { count, labels } = partition;
    const centers = centroids(space.points, partition).data;
    const distances = (from: Float64Array, length: number) => {
      const squares = new Float64Array(count * length);
      for (let center = 0, at = 0; center < count; center++)
        for (let point = 0; point < length; point++)
          squares[at++] = squaredDistance(from, point * columns, centers, center * columns, columns);
      return squares;
    };
    this.count = count;
    this.line = new Float64Array(rows);
    this.clusters = [...indices(count)];
    this.members = groupMembers(partition).map((items) => [...items]);
    this.toCenters = distances(data, rows);
    this.apart = distances(centers, count);
    this.places = new Float64Array(count * count);
    this.spreads = new Float64Array(count * count);
    for (let item = 0; item < rows; item++) this.within += this.toCenters[labels[item] * rows + item];
    for (const a of this.clusters) for (const b of this.clusters) if (a !== b) this.project(a, b);
  }

  private project(own: number, other: number): void {
    const { toCenters, count, line } = this;
    const { rows } = this.space.points;
    const items = this.members[own];
    const apart = this.apart[own * count + other];
    // An item is left out of its own centre, or with few in many dimensions any two halves would seem far apart.
    const back = 1 / Math.max(1, items.length - 1);
    let mean = 0;
    for (let at = 0; at < items.length; at++) {
      const toOwn = toCenters[own * rows + items[at]];
      const toOther = toCenters[other * rows + items[at]];
      const squaredLine = apart + back * back * toOwn - back * (toOther - toOwn - apart);
      line[at] =
        squaredLine > 0 ? (toOther - (1 + back) * (1 + back) * toOwn) / (2 * Math.sqrt(squaredLine)) : 0;
      mean += line[at] / items.length;
    }
    let facing = 0;
    let all = 0;
    for (let at = 0; at < items.length; at++) {
      const square = (line[at] - mean) * (line[at] - mean);
      facing += square * +(line[at] < mean);
      all += square;
    }
    this.places[own * count + other] = mean;
    // A cluster that trails off towards the other is as wide as that side of it.
    this.spreads[own * count + other] = Math.max(2 * facing, all);
  }

  between(a: number, b: number): number {
    const { places, spreads, count, members, space } = this;
    const { rows, columns } = space.points;
    const [ab, ba] = [a * count + b, b * count + a];
    const [freeA, freeB] = [members[a].length - 1, members[b].length - 1];
    const variance = Math.max(
      space.noise,
      // A few items can line up by chance, so no direction counts as narrower than the average one.
      this.within / columns / Math.max(1, rows - this.clusters.length),
      (spreads[ab] + spreads[ba]) / Math.max(1, freeA + freeB),
      // Nor may a large, narrow cluster hide how wide its own tail is.
      (spreads[ab] / Math.max(1, freeA) + spreads[ba] / Math.max(1, freeB)) / 2,
    );
    return (places[ab] + places[ba]) / Math.sqrt(variance);
  }

  /** Whether two clusters lie further apart than slices as small as the smaller could by chance. */
  areApart(a: number, b: number): boolean {
    return this.between(a, b) >= chanceGap(2 * Math.min(this.members[a].length, this.members[b].length));
  }

  /** Joins the two nearest clusters that are not apart, until all are. */
  joinUntilApart(): Partition {
    for (;;) {
      let [narrowest, first, second] = [Infinity, 0, 0];
      for (const a of this.clusters) {
        for (const b of this.clusters) {
          if (b >= a) break;
          const gap = this.between(a, b);
          if (gap < narrowest && !this.areApart(a, b)) [narrowest, first, second] = [gap, a, b];
        }
      }
      if (narrowest === Infinity) return this.partition();
      this.join(first, second);
    }
  }

  /** The groups of clusters that no gap of `least` parts. */
  touching(least = LEAST_GAP): Partition {
    const pairs = cross(this.clusters, this.clusters).filter(([a, b]) => a < b && this.between(a, b) < least);
    const [from, to] = [0, 1].map((end) => Int32Array.from(pairs, (pair) => pair[end]));
    return components({ nodes: this.count, from, to });
  }

  /**
   * A typical item's gap to the nearest other cluster, or null for one cluster. It is a geometric mean, so that a far
   * cluster cannot hide many near ones.
   */
  separation(): number | null {
    const { clusters, members, space } = this;
    const nearest = (a: number) =>
      Math.min(...clusters.map((b) => (a === b ? Infinity : this.between(a, b))));
    const logs = sum(clusters, (a) => members[a].length * Math.log(Math.max(1, nearest(a))));
    return clusters.length > 1 ? Math.exp(logs / space.points.rows) : null;
  }

  /** The distance between two clusters' centres. */
  distance(a: number, b: number): number {
    return Math.sqrt(this.apart[a * this.count + b]);
  }

  /** `b` becomes part of `a`. */
  join(a: number, b: number): void {
    const { toCenters, apart, members, count } = this;
    const { rows } = this.space.points;
    const share = members[b].length / (members[a].length + members[b].length);
    const between = apart[a * count + b];
    const mix = (toA: number, toB: number) =>
      Math.max(0, (1 - share) * toA + share * toB - share * (1 - share) * between);
    this.within += members[a].length * share * between;
    members[a] = members[a].concat(members[b]);
    this.clusters = this.clusters.filter((cluster) => cluster !== b);
    for (let item = 0; item < rows; item++)
      toCenters[a * rows + item] = mix(toCenters[a * rows + item], toCenters[b * rows + item]);
    for (const other of this.clusters) {
      if (other === a) continue;
      apart[a * count + other] = apart[other * count + a] = mix(
        apart[a * count + other],
        apart[b * count + other],
      );
      this.project(a, other);
      this.project(other, a);
    }
  }

  partition(): Partition {
    const labels = new Int32Array(this.space.points.rows);
    for (const cluster of this.clusters) for (const item of this.members[cluster]) labels[item] = cluster;
    return toPartition(labels);
  }
}

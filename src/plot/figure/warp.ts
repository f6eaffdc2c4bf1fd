// The room that an axis's items get, where some stretches of it are drawn compressed.
import { pairs, sum } from 'd3-array';
import { lengthOf, type Span } from './axis';

/** The share of an axis that is left to the compressed stretches together, to within the rounding of their scale. */
const SHARE = 0.2;
/** An axis this short may have room for every name, which compressing would lose. */
const MOST_EVEN = 150;

/** Maps drawn positions to room, of which a plain item takes 1 and a compressed one 1 / `factor`. */
export class Warp {
  constructor(
    /** In rising order, and apart. */
    readonly stretches: readonly Span[] = [],
    readonly factor = 1,
  ) {}

  roomAt(position: number): number {
    const before = sum(this.stretches, ({ start, end }) => Math.max(0, Math.min(position, end) - start));
    return position - before + before / this.factor;
  }

  roomOf({ start, end }: Span): number {
    return this.roomAt(end) - this.roomAt(start);
  }

  positionAt(room: number): number {
    return this.stretches.reduce(
      (position, { start, end }) =>
        position + Math.min(Math.max(0, position - start), (end - start) / this.factor) * (this.factor - 1),
      room,
    );
  }

  /** A span, split where the scale changes. */
  partsOf({ start, end }: Span): Span[] {
    const inner = this.stretches
      .flatMap((each) => [each.start, each.end])
      .filter((at) => at > start && at < end);
    return [start, ...inner].map((from, k) => ({ start: from, end: inner[k] ?? end }));
  }
}

export const toScale = new Warp();

/** Gives most of an axis to what lies outside some runs, unless that has about as much already. */
export function compressing(runs: Span[], items: number): Warp {
  const inside = sum(runs, lengthOf);
  const factor = Math.round((inside * (1 - SHARE)) / (SHARE * (items - inside)));
  if (items <= MOST_EVEN || inside === items || factor < 2) return toScale;
  const stretches: Span[] = [];
  for (const { start, end } of runs) {
    const last = stretches.at(-1);
    if (last?.end === start) last.end = end;
    else stretches.push({ start, end });
  }
  return new Warp(stretches, factor);
}

/** Gives each of a few rising positions the room that one of `places` items would have, and compresses all between. */
export function magnifying(positions: number[], items: number, places: number): Warp {
  if (items <= MOST_EVEN) return toScale;
  const between = pairs([-1, ...positions, items], (before, end) => ({ start: before + 1, end }));
  const factor = Math.round((items - positions.length) / (places - positions.length));
  return new Warp(between.filter(lengthOf), factor);
}

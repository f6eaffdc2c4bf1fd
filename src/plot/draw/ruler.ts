import type { AxisKind, Span } from '../figure/axis';
import { toScale } from '../figure/warp';
import type { Box } from './scene';

/**
 * One axis of one panel, in pixels. Things beside a panel are placed by how far `along` the axis and `across`
 * it they are, so that one drawing serves rows and columns.
 */
export class Ruler {
  readonly from: number;
  readonly length: number;
  /** The pixels that one item takes, unless it is compressed. */
  readonly pitch: number;
  /** Where the panel starts and ends across the axis. */
  readonly near: number;
  readonly far: number;

  constructor(
    readonly kind: AxisKind,
    readonly span: Span,
    { x, y, width, height }: Box,
    readonly warp = toScale,
  ) {
    [this.from, this.length, this.near, this.far] =
      kind === 'row' ? [y, height, x, x + width] : [x, width, y, y + height];
    this.pitch = this.length / warp.roomOf(span);
  }

  /** An even ruler for each stretch in view that has one scale. */
  get parts(): Ruler[] {
    return this.warp
      .partsOf(this.span)
      .map((part) => new Ruler(this.kind, part, this.box(part, this.near, this.far - this.near)));
  }

  /** The length of some items, in view or not. */
  reachOf(span: Span): number {
    return this.warp.roomOf(span) * this.pitch;
  }

  /** Where a drawn position is, held to the panel's edges. */
  along(position: number): number {
    return (
      this.from + Math.min(this.length, Math.max(0, this.reachOf({ start: this.span.start, end: position })))
    );
  }

  /** The length of what is in view of some items. */
  pixelsOf({ start, end }: Span): number {
    return this.along(end) - this.along(start);
  }

  middleOf({ start, end }: Span): number {
    return (this.along(start) + this.along(end)) / 2;
  }

  /** The drawn position at the middle of one of `count` pixels. */
  positionOfPixel(pixel: number, count: number): number {
    const { warp, span } = this;
    return warp.positionAt(warp.roomAt(span.start) + ((pixel + 0.5) * warp.roomOf(span)) / count);
  }

  shows({ start, end }: Span): boolean {
    return end > this.span.start && start < this.span.end;
  }

  point(along: number, across: number): [number, number] {
    return this.kind === 'row' ? [across, along] : [along, across];
  }

  /** A band beside some items. */
  box({ start, end }: Span, across: number, thickness: number): Box {
    return this.between(this.along(start), this.along(end), across, thickness);
  }

  /** A band between two pixels. */
  between(from: number, to: number, across: number, thickness: number): Box {
    const [x, y] = this.point(from, across);
    const [width, height] = this.point(to - from, thickness);
    return { x, y, width, height };
  }
}

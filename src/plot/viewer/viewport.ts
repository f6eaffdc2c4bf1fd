import { type AxisKind, axisKinds, lengthOf, type PerAxis, perAxis, type Span } from '../figure/axis';
import { toScale, type Warp } from '../figure/warp';

/** Zooming stops when an item is this many pixels long. */
const largestPitch = 48;
/** The pixels an item gets when it is brought into view, enough for its name. */
const readablePitch = 14;

/** The part of the matrix that is on screen. It is kept as positions, and moved by the room that they take. */
export class Viewport {
  spans: PerAxis<Span>;
  /** A panel's size on screen. */
  pixels: PerAxis<number> = { row: 1, column: 1 };

  constructor(
    readonly items: PerAxis<number>,
    public warps: PerAxis<Warp> = { row: toScale, column: toScale },
  ) {
    this.spans = perAxis((kind) => ({ start: 0, end: items[kind] }));
  }

  get isZoomed(): boolean {
    return axisKinds.some((kind) => lengthOf(this.spans[kind]) < this.items[kind]);
  }

  reset(): void {
    for (const kind of axisKinds) this.place(kind, 0, 0, Infinity);
  }

  /**
   * Zooms about a point, given as shares of the panel. Unless `only` names an axis, zooming in first stretches the
   * axis with the thinner cells, so that 20,000 rows become readable while their 100 columns stay in view.
   */
  zoom(factor: number, about: PerAxis<number> = { row: 0.5, column: 0.5 }, only?: AxisKind): void {
    const pitches = perAxis((kind) => this.pixels[kind] / lengthOf(this.spans[kind]));
    const target = Math.min(pitches.row, pitches.column) * factor;
    for (const kind of only ? [only] : axisKinds) {
      const growth = only || factor < 1 ? factor : Math.max(1, target / pitches[kind]);
      this.place(kind, this.roomAt(kind, about[kind]), about[kind], this.room(kind) / growth);
    }
  }

  /** Moves the picture by some pixels. */
  pan(by: PerAxis<number>): void {
    for (const kind of axisKinds)
      this.place(kind, this.roomAt(kind, 0.5 - by[kind] / this.pixels[kind]), 0.5, this.room(kind));
  }

  /** Fills the view with these items. */
  show(kind: AxisKind, span: Span): void {
    const room = this.warps[kind].roomOf(span);
    this.place(kind, this.warps[kind].roomAt(span.start) + room / 2, 0.5, room);
  }

  /** Centres one item, close enough to read its name. */
  reveal(kind: AxisKind, position: number): void {
    const warp = this.warps[kind];
    const readable =
      (this.pixels[kind] / readablePitch) * warp.roomOf({ start: position, end: position + 1 });
    this.place(kind, warp.roomAt(position + 0.5), 0.5, Math.min(this.room(kind), readable));
  }

  /** Pans no further than it takes to have an item in view. */
  follow(kind: AxisKind, position: number): void {
    const [{ start, end }, warp] = [this.spans[kind], this.warps[kind]];
    if (position + 1 > end) this.place(kind, warp.roomAt(position + 1), 1, this.room(kind));
    else if (position < start) this.place(kind, warp.roomAt(position), 0, this.room(kind));
  }

  /** The position at a share of the panel. */
  positionAt(kind: AxisKind, share: number): number {
    return this.warps[kind].positionAt(this.roomAt(kind, share));
  }

  shareAt(kind: AxisKind, position: number): number {
    return this.warps[kind].roomOf({ start: this.spans[kind].start, end: position }) / this.room(kind);
  }

  private room(kind: AxisKind): number {
    return this.warps[kind].roomOf(this.spans[kind]);
  }

  private roomAt(kind: AxisKind, share: number): number {
    return this.warps[kind].roomAt(this.spans[kind].start) + share * this.room(kind);
  }

  /** Shows `wanted` of the room with the point `anchor` at a share of the panel, as far as the limits allow. */
  private place(kind: AxisKind, anchor: number, share: number, wanted: number): void {
    const warp = this.warps[kind];
    const whole = warp.roomAt(this.items[kind]);
    const fewest = Math.max(1, this.pixels[kind] / largestPitch);
    const first = Math.max(0, Math.min(this.items[kind] - fewest, warp.positionAt(anchor) - share * fewest));
    const room = Math.min(whole, Math.max(wanted, warp.roomOf({ start: first, end: first + fewest })));
    const start = Math.max(0, Math.min(whole - room, anchor - share * room));
    // Rounding error would put a sliver of the next item in view.
    const at = (place: number) => Number(warp.positionAt(place).toFixed(6));
    this.spans[kind] = { start: at(start), end: Math.min(this.items[kind], at(start + room)) };
  }
}

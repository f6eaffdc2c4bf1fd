import { type AxisKind, axisKinds, lengthOf, type PerAxis, perAxis, type Span } from '../figure/axis';

/** Zooming stops when an item is this many pixels long. */
const largestPitch = 48;
/** The pixels an item gets when it is brought into view, enough for its name. */
const readablePitch = 14;

/** The part of the matrix that is on screen. */
export class Viewport {
  spans: PerAxis<Span>;
  /** A panel's size on screen. */
  pixels: PerAxis<number> = { row: 1, column: 1 };

  constructor(readonly items: PerAxis<number>) {
    this.spans = perAxis((kind) => ({ start: 0, end: items[kind] }));
  }

  get isZoomed(): boolean {
    return axisKinds.some((kind) => lengthOf(this.spans[kind]) < this.items[kind]);
  }

  reset(): void {
    for (const kind of axisKinds) this.place(kind, 0, Infinity);
  }

  /**
   * Zooms about a point, given as shares of the panel. Unless `only` names an axis, zooming in first stretches the
   * axis with the thinner cells, so that 20,000 rows become readable while their 100 columns stay in view.
   */
  zoom(factor: number, about: PerAxis<number> = { row: 0.5, column: 0.5 }, only?: AxisKind): void {
    const pitches = perAxis((kind) => this.pitch(kind));
    const target = Math.min(pitches.row, pitches.column) * factor;
    for (const kind of only ? [only] : axisKinds) {
      const { start } = this.spans[kind];
      const before = lengthOf(this.spans[kind]);
      const growth = only || factor < 1 ? factor : Math.max(1, target / pitches[kind]);
      const length = this.allowed(kind, before / growth);
      this.place(kind, start + about[kind] * (before - length), length);
    }
  }

  /** Moves the picture by some pixels. */
  pan(by: PerAxis<number>): void {
    for (const kind of axisKinds) {
      this.place(kind, this.spans[kind].start - by[kind] / this.pitch(kind), lengthOf(this.spans[kind]));
    }
  }

  /** Fills the view with these items. */
  show(kind: AxisKind, span: Span): void {
    const length = this.allowed(kind, lengthOf(span));
    this.place(kind, (span.start + span.end - length) / 2, length);
  }

  /** Centres one item, close enough to read its name. */
  reveal(kind: AxisKind, position: number): void {
    const half = Math.min(lengthOf(this.spans[kind]), this.pixels[kind] / readablePitch) / 2;
    this.show(kind, { start: position + 0.5 - half, end: position + 0.5 + half });
  }

  /** Pans no further than it takes to have an item in view. */
  follow(kind: AxisKind, position: number): void {
    const length = lengthOf(this.spans[kind]);
    this.place(kind, Math.max(position + 1 - length, Math.min(position, this.spans[kind].start)), length);
  }

  private pitch(kind: AxisKind): number {
    return this.pixels[kind] / lengthOf(this.spans[kind]);
  }

  private allowed(kind: AxisKind, length: number): number {
    return Math.min(this.items[kind], Math.max(length, 1, this.pixels[kind] / largestPitch));
  }

  private place(kind: AxisKind, wantedStart: number, wantedLength: number): void {
    const length = Math.min(this.items[kind], wantedLength);
    const start = Math.max(0, Math.min(this.items[kind] - length, wantedStart));
    this.spans[kind] = { start, end: Math.min(this.items[kind], start + length) };
  }
}

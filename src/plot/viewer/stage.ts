import { withCommas } from '../../io/phrases';
import { composeHeatmap, rulersOf } from '../draw/compose';
import { type Layout, planLayout } from '../draw/layout';
import type { Box } from '../draw/scene';
import { type AxisKind, axisKinds, lengthOf, type PerAxis, perAxis } from '../figure/axis';
import type { Figure } from '../figure/figure';
import { fill, h } from './dom';
import { listenForGestures, type Point } from './gestures';
import { type Frame, liveCanvas } from './live-canvas';
import { describeCell } from './tooltip';
import { Viewport } from './viewport';

/** The most entries read for a panel in one frame, which keeps a drag smooth on any matrix. */
const budget = 2_500_000;
export const zoomStep = 2;

const arrows: Record<string, [AxisKind, number]> = {
  ArrowUp: ['row', -1],
  ArrowDown: ['row', 1],
  ArrowLeft: ['column', -1],
  ArrowRight: ['column', 1],
};

/** The heatmap on screen, with zoom, pan, and a cursor that the pointer or the arrow keys move. */
export class Stage {
  private readonly tooltip = h('div.tooltip', { hidden: true, role: 'status' });
  private readonly crosshair = h('div.crosshair');
  readonly element = h(
    'div.stage',
    {
      tabIndex: 0,
      role: 'application',
      ariaLabel: 'Heatmap. Arrow keys move between entries, plus and minus zoom, and 0 shows everything.',
    },
    this.crosshair,
    this.tooltip,
  );
  /** Says which rows and columns are in view. */
  readonly whereabouts = h('span.whereabouts');

  private viewport: Viewport;
  private readonly repaint: () => void;
  private layout?: Layout;
  private marks: PerAxis<number[]> = { row: [], column: [] };
  /** The items that were last brought into view, where the keyboard's cursor starts. */
  private revealed: Partial<PerAxis<number>> = {};
  private cursor: { at: PerAxis<number>; panel: number } | null = null;

  constructor(
    private figure: Figure,
    signal: AbortSignal,
  ) {
    this.viewport = viewportOf(figure);
    this.repaint = liveCanvas(this.element, (frame) => this.draw(frame), signal);
    listenForGestures(this.element, {
      zoom: (factor, at) => this.zoomAt(factor, at),
      pan: (by) => this.move((viewport) => viewport.pan(by)),
      point: (at) => this.pointAt(at),
    });
    this.element.onkeydown = (event) => this.press(event);
    this.element.onfocus = () => {
      if (Object.keys(this.revealed).length > 0 && this.element.matches(':focus-visible')) this.startCursor();
      this.showCursor();
    };
    this.element.onblur = () => this.pointAt(null);
  }

  /** The view and the cursor stay, since a figure can come at any time, as when a cut's answers are ready. */
  show(figure: Figure): void {
    const { axes } = figure;
    if (axisKinds.some((kind) => axes[kind].order.length !== this.viewport.items[kind])) {
      this.viewport = viewportOf(figure);
      this.cursor = null;
    }
    this.viewport.warps = perAxis((kind) => axes[kind].warp);
    if (this.cursor && this.cursor.panel >= figure.panels.length) this.cursor = null;
    this.figure = figure;
    this.repaint();
  }

  mark(marks: PerAxis<number[]>): void {
    this.marks = marks;
    this.repaint();
  }

  /** Brings a row, a column or an entry close enough to read, as far as it is drawn. */
  reveal(items: Partial<PerAxis<number>>): void {
    this.revealed = items;
    this.cursor = null;
    for (const kind of axisKinds) {
      const position = this.figure.axes[kind].order.indexOf(items[kind] ?? -1);
      if (position >= 0) this.move((viewport) => viewport.reveal(kind, position));
    }
  }

  /** Changes the view, and says whether that made a difference. */
  move(change: (viewport: Viewport) => void): boolean {
    const before = JSON.stringify(this.viewport.spans);
    change(this.viewport);
    const hasMoved = JSON.stringify(this.viewport.spans) !== before;
    if (hasMoved) this.repaint();
    return hasMoved;
  }

  private draw({ width, height, theme, density }: Frame) {
    const { figure, viewport, marks } = this;
    const layout = planLayout(figure, { width, height, zoomable: true });
    this.layout = layout;
    viewport.pixels = { row: layout.panels[0].height, column: layout.panels[0].width };
    this.element.classList.toggle('zoomed', viewport.isZoomed);
    const ranges = axisKinds.map((kind) => {
      const { start, end } = viewport.spans[kind];
      return `${kind}s ${withCommas(Math.floor(start) + 1)}–${withCommas(Math.ceil(end))}`;
    });
    this.whereabouts.textContent = `Showing ${ranges.join(', ')}`;
    this.showCursor();
    return composeHeatmap(figure, layout, { theme, density, spans: viewport.spans, marks, budget });
  }

  /** The panel nearest to a point, and where the point is as shares of it. */
  private locate(at: Point): { panel: number; shares: PerAxis<number> } | null {
    if (!this.layout) return null;
    const panel = Math.max(
      0,
      this.layout.panels.findLastIndex(({ x }) => x <= at.column),
    );
    const rulers = rulersOf(this.figure.axes, this.viewport.spans, this.layout.panels[panel]);
    return { panel, shares: perAxis((kind) => (at[kind] - rulers[kind].from) / rulers[kind].length) };
  }

  private zoomAt(factor: number, at: Point): boolean {
    const { shares } = this.locate(at) ?? {};
    if (!shares) return false;
    // Beside a panel, only the axis that runs past the pointer zooms.
    const within = axisKinds.filter((kind) => isShare(shares[kind]));
    return (
      within.length > 0 &&
      this.move((viewport) => viewport.zoom(factor, shares, within.length === 1 ? within[0] : undefined))
    );
  }

  private pointAt(at: Point | null): void {
    const place = at && this.locate(at);
    this.cursor =
      place && axisKinds.every((kind) => isShare(place.shares[kind]))
        ? {
            panel: place.panel,
            at: perAxis((kind) => Math.floor(this.viewport.positionAt(kind, place.shares[kind]))),
          }
        : null;
    this.showCursor();
  }

  private press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { key } = event;
    if (key in arrows) this.step(...arrows[key], event.shiftKey);
    else if (key === '+' || key === '=') this.zoomAtCursor(zoomStep);
    else if (key === '-') this.zoomAtCursor(1 / zoomStep);
    else if (key === '0') this.move((viewport) => viewport.reset());
    else if (key === 'Escape') this.pointAt(null);
    else return;
    event.preventDefault();
  }

  private zoomAtCursor(factor: number): void {
    const { cursor } = this;
    const about = cursor && perAxis((kind) => this.viewport.shareAt(kind, cursor.at[kind] + 0.5));
    this.move((viewport) => viewport.zoom(factor, about ?? undefined));
  }

  private startCursor(): { at: PerAxis<number> } {
    const at = perAxis((kind) => {
      const { start, end } = this.viewport.spans[kind];
      const position = this.figure.axes[kind].order.indexOf(this.revealed[kind] ?? -1);
      return position >= 0 && position + 1 > start && position < end ? position : Math.floor(start);
    });
    this.cursor = { panel: 0, at };
    return this.cursor;
  }

  private step(kind: AxisKind, direction: number, isLeap: boolean): void {
    const { spans, items } = this.viewport;
    if (this.cursor) {
      const position = this.cursor.at[kind] + direction * (isLeap ? Math.ceil(lengthOf(spans[kind]) / 4) : 1);
      this.cursor.at[kind] = Math.max(0, Math.min(items[kind] - 1, position));
    }
    const { at } = this.cursor ?? this.startCursor();
    this.move((viewport) => viewport.follow(kind, at[kind]));
    this.showCursor();
  }

  private showCursor(): void {
    const { cursor, layout, tooltip, element } = this;
    tooltip.hidden = this.crosshair.hidden = !cursor;
    if (!cursor || !layout) return;
    const cellIn = (panel: Box): Box => {
      const { row, column } = rulersOf(this.figure.axes, this.viewport.spans, panel);
      const [x, y] = [column.along(cursor.at.column), row.along(cursor.at.row)];
      return {
        x,
        y,
        width: column.along(cursor.at.column + 1) - x,
        height: row.along(cursor.at.row + 1) - y,
      };
    };
    const cells = layout.panels.map(cellIn);
    fill(this.crosshair, ...cells.map(highlight));
    fill(tooltip, ...describeCell(this.figure, cursor.at));
    const { x, y, width, height } = cells[cursor.panel];
    const beside = (start: number, length: number, needed: number, room: number) =>
      `${start + length + 12 + needed <= room ? start + length + 12 : Math.max(0, start - 12 - needed)}px`;
    tooltip.style.left = beside(x, width, tooltip.offsetWidth, element.clientWidth);
    tooltip.style.top = beside(y, height, tooltip.offsetHeight, element.clientHeight);
  }
}

const viewportOf = ({ axes }: Figure): Viewport =>
  new Viewport(
    perAxis((kind) => axes[kind].order.length),
    perAxis((kind) => axes[kind].warp),
  );

const isShare = (share: number): boolean => share >= 0 && share < 1;

function highlight({ x, y, width, height }: Box): HTMLElement {
  const element = h('div');
  Object.assign(element.style, { left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px` });
  return element;
}

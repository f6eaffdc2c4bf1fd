import { max } from 'd3-array';
import { type Axis, type PerAxis, perAxis } from '../figure/axis';
import type { Figure } from '../figure/figure';
import { calloutPitch, calloutSize, leaderLength, namedPositions } from './callouts';
import { gutterDepth } from './gutter';
import { type Legend, planLegend } from './legend';
import { leastPitch, type NameStyle, nameGap, nameSize, widestName } from './names';
import type { Box } from './scene';
import { textWidth } from './text';

export const margin = 16;
export const panelTitleHeight = 22;
const panelGap = 14;
const legendGap = 10;
const leastPanel = 40;
/** An axis with no more items than this is made long enough to name them all. */
const mostNamed = 80;
const mostCalledOut = 300;
/** Where the size is free. */
const longestName = 300;

export interface LayoutRequest {
  /** The whole picture's size. Where one is unset, it follows from the matrix's shape. */
  width?: number;
  height?: number;
  /** The room to leave at the top. */
  headingHeight?: number;
  /** Keeps room for names that fit only after zooming in, so that the panels hold still. */
  zoomable?: boolean;
  /** The fewest pixels that an item needs for its name, where that is more than on a screen. */
  namePitch?: number;
}

export interface Layout {
  width: number;
  height: number;
  panels: Box[];
  treeDepth: number;
  /** Null where the names do not fit. */
  names: PerAxis<NameStyle | null>;
  /** The room after the panels, across each axis. */
  after: PerAxis<number>;
  legend: Legend;
}

export function planLayout(figure: Figure, request: LayoutRequest): Layout {
  const { axes } = figure;
  const { headingHeight = 0, zoomable = false, namePitch = leastPitch } = request;
  const count = figure.panels.length;
  const isSmall = Math.min(request.width ?? Infinity, request.height ?? Infinity) < 520;
  const treeDepth = isSmall ? 22 : 48;
  const longest = perAxis((kind) => {
    const whole = kind === 'row' ? request.width : request.height;
    return zoomable ? Math.min(220, 0.16 * (whole ?? 0)) : whole ? 0.3 * whole : longestName;
  });
  // A narrow figure is not left as tall as a wide one.
  const shrink = Math.min(1, (request.width ?? Infinity) / 600);
  const natural = {
    row: naturalLength(axes.row, axes.column, namePitch, shrink),
    column: naturalLength(axes.column, axes.row, namePitch, count === 1 ? 1.3 : 1),
  };

  const nameStyle = (axis: Axis, length: number): NameStyle | null => {
    const pitch = length / axis.order.length;
    const isCrowded = pitch < namePitch && !axis.classes;
    const named = namedPositions(axis, length);
    const widestCallout = max(named, (position) =>
      textWidth(axis.names[position].slice(0, 200), calloutSize),
    );
    const calloutRoom =
      widestCallout === undefined ? 0 : Math.min(Math.ceil(widestCallout), longest[axis.kind]) + leaderLength;
    if (axis.callouts && (!axis.callouts.isFallback || (isCrowded && !zoomable)))
      return named.length > 0 ? { flat: false, room: calloutRoom, calledOut: true } : null;
    if (isCrowded && !zoomable) return null;
    const widest = Math.ceil(widestName(axis, zoomable ? Infinity : pitch));
    const flat = axis.kind === 'column' && (axis.classes !== null || widestName(axis) + 4 <= pitch);
    const room = Math.max(Math.min(widest, longest[axis.kind]), isCrowded ? calloutRoom : 0);
    return { flat, room: flat ? nameSize + 2 : room };
  };
  // A track's name stands at its end, in the room of the other axis's names.
  const roomAfter = (names: NameStyle | null, { tracks }: Axis, most: number) => {
    const trackNames = Math.min(most, max(tracks, ({ name }) => textWidth(name, nameSize)) ?? 0);
    const room = Math.ceil(Math.max(names?.room ?? 0, trackNames));
    return room && room + nameGap;
  };

  const left = margin + gutterDepth(axes.row, treeDepth);
  const top = margin + headingHeight + panelTitleHeight + gutterDepth(axes.column, treeDepth);
  const rowNames = nameStyle(
    axes.row,
    request.height ? request.height - top - margin - 2 * legendGap : natural.row,
  );
  const right = roomAfter(rowNames, axes.column, longest.row);
  const besidePanels = left + (count - 1) * panelGap + right + margin;
  const width = request.width ?? Math.max(480, besidePanels + count * natural.column);
  const panelWidth = Math.max(leastPanel, Math.floor((width - besidePanels) / count));

  const columnNames = nameStyle(axes.column, panelWidth);
  const bottom = roomAfter(columnNames, axes.row, longest.column);
  const legend = planLegend(figure, width - 2 * margin);
  const aroundPanels = top + bottom + legendGap + legend.height + margin - 4;
  const panelHeight = request.height ? Math.max(leastPanel, request.height - aroundPanels) : natural.row;

  return {
    width: Math.max(width, besidePanels + count * panelWidth),
    height: aroundPanels + panelHeight,
    panels: figure.panels.map((_, k) => ({
      x: left + k * (panelWidth + panelGap),
      y: top,
      width: panelWidth,
      height: panelHeight,
    })),
    treeDepth,
    names: { row: rowNames && nameStyle(axes.row, panelHeight), column: columnNames },
    after: { row: right, column: bottom + legendGap },
    legend,
  };
}

/** `factor` applies where the names do not decide. */
function naturalLength(axis: Axis, other: Axis, namePitch: number, factor: number): number {
  const items = axis.order.length;
  const chosen = axis.callouts?.isFallback === false ? axis.callouts.positions.length : undefined;
  if (items <= mostNamed && !axis.classes && chosen === undefined) {
    const pitch = Math.max(Math.ceil(namePitch), axis.kind === 'row' ? 9 : 8);
    return Math.max(150, Math.min(items * 24, 320), items * pitch);
  }
  const stretch = Math.min(
    axis.kind === 'row' ? 1.6 : 1.35,
    Math.max(1, Math.sqrt(items / other.order.length)),
  );
  return Math.max(Math.round(380 * stretch * factor), Math.min(mostCalledOut, chosen ?? 0) * calloutPitch);
}

import { max } from 'd3-array';
import { type Axis, type PerAxis, perAxis } from '../figure/axis';
import type { Figure } from '../figure/figure';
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

export interface LayoutRequest {
  /** The whole picture's size. Where one is unset, it follows from the matrix's shape. */
  width?: number;
  height?: number;
  /** The room to leave at the top. */
  headingHeight?: number;
  /** Keeps room for names that fit only after zooming in, so that the panels hold still. */
  zoomable?: boolean;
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
  const { headingHeight = 0, zoomable = false } = request;
  const count = figure.panels.length;
  const isSmall = Math.min(request.width ?? Infinity, request.height ?? Infinity) < 520;
  const treeDepth = isSmall ? 22 : 48;
  const longest = perAxis((kind) =>
    Math.min(170, kind === 'row' ? 0.15 * (request.width ?? Infinity) : 0.13 * (request.height ?? Infinity)),
  );
  const natural = { row: naturalLength(axes.row, axes.column), column: naturalLength(axes.column, axes.row) };

  const nameStyle = (axis: Axis, length: number): NameStyle | null => {
    const pitch = length / axis.order.length;
    if (pitch < leastPitch && !zoomable && !axis.classes) return null;
    const widest = Math.ceil(widestName(axis, zoomable ? Infinity : pitch));
    const flat = axis.kind === 'column' && (axis.classes !== null || widestName(axis) + 4 <= pitch);
    return { flat, room: flat ? nameSize + 2 : Math.min(widest, longest[axis.kind]) };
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

function naturalLength(axis: Axis, other: Axis): number {
  const items = axis.order.length;
  if (items <= mostNamed && !axis.classes)
    return Math.max(150, Math.min(items * 24, 320), items * (axis.kind === 'row' ? 9 : 8));
  const stretch = Math.sqrt(items / other.order.length);
  return Math.round(380 * Math.min(axis.kind === 'row' ? 1.6 : 1.35, Math.max(1, stretch)));
}

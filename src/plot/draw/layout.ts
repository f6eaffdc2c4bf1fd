import { max } from 'd3-array';
import { type Axis, axisKinds, nameAt, type PerAxis, perAxis } from '../figure/axis';
import type { Figure } from '../figure/figure';
import { calloutPitch, calloutSize, leaderLength, namedPositions, tagRoom } from './callouts';
import { gutterDepth } from './gutter';
import { type Legend, planLegend } from './legend';
import { leastPitch, type NameStyle, nameGap, nameSize, namesFewClasses, widestName } from './names';
import type { Box } from './scene';
import { textWidth } from './text';

/** Text has a size, and a height for each line. */
const roomy = {
  margin: 16,
  treeDepth: 48,
  panelGap: 14,
  legendGap: 10,
  title: { size: 16, height: 22 },
  subtitle: { size: 11, height: 15 },
  panelTitle: { size: 12, height: 22 },
};

/** In a journal's column, or on a phone, the room goes to the panels. */
const tight: typeof roomy = {
  margin: 5,
  treeDepth: 16,
  panelGap: 8,
  legendGap: 4,
  title: { size: 12.5, height: 15 },
  subtitle: { size: 9, height: 11 },
  panelTitle: { size: 10.5, height: 14 },
};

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

export interface Layout extends Readonly<typeof roomy> {
  width: number;
  height: number;
  panels: Box[];
  /** Null where the names do not fit. */
  names: PerAxis<NameStyle | null>;
  /** The room after the panels, across each axis. */
  after: PerAxis<number>;
  legend: Legend;
}

export function planLayout(figure: Figure, request: LayoutRequest): Layout {
  // How the rows are named depends on the panels' height, which depends on the legend that those names need.
  const draft = planWith(figure, request, request.height);
  return request.height ? planWith(figure, request, draft.panels[0].height) : draft;
}

function planWith(figure: Figure, request: LayoutRequest, likelyHeight?: number): Layout {
  const { axes } = figure;
  const { headingHeight = 0, zoomable = false, namePitch = leastPitch } = request;
  const count = figure.panels.length;
  const spacing = Math.min(request.width ?? Infinity, request.height ?? Infinity) < 520 ? tight : roomy;
  const { margin, treeDepth, panelGap, legendGap } = spacing;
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
    const { callouts } = axis;
    const named = namedPositions(callouts, length);
    const widestCallout = max(named, (position) =>
      textWidth(nameAt(axis, position).slice(0, 200), calloutSize),
    );
    const calloutRoom =
      Math.min(Math.ceil(widestCallout ?? 0), longest[axis.kind]) + leaderLength + tagRoom(callouts);
    const calledOut = callouts && (!callouts.isFallback || (isCrowded && !zoomable));
    const hasMarkers = named.length > 0 && callouts?.marks && (calledOut || isCrowded);
    const common = { flat: false, calledOut, hasMarkers: Boolean(hasMarkers) };
    if (!zoomable) {
      if (calledOut) return named.length > 0 ? { ...common, room: calloutRoom } : null;
      if (isCrowded || (axis.tracks.length > 0 && namesFewClasses(axis, length))) return null;
    }
    const widest = Math.min(Math.ceil(widestName(axis, zoomable ? Infinity : pitch)), longest[axis.kind]);
    // Any name may be searched for, and is then called out.
    if (calledOut || isCrowded)
      return { ...common, room: Math.max(widest + leaderLength - nameGap, calloutRoom) };
    const flat = axis.kind === 'column' && (axis.classes !== null || widestName(axis) + 4 <= pitch);
    return { flat, room: flat ? nameSize + 2 : widest };
  };
  // A track's name stands at its end, in the room of the other axis's names.
  const roomAfter = (names: NameStyle | null, { tracks }: Axis, most: number) => {
    const trackNames = Math.min(most, max(tracks, ({ name }) => textWidth(name, nameSize)) ?? 0);
    const room = Math.ceil(Math.max(names?.room ?? 0, trackNames));
    return room && room + nameGap;
  };

  const left = margin + gutterDepth(axes.row, treeDepth);
  const titleHeight = figure.panels.some(({ title }) => title) ? spacing.panelTitle.height : 0;
  const top = margin + headingHeight + titleHeight + gutterDepth(axes.column, treeDepth);
  const rowNames = nameStyle(axes.row, likelyHeight ?? natural.row);
  const right = roomAfter(rowNames, axes.column, longest.row);
  const besidePanels = left + (count - 1) * panelGap + right + margin;
  const width = request.width ?? Math.max(480, besidePanels + count * natural.column);
  const panelWidth = Math.max(leastPanel, Math.floor((width - besidePanels) / count));

  const columnNames = nameStyle(axes.column, panelWidth);
  const bottom = roomAfter(columnNames, axes.row, longest.column);
  const names = { row: rowNames, column: columnNames };
  const legend = planLegend(figure, {
    width: width - 2 * margin,
    marked: axisKinds.filter((kind) => names[kind]?.hasMarkers),
    sharesLines: zoomable,
  });
  const aroundPanels = top + bottom + legendGap + legend.height + margin;
  const panelHeight = request.height ? Math.max(leastPanel, request.height - aroundPanels) : natural.row;

  return {
    ...spacing,
    width: Math.max(width, besidePanels + count * panelWidth),
    height: aroundPanels + panelHeight,
    panels: figure.panels.map((_, k) => ({
      x: left + k * (panelWidth + panelGap),
      y: top,
      width: panelWidth,
      height: panelHeight,
    })),
    names,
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

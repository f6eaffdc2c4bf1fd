import { type Axis, type PerAxis, perAxis, type Span, wholeSpan } from '../figure/axis';
import type { Figure } from '../figure/figure';
import { drawClustering, drawTracks, gutterDepth, trackMiddle } from './gutter';
import type { Layout } from './layout';
import { drawNames, nameGap, nameSize } from './names';
import { drawOutliers } from './outliers';
import { type CellsView, drawBoundaries, drawBreaks, drawCells, drawFrame } from './panel';
import { Ruler } from './ruler';
import type { Box, Label, Scene, Shape } from './scene';
import { fitText } from './text';
import type { Theme } from './theme';

export interface View extends Omit<CellsView, 'lit'> {
  /** The part of each axis to show. All of it by default. */
  spans?: PerAxis<Span>;
  marks?: PerAxis<readonly number[]>;
}

export const rulersOf = (axes: PerAxis<Axis>, spans: PerAxis<Span>, panel: Box): PerAxis<Ruler> =>
  perAxis((kind) => new Ruler(kind, spans[kind], panel, axes[kind].warp));

/** The whole heatmap: the same drawing for a file and for the screen. */
export function composeHeatmap({ axes, panels, scale, outliers }: Figure, layout: Layout, view: View): Scene {
  const { theme, density, marks, spans = perAxis((kind) => wholeSpan(axes[kind])) } = view;
  const lit = perAxis((kind) => axes[kind].lit);
  const clustering = (ruler: Ruler) => drawClustering(axes[ruler.kind], ruler, layout.treeDepth, theme);
  const names = (ruler: Ruler) => {
    const style = layout.names[ruler.kind];
    return style ? drawNames(axes[ruler.kind], ruler, { ...style, marks: marks?.[ruler.kind] }, theme) : [];
  };

  const shapes = panels.flatMap(({ title, cells, isFit, isRival }, k): Shape[] => {
    const box = layout.panels[k];
    const rulers = rulersOf(axes, spans, box);
    const y = box.y - gutterDepth(axes.column, layout.treeDepth) - layout.panelTitle.height / 2 - 1;
    const { size } = layout.panelTitle;
    const text = fitText(title, 1.08 * size, box.width + 10);
    const x = box.x + box.width / 2;
    const heading: Label = { kind: 'label', text, x, y, size, fill: theme.ink, bold: true, anchor: 'middle' };
    return [
      ...(title ? [heading] : []),
      drawCells({ cells, isFit: isFit || isRival }, scale, box, rulers, { ...view, lit }),
      ...drawBreaks(rulers),
      drawFrame(box),
      ...(isRival ? [] : [...drawBoundaries(axes, rulers), ...clustering(rulers.column)]),
      ...(outliers && k === 0 ? drawOutliers(outliers, rulers) : []),
      ...drawTracks(axes.column, rulers.column, density),
      ...names(rulers.column),
    ];
  });
  const first = rulersOf(axes, spans, layout.panels[0]);
  const last = rulersOf(axes, spans, layout.panels[panels.length - 1]);
  shapes.push(
    ...clustering(first.row),
    ...drawTracks(axes.row, first.row, density),
    ...names(last.row),
    ...trackNames(axes.row, first.row, layout.after.column, theme),
    ...trackNames(axes.column, last.column, layout.after.row, theme),
    ...layout.legend.draw(layout.margin, first.column.far + layout.after.column, theme),
  );
  return { width: layout.width, height: layout.height, background: theme.background, shapes };
}

function trackNames(axis: Axis, ruler: Ruler, room: number, theme: Theme): Label[] {
  return axis.tracks.map(({ name }, k) => {
    const [x, y] = ruler.point(ruler.from + ruler.length + nameGap, trackMiddle(axis, ruler, k));
    const text = fitText(name, nameSize, room - nameGap);
    const label = { kind: 'label', text, x, y, size: nameSize, fill: theme.muted } as const;
    return axis.kind === 'row' ? { ...label, anchor: 'end', upright: true } : label;
  });
}

// A small heatmap for each layer, all on one colour scale.
import { max, range } from 'd3-array';
import { lengthOf, perAxis } from '../figure/axis';
import { type ColorScale, missingColor, paletteOf } from '../figure/color-scale';
import type { Gallery, Tile } from '../figure/gallery';
import { toScale, Warp } from '../figure/warp';
import { calloutSize, drawCallouts, leaderLength } from './callouts';
import { colorBar, swatch } from './legend';
import { drawCells, drawFrame } from './panel';
import { Ruler } from './ruler';
import { type Box, outline, polyline, type Scene, type Shape } from './scene';
import { drawHeading, labeller, lineHeight, margin, type SheetFrame, size } from './sheet';
import { fitText, textWidth, wrapText } from './text';
import { boundaryColor } from './theme';

const [leastWidth, gap, scoresHeight, trackHeight, cellsHeight, tallestRow] = [250, 12, 20, 8, 120, 20];
/** Scores are drawn between these. They are about 0 outside a layer, and 1 inside. */
const SCORES = { low: -0.5, high: 1.5 };
/** In widths of the layer's own samples, which could otherwise be a sliver. */
const WIDEST_OUTSIDE = 3;
const stripsHeight = scoresHeight + trackHeight + 6;

/** The scores and any agreeing annotation stand above `box`, and the names in the `room` after it. */
function drawTile(tile: Tile, scale: ColorScale, box: Box, room: number, frame: SheetFrame): Shape[] {
  const { values, names, ranking, scores, inside, agreeing } = tile;
  const { theme } = frame;
  const index = perAxis((kind) => range(values[`${kind}s`]));
  const outside = { start: inside, end: scores.length };
  const warps = {
    row: toScale,
    column: new Warp([outside], Math.max(1, lengthOf(outside) / inside / WIDEST_OUTSIDE)),
  };
  const rulers = perAxis((kind) => new Ruler(kind, { start: 0, end: index[kind].length }, box, warps[kind]));
  const [top, trackTop] = [box.y - stripsHeight, box.y - trackHeight - 2];
  const yOf = (score: number) =>
    top + scoresHeight * Math.min(1, Math.max(0, (SCORES.high - score) / (SCORES.high - SCORES.low)));
  const steps = [0, ...scores, 0].flatMap((score, at) =>
    [at - 1, at].map((edge) => [rulers.column.along(edge), yOf(score)] as const),
  );
  const beside = (text: string, y: number) =>
    labeller(theme)(fitText(text, size, room - 4), box.x + box.width + 4, y);
  const border = rulers.column.along(inside);
  const mark = (start: number) =>
    outline(rulers.column.box({ start, end: start + 1 }, trackTop, trackHeight));
  const strip: Shape[] = agreeing
    ? [
        { kind: 'rectangle', ...box, y: trackTop, height: trackHeight, fill: theme.bands[0] },
        { kind: 'area', path: agreeing.columns.map(mark).join(''), fill: theme.accent },
        beside(agreeing.name, trackTop + trackHeight / 2),
      ]
    : [];
  return [
    { kind: 'area', path: `${polyline(...steps)}Z`, fill: theme.muted },
    beside('Score', top + scoresHeight / 2),
    ...strip,
    drawCells({ cells: { matrix: values, index } }, scale, box, rulers, frame),
    drawFrame(box),
    {
      kind: 'line',
      path: polyline([border, top], [border, box.y + box.height]),
      stroke: boundaryColor,
      width: 1,
    },
    ...drawCallouts(
      { names, order: index.row },
      { positions: ranking, isFallback: false },
      rulers.row,
      room,
      theme,
    ),
  ];
}

/** It is as high as its tiles need. */
export function drawGallery({ tiles, scale, description }: Gallery, frame: SheetFrame): Scene {
  const { width, theme } = frame;
  const [label, heading, inner] = [
    labeller(theme),
    drawHeading(frame, description),
    width - 2 * margin + gap,
  ];
  const perLine = Math.max(1, Math.min(Math.max(2, tiles.length), Math.floor(inner / leastWidth)));
  const tileWidth = inner / perLine - gap;
  const widest =
    max(
      tiles.flatMap(({ names }) => names),
      (name) => textWidth(name.slice(0, 200), calloutSize),
    ) ?? 0;
  const room = Math.min(0.4 * tileWidth, Math.max(50, widest + leaderLength));

  const shapes: Shape[] = [...heading];
  let y = margin + (heading.length + 1) * lineHeight;
  const bar = colorBar(scale, paletteOf(scale), Math.min(160, 0.5 * width));
  shapes.push(
    label('Difference from the median outside the layer', margin, y, { bold: true, fill: theme.ink }),
  );
  y += lineHeight;
  shapes.push(...bar.draw(margin, y, theme));
  if (scale.missing > 0)
    shapes.push(...swatch('missing', missingColor).draw(margin + bar.width + gap, y, theme));
  y += 2.5 * lineHeight;

  for (const first of range(0, tiles.length, perLine)) {
    const line = tiles.slice(first, first + perLine);
    const notes = line.map((tile) =>
      tile.notes.flatMap((note) => wrapText([note], '', size, tileWidth).slice(0, 2)),
    );
    const top = y + ((max(notes, ({ length }) => length) ?? 0) + 0.6) * lineHeight + stripsHeight;
    const heights = line.map(({ names }) => Math.min(cellsHeight, tallestRow * names.length));
    line.forEach((tile, at) => {
      const x = Math.round(margin + at * (tileWidth + gap));
      const box = { x, y: Math.round(top), width: Math.floor(tileWidth - room), height: heights[at] };
      shapes.push(
        label(fitText(tile.heading, 1.1 * size, tileWidth), x, y, { bold: true, fill: theme.ink }),
        ...notes[at].map((text, row) => label(text, x, y + (row + 1) * lineHeight)),
        ...drawTile(tile, scale, box, room, frame),
      );
    });
    y = top + Math.max(...heights) + 1.5 * lineHeight;
  }
  return { width, height: Math.round(y - 1.5 * lineHeight + margin), background: theme.background, shapes };
}

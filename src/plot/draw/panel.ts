import { bisectLeft, range } from 'd3-array';
import { type Axis, axisKinds, lengthOf, type PerAxis, perAxis, type Span } from '../figure/axis';
import { binEdges, binMeans, binsAt, type Cells } from '../figure/cells';
import { type ColorScale, levels, missingLevel, paletteOf, shareOn } from '../figure/color-scale';
import { through } from '../figure/colors';
import type { Panel } from '../figure/figure';
import { markLines } from './outliers';
import type { Ruler } from './ruler';
import { type Box, type Line, outline, polyline, type Raster } from './scene';
import { boundaryColor, type Theme } from './theme';

/** A table with at most this share observed is drawn in patches that hold about so many entries, and are no wider than this. */
const PATCH = { observed: 1 / 3, entries: 8, widest: 12 };

/** The side of the square that one mean colours, in the scene's units. One pixel of a table of ratings would mostly hold nothing. */
export function patchSide({ missing }: ColorScale, entries: number, { width, height }: Box): number {
  if (1 - missing > PATCH.observed) return 0;
  return Math.min(PATCH.widest, Math.sqrt((PATCH.entries * width * height) / ((1 - missing) * entries)));
}

/** The share of its colour that an entry keeps beside a lit layer. */
const FADED = 0.22;

export interface CellsView {
  theme: Theme;
  /** Raster pixels to each unit of the scene. */
  density: number;
  /** The most cells to read for one panel. */
  budget?: number;
  /** The drawn positions of a layer. All else is faded. */
  lit?: PerAxis<number[] | undefined>;
}

/**
 * The bins' colours, as indices into a palette that is followed by its faded copy. A bin that holds lit items shows those
 * alone, so it is averaged again: over the lit rows, over the lit columns, and last where they cross.
 */
function binColors(
  cells: Cells,
  edges: PerAxis<Int32Array>,
  scale: ColorScale,
  stride: number,
  lit: CellsView['lit'],
): Uint8Array {
  const share = shareOn(scale);
  const colorOf = (mean: number) => (Number.isNaN(mean) ? missingLevel : share(mean) * (levels - 1) + 0.5);
  const { data, columns } = binMeans(cells, edges, scale, stride);
  const colors = new Uint8Array(data.length);
  const faded = lit?.row ? missingLevel + 1 : 0;
  for (let bin = 0; bin < data.length; bin++) colors[bin] = colorOf(data[bin]) + faded;
  for (const narrowed of faded ? [['row'], ['column'], axisKinds] : []) {
    const kept = perAxis((kind) => (narrowed.some((each) => each === kind) ? lit?.[kind] : undefined));
    const index = perAxis(
      (kind) => kept[kind]?.map((position) => cells.index[kind][position]) ?? cells.index[kind],
    );
    const own = perAxis((kind) =>
      edges[kind].map((edge) => (kept[kind] ? bisectLeft(kept[kind], edge) : edge)),
    );
    const means = binMeans({ ...cells, index }, own, scale, stride).data;
    const filled = perAxis((kind) =>
      range(own[kind].length - 1).filter((bin) => own[kind][bin + 1] > own[kind][bin]),
    );
    for (const row of filled.row)
      for (const column of filled.column)
        colors[row * columns + column] = colorOf(means[row * columns + column]);
  }
  return colors;
}

/** A panel's cells, one raster pixel to each device pixel. */
export function drawCells(
  { cells, isFit }: Pick<Panel, 'cells' | 'isFit'>,
  scale: ColorScale,
  box: Box,
  rulers: PerAxis<Ruler>,
  { theme, density, budget = Infinity, lit }: CellsView,
): Raster {
  const size = perAxis((kind) => Math.round(rulers[kind].length * density));
  const entries = lengthOf(rulers.row.span) * lengthOf(rulers.column.span);
  const side = isFit ? 0 : patchSide(scale, entries, box);
  const edges = perAxis((kind) => {
    const ofParts = rulers[kind].parts.flatMap(({ span, length }) => [
      ...binEdges(span, Math.max(1, Math.round(length * Math.min(density, 1 / side)))),
    ]);
    return Int32Array.from(new Set(ofParts));
  });
  const stride = side > 0 ? 1 : Math.max(1, Math.ceil(entries / budget));
  const colors = binColors(cells, edges, scale, stride, lit);
  const bins = perAxis((kind) =>
    binsAt(edges[kind], size[kind], (pixel) => rulers[kind].positionOfPixel(pixel, size[kind])),
  );

  const width = size.column;
  const pixels = new Uint8Array(size.row * width);
  for (let y = 0; y < size.row; y++) {
    if (y > 0 && bins.row[y] === bins.row[y - 1]) {
      pixels.copyWithin(y * width, (y - 1) * width, y * width);
      continue;
    }
    const first = bins.row[y] * (edges.column.length - 1);
    for (let x = 0; x < width; x++) pixels[y * width + x] = colors[first + bins.column[x]];
  }
  const palette = paletteOf(scale);
  if (lit?.row) palette.push(...palette.map((color) => through([theme.background, color])(FADED)));
  return { kind: 'raster', ...box, columns: width, pixels, palette };
}

/** Between two tiny runs a line would hide the data, and is left out. */
function linesBetween(runs: Span[], ruler: Ruler): string[] {
  return runs.flatMap((run, k) => {
    if (k === 0 || !ruler.shows({ start: run.start, end: run.start })) return [];
    if (Math.max(ruler.reachOf(run), ruler.reachOf(runs[k - 1])) < 7) return [];
    const along = Math.round(ruler.along(run.start) * 2) / 2;
    return polyline(ruler.point(along, ruler.near), ruler.point(along, ruler.far));
  });
}

/** Lines between clusters, and bolder ones between the parts of a split axis. */
export function drawBoundaries(axes: PerAxis<Axis>, rulers: PerAxis<Ruler>): Line[] {
  return axisKinds.flatMap((kind): Line[] => {
    const [{ groups, clusters, parts, order }, ruler] = [axes[kind], rulers[kind]];
    // An axis that was not clustered has nothing to separate.
    const runs = groups ?? clusters;
    const paths = linesBetween(runs.length < order.length ? runs : [], ruler);
    const line = (each: string[], width: number): Line => ({
      kind: 'line',
      path: each.join(''),
      stroke: boundaryColor,
      width,
    });
    return [
      line(paths, ruler.length / paths.length < 30 ? 0.5 : 1),
      ...(parts.length > 0 ? [line(linesBetween(parts, ruler), 2)] : []),
    ];
  });
}

export const drawFrame = (box: Box): Line => ({
  kind: 'line',
  path: outline(box),
  stroke: boundaryColor,
  width: 1,
});

/** The mark of an axis that is not to scale, from one pixel to another. */
export function zigzag(ruler: Pick<Ruler, 'point'>, from: number, to: number, across: number): string {
  const turns = 2 * Math.max(1, Math.round((to - from) / 6));
  return polyline(
    ...range(turns + 1).map((turn) =>
      ruler.point(from + (turn * (to - from)) / turns, across + (turn % 2 ? 2 : -2)),
    ),
  );
}

/** Both edges of a panel are torn where it is compressed. */
export function drawBreaks(rulers: PerAxis<Ruler>): Line[] {
  const paths = Object.values(rulers).flatMap((ruler) =>
    ruler.warp.stretches
      .filter((stretch) => ruler.shows(stretch))
      .flatMap(({ start, end }) =>
        [ruler.near + 2, ruler.far - 2].map((edge) =>
          zigzag(ruler, ruler.along(start), ruler.along(end), edge),
        ),
      ),
  );
  return paths.length > 0 ? markLines(paths.join('')) : [];
}

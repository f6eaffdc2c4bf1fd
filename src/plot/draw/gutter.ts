// What stands before a panel, from the panel outwards: annotation tracks, cluster numbers, the names of parts, the merge tree.
import type { Axis } from '../figure/axis';
import { bandThickness, drawBands, drawParts } from './bands';
import type { Ruler } from './ruler';
import type { Raster, Shape } from './scene';
import type { Theme } from './theme';
import { treePath } from './tree';

const gap = 2;
const trackThickness = 9;

/** Tracks are read from the outside in, as their legends are from the top down. */
const trackOffset = ({ tracks }: Axis, track: number): number =>
  (tracks.length - track) * (trackThickness + gap);
const bandOffset = (axis: Axis): number =>
  trackOffset(axis, 0) + (axis.clusters.length > 0 ? gap + bandThickness : 0);
const partsOffset = (axis: Axis): number =>
  bandOffset(axis) + (axis.parts.length > 0 ? gap + bandThickness : 0);

/** Where the middle of a track lies across the axis. */
export const trackMiddle = (axis: Axis, ruler: Ruler, track: number): number =>
  ruler.near - trackOffset(axis, track) + trackThickness / 2;

export const gutterDepth = (axis: Axis, treeDepth: number): number =>
  partsOffset(axis) + (axis.trees.length > 0 ? treeDepth + gap : 0);

export function drawTracks(axis: Axis, ruler: Ruler, density: number): Raster[] {
  const count = Math.round(ruler.length * density);
  const items = Array.from(
    { length: count },
    (_, pixel) => axis.order[Math.floor(ruler.positionOfPixel(pixel, count))],
  );
  const rasters = axis.tracks.map(
    ({ codes, palette }, k): Raster => ({
      kind: 'raster',
      ...ruler.box(ruler.span, ruler.near - trackOffset(axis, k), trackThickness),
      columns: ruler.kind === 'row' ? 1 : count,
      pixels: Uint8Array.from(items, (item) => codes[item]),
      palette,
    }),
  );
  return rasters.filter((_, k) => axis.tracks[k].codes.length > 0);
}

export function drawClustering(axis: Axis, ruler: Ruler, treeDepth: number, theme: Theme): Shape[] {
  const across = ruler.near - partsOffset(axis);
  const shapes = [
    ...drawBands(axis.clusters, ruler, ruler.near - bandOffset(axis), theme),
    ...drawParts(axis.parts, ruler, across, theme),
  ];
  for (const tree of axis.trees) {
    const path = treePath(tree, ruler, across - gap + 1, treeDepth);
    shapes.push({ kind: 'line', path, stroke: theme.muted, width: ruler.pitch < 6 ? 0.6 : 0.9 });
  }
  return shapes;
}

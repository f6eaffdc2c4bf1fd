// What stands before a panel, from the panel outwards: annotation tracks, cluster numbers, the merge tree.
import type { Axis } from '../figure/axis';
import type { Track } from '../figure/tracks';
import type { Ruler } from './ruler';
import type { Raster, Shape } from './scene';
import { textWidth } from './text';
import type { Theme } from './theme';
import { treePath } from './tree';

const gap = 3;
const trackThickness = 10;
const bandThickness = 14;
const numberSize = 9;

const trackOffset = (track: number): number => (track + 1) * (trackThickness + gap);
const bandOffset = (axis: Axis): number => trackOffset(axis.tracks.length - 1) + gap + bandThickness;

/** Where the middle of a track lies across the axis. */
export const trackMiddle = (ruler: Ruler, track: number): number =>
  ruler.near - trackOffset(track) + trackThickness / 2;

export const gutterDepth = (axis: Axis, treeDepth: number): number =>
  bandOffset(axis) + (axis.tree ? treeDepth + gap : 0);

export const drawTracks = ({ tracks }: Axis, ruler: Ruler, density: number): Raster[] =>
  tracks.map((track, k) => drawTrack(track, ruler, ruler.near - trackOffset(k), density));

export function drawClustering(axis: Axis, ruler: Ruler, treeDepth: number, theme: Theme): Shape[] {
  const across = ruler.near - bandOffset(axis);
  const shapes = drawClusterBands(axis, ruler, across, theme);
  if (axis.tree) {
    const path = treePath(axis.tree, ruler, across - gap + 1, treeDepth);
    shapes.push({ kind: 'line', path, stroke: theme.muted, width: ruler.pitch < 6 ? 0.6 : 0.9 });
  }
  return shapes;
}

function drawTrack({ codes, palette }: Track, ruler: Ruler, across: number, density: number): Raster {
  const count = Math.round(ruler.length * density);
  return {
    kind: 'raster',
    ...ruler.box(ruler.span, across, trackThickness),
    columns: ruler.kind === 'row' ? 1 : count,
    pixels: Uint8Array.from(
      { length: count },
      (_, pixel) => codes[Math.floor(ruler.positionOfPixel(pixel, count))],
    ),
    palette,
  };
}

function drawClusterBands({ clusters }: Axis, ruler: Ruler, across: number, theme: Theme): Shape[] {
  const shapes: Shape[] = [
    { kind: 'rectangle', ...ruler.box(ruler.span, across, bandThickness), fill: theme.bands[0] },
  ];
  clusters.forEach((cluster, k) => {
    const length = ruler.pixelsOf(cluster);
    if (length < 1) return;
    const box = ruler.box(cluster, across, bandThickness);
    if (k % 2 === 1) shapes.push({ kind: 'rectangle', ...box, fill: theme.bands[1] });
    const width = textWidth(cluster.text, numberSize);
    const upright = ruler.kind === 'row' && width > bandThickness;
    if (length < (ruler.kind === 'row' && !upright ? numberSize : width + 2)) return;
    const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
    shapes.push({
      kind: 'label',
      text: cluster.text,
      x,
      y,
      size: numberSize,
      fill: theme.ink,
      anchor: 'middle',
      upright,
    });
  });
  return shapes;
}

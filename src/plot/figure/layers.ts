// Layers on the heatmap: a track for each, and one of them lit up.
import { range, sort } from 'd3-array';
import type { Layering } from '../../io/dataset';
import { axesOfLayers, rankedFeatures } from '../../io/layers/matches';
import { count } from '../../io/phrases';
import { type Axis, drawnPositions, type PerAxis, perAxis } from './axis';
import { type LabelChoice, labelOption } from './highlights';
import { layerTrack, mostTracks } from './tracks';
import { magnifying } from './warp';

interface LayerStyle {
  layerTracks?: number | undefined;
  highlightLayer?: number | undefined;
  toScale?: boolean | undefined;
  labelRows?: LabelChoice | undefined;
  labelColumns?: LabelChoice | undefined;
}

/** So many of a lit layer's features are named, and on a long axis each gets one of so many `places`. */
const STRONGEST = { count: 24, places: 60 };

/** A lit layer that has no track takes the last one's place, so that the panels hold still. */
function trackedLayers(
  { layers }: Layering,
  { layerTracks = mostTracks, highlightLayer = 0 }: LayerStyle,
): number[] {
  const tracked = range(Math.min(layerTracks, layers.length));
  return highlightLayer > tracked.length && highlightLayer <= layers.length && tracked.length > 0
    ? tracked.with(-1, highlightLayer - 1)
    : tracked;
}

/** The lit layer's strongest features are magnified, since they may lie in a flat cluster, and named in place of the markers. */
export function withLayers(
  axes: PerAxis<Axis>,
  layering: Layering | undefined,
  style: LayerStyle,
): PerAxis<Axis> {
  if (!layering) return axes;
  const { layers } = layering;
  const lit = layers[(style.highlightLayer ?? 0) - 1];
  return perAxis((kind) => {
    const axis: Axis = { ...axes[kind], layers: layers.map((layer) => layer[`${kind}s`]) };
    if (lit) axis.lit = sort(drawnPositions(axis, lit[`${kind}s`]));
    if (kind === axesOfLayers(layering).sample) {
      const tracks = trackedLayers(layering, style).map((at) =>
        layerTrack(`Layer ${at + 1}`, layers[at][`${kind}s`], axis.names.length, layers[at] === lit),
      );
      axis.tracks = [...axis.tracks, ...tracks];
    } else if (lit) {
      const strongest = rankedFeatures(layering, lit).map(({ item }) => item);
      const positions = drawnPositions(axis, strongest.slice(0, STRONGEST.count));
      if (!style[labelOption[kind]]) axis.callouts = { positions, isFallback: true };
      if (!style.toScale) axis.warp = magnifying(sort(positions), axis.order.length, STRONGEST.places);
    }
    return axis;
  });
}

/** For the legend. */
export function describeLayerMarks(layering: Layering | undefined, style: LayerStyle): string | undefined {
  if (!layering) return undefined;
  const [{ length: tracked }, { length }] = [trackedLayers(layering, style), layering.layers];
  const { highlightLayer = Infinity } = style;
  const parts = [
    tracked > 0 &&
      `A layer's track marks its ${layering.samples}${tracked < length ? ` (${tracked} of ${count(length, 'layer')} shown)` : ''}`,
    highlightLayer <= length && `Faded: all but the rows and columns of layer ${highlightLayer}`,
  ];
  return parts.filter(Boolean).join(' · ') || undefined;
}

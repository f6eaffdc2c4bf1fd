// Layers in words. The command, the gallery and the viewer all say the same.
import { type Layer, quote } from '../../core/shared';
import type { Layering, Outline } from '../dataset';
import { clustersNamed, count, someQuoted } from '../phrases';
import { axesOfLayers, type LayerMatch, matchLayers } from './matches';

const MOST_TOLD = 12;

export const describeSize = ({ rows, columns }: Layer): string =>
  `${count(rows.length, 'row')} × ${count(columns.length, 'column')}`;

/** What it is among the clusters, and then any annotation that it agrees with. */
export function describeMatch(layering: Layering, { annotation, clusters, within }: LayerMatch): string[] {
  const named = (numbers: number[]) =>
    clustersNamed(
      axesOfLayers(layering).sample,
      numbers.map((number) => number - 1),
    );
  return [
    clusters
      ? `Same as ${named(clusters.numbers)}${clusters.numbers.length > 1 ? ' together' : ''} (${clusters.jaccard.toFixed(2)}).`
      : `New${within ? `, within ${named([within])}` : ''}.`,
    ...(annotation
      ? [
          `Agrees with ${quote(annotation.name)} = ${someQuoted(annotation.values.map(String), 3)} (${annotation.jaccard.toFixed(2)}).`,
        ]
      : []),
  ];
}

export const JACCARD_NOTE = 'In brackets is the Jaccard index of the samples: 1 is exact.';

export function describeLayers(outline: Outline): string[] {
  const { layering } = outline;
  if (!layering) return [];
  const matches = matchLayers(outline);
  if (matches.length === 0) return ['Found no layer.'];
  const fresh = matches.filter(({ clusters }) => !clusters).length;
  const lines = matches
    .slice(0, MOST_TOLD)
    .map(
      (match, at) =>
        `  Layer ${at + 1}: ${describeSize(layering.layers[at])}. ${describeMatch(layering, match).join(' ')}`,
    );
  return [
    `Found ${count(matches.length, 'layer')}, ${fresh} of them new beside the clusters. ${JACCARD_NOTE}`,
    ...lines,
    ...(matches.length > MOST_TOLD ? [`  The other ${matches.length - MOST_TOLD} are in layers.csv.`] : []),
  ];
}

/** For the methods paragraph. */
export const describeLayerSearch = ({ layers }: Layering): string[] => [
  'Layers, which are sets of features that are together higher or lower in a set of samples and may overlap, were looked for apart from the clusters.',
  'Splits of the samples were refined from many starts, and kept if they were well beyond the best split of a copy of the data with no groups. ' +
    "Their members were chosen by the likelihood of Student's t, and they were subtracted before the search was repeated.",
  `This search is not convex, and can miss a layer. It found ${layers.length > 0 ? count(layers.length, 'layer') : 'none'}.`,
];

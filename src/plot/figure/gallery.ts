// The gallery of layers: for each, its strongest features against the samples in order of their scores.
import { max, median, range, sort } from 'd3-array';
import { entriesOfItem, type Layer, type Matrix } from '../../core/shared';
import type { Layering, Outline } from '../../io/dataset';
import { evenlyFrom } from '../../io/flat';
import { describeMatch, describeSize, JACCARD_NOTE } from '../../io/layers/describe';
import { axesOfLayers, matchLayers, rankedFeatures, sampleAnnotations } from '../../io/layers/matches';
import { count } from '../../io/phrases';
import { type AxisStyle, namesOf } from './axis';
import { type ColorScale, colorScale } from './color-scale';
import type { ColorMap } from './colors';

/** Each side of a split has its own limit, so that a rare layer keeps its samples. */
const MOST = { layers: 24, features: 40, inside: 80, outside: 160 };

export interface Tile {
  heading: string;
  notes: string[];
  /** A row for each feature that is drawn, and a column for each sample. */
  values: Matrix;
  names: string[];
  /** The rows of `values`, that with the largest effect first. */
  ranking: number[];
  scores: number[];
  /** How many of the samples are the layer's. They come first. */
  inside: number;
  /** The annotation that it agrees with, and the columns of `values` that have those values. */
  agreeing?: { name: string; columns: number[] } | undefined;
}

export interface Gallery {
  tiles: Tile[];
  scale: ColorScale;
  description: string;
}

function drawnItems(layering: Layering, layer: Layer) {
  const strongest = rankedFeatures(layering, layer).slice(0, MOST.features);
  const own = new Set(layer[layering.samples]);
  const sorted = sort(range(layer.scores.length), (sample) => -layer.scores[sample]);
  const [inside, outside] = [true, false].map((isIn) =>
    evenlyFrom(
      sorted.filter((sample) => own.has(sample) === isIn),
      isIn ? MOST.inside : MOST.outside,
    ),
  );
  return {
    features: sort(strongest, ({ effect }) => -effect),
    samples: [...inside, ...outside],
    inside: inside.length,
  };
}

/** Each tile's values: a feature's entries, less their median outside the layer. `matrix` is as it was fitted. */
export const tileValues = (layering: Layering, matrix: Matrix): Matrix[] =>
  layering.layers.slice(0, MOST.layers).map((layer) => {
    const { features, samples, inside } = drawnItems(layering, layer);
    const lines = features.flatMap(({ item }) => {
      const data = entriesOfItem(matrix, `${axesOfLayers(layering).feature}s`, item, samples);
      const level = median(data.subarray(inside)) ?? 0;
      return Array.from(data, (value) => value - level);
    });
    return { rows: features.length, columns: samples.length, data: Float64Array.from(lines) };
  });

export function galleryOf(
  outline: Outline & { layering: Layering },
  values: Matrix[],
  style: AxisStyle & { colorMap?: ColorMap | undefined },
): Gallery {
  const { dataset, layering } = outline;
  const { layers } = layering;
  const { sample, feature } = axesOfLayers(layering);
  const [names, matches] = [namesOf(dataset, feature, style[`${feature}NamesFrom`]), matchLayers(outline)];
  const tiles = values.map((own, at): Tile => {
    const [layer, { annotation }] = [layers[at], matches[at]];
    const { features, samples, inside } = drawnItems(layering, layer);
    const classes =
      sampleAnnotations(dataset, sample).find(({ name }) => name === annotation?.name)?.values ?? [];
    return {
      heading: `Layer ${at + 1}: ${describeSize(layer)}`,
      notes: [
        `Strength ${Math.round(layer.strength)}, by chance ${Math.round(layer.chance)}.`,
        ...describeMatch(layering, matches[at]),
      ],
      values: own,
      names: features.map(({ item }) => names[item]),
      ranking: sort(range(features.length), (row) => -Math.abs(features[row].effect)),
      scores: samples.map((item) => layer.scores[item]),
      inside,
      agreeing: annotation
        ? {
            name: annotation.values.join(', '),
            columns: range(samples.length).filter((column) =>
              annotation.values.some((value) => value === classes[samples[column]]),
            ),
          }
        : undefined,
    };
  });
  const typical = median(layers.slice(0, MOST.layers), ({ effects }) => max(effects, Math.abs)) || 1;
  const radius = Number(typical.toPrecision(1));
  const all = Float64Array.from(values.flatMap(({ data }) => [...data]));
  const description = [
    `Each layer's ${feature}s, up to the ${MOST.features} with the largest effects, against the ${sample}s in order of score. Those left of the line are the layer's, and get at least a quarter of the width.`,
    JACCARD_NOTE,
    tiles.some(({ scores }) => scores.length < dataset[`${sample}Names`].length) &&
      `Of many ${sample}s, evenly spaced ones are drawn: up to ${MOST.inside} in a layer and ${MOST.outside} outside it.`,
    layers.length > tiles.length && `Not drawn: ${count(layers.length - tiles.length, 'weaker layer')}.`,
  ];
  return {
    tiles,
    scale: { ...colorScale(all, [-radius, radius]), colorMap: style.colorMap },
    description: description.filter(Boolean).join(' '),
  };
}

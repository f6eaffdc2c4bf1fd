// The table of layers, and that of their members.
import { sort } from 'd3-array';
import type { Cell } from '../csv';
import type { Outline } from '../dataset';
import { axesOfLayers, matchLayers, rankedFeatures } from '../layers/matches';
import { inUnits, rounded } from './answers';

/** Each layer without its members, as --json and layers.csv have it. */
export function layerSummaries(outline: Outline) {
  const matches = matchLayers(outline);
  return (outline.layering?.layers ?? []).map(({ rows, columns, effects, strength, chance }, at) => {
    const higher = effects.filter((effect) => effect > 0).length;
    const sizes = { rows: rows.length, columns: columns.length, higher, lower: effects.length - higher };
    return { layer: at + 1, ...sizes, strength, chance, ...matches[at] };
  });
}

export function* layerRows(outline: Outline): Generator<Cell[]> {
  yield [
    ...['layer', 'rows', 'columns', 'higher', 'lower', 'strength', 'chance'],
    ...['kind', 'clusters', 'clusters_jaccard', 'within', 'annotation', 'value', 'annotation_jaccard'],
  ];
  for (const { clusters, within, annotation, ...own } of layerSummaries(outline))
    yield [
      ...[own.layer, own.rows, own.columns, own.higher, own.lower, own.strength, own.chance].map(rounded),
      clusters ? (clusters.numbers.length > 1 ? 'union' : 'cluster') : 'new',
      clusters?.numbers.join(' | ') ?? null,
      clusters && rounded(clusters.jaccard),
      within,
      annotation?.name ?? null,
      annotation?.values.join(' | ') ?? null,
      annotation && rounded(annotation.jaccard),
    ];
}

/** Names can repeat, so each item has its index too, from 1. */
export function* layerMemberRows({ dataset, layering }: Outline): Generator<Cell[]> {
  yield ['layer', 'axis', 'index', 'name', 'score', 'effect'];
  if (!layering) return;
  const { sample, feature } = axesOfLayers(layering);
  for (const [at, layer] of layering.layers.entries()) {
    for (const item of sort(layer[layering.samples], (each) => -layer.scores[each]))
      yield [at + 1, sample, item + 1, dataset[`${sample}Names`][item], rounded(layer.scores[item]), null];
    for (const { item, effect } of rankedFeatures(layering, layer))
      yield [at + 1, feature, item + 1, dataset[`${feature}Names`][item], null, inUnits(effect)];
  }
}

// Whether each cluster is found again in resamples of its axis, as Hennig's clusterboot measures it.

import { max, mean, permute, range, rollup, rollups } from 'd3-array';
import { AXES, type Axes, type AxisName, perAxis, SINGULAR } from './base/axes';
import { isObject } from './base/errors';
import { checkOptions, oneOf, wholeFrom } from './base/option-rules';
import type { ClusterStability, CountStability, Stability, StabilityOptions } from './base/stability-types';
import type { BiclusterOptions, BiclusterResult, MatrixInput } from './base/types';
import { bicluster } from './bicluster';
import { consensusAxes, consensusOf, type Resampled } from './consensus';
import { cut } from './explain/cut';
import { fittedMatrix } from './explain/fitted-matrix';
import { countOption, HeldCounts } from './held-counts';
import { RULES, toSettings } from './input/options';
import { pickItems } from './math/dense';
import { extentOfMatrix } from './math/entries';
import { groupSizes } from './math/partition';
import { type Random, seededRandom } from './math/random';

const RESAMPLES = 10;
const DISSOLVED = 0.5;

/**
 * The distinct items of a bootstrap draw, about 63% of them. Copies would pass for tight clusters. One member that is left
 * of several cannot show that they belong together, and would claim a cluster that no fit can find, so it is left out.
 */
function draw(labels: number[], sizes: Int32Array, random: Random): number[] {
  const { length } = labels;
  const isDrawn = new Uint8Array(length);
  for (let turn = 0; turn < length; turn++) isDrawn[Math.floor(random() * length)] = 1;
  const drawn = range(length).filter((item) => isDrawn[item]);
  const left = groupSizes({ labels: Int32Array.from(permute(labels, drawn)), count: sizes.length });
  return drawn.filter((item) => left[labels[item]] >= Math.min(2, sizes[labels[item]]));
}

function edgesAmong(edges: readonly (readonly number[])[] = [], items: number[]): number[][] {
  const places = new Map(items.map((item, place) => [item, place]));
  return edges.flatMap(([from, to, weight]) => {
    const [first, second] = [places.get(from), places.get(to)];
    return first === undefined || second === undefined ? [] : [[first, second, weight]];
  });
}

/** What the fit inferred is held, or a smaller matrix would be taken for another kind and judged for that. */
function heldOptions(
  options: BiclusterOptions,
  { samples, normalization }: BiclusterResult,
): BiclusterOptions {
  const held = { ...options, samples: samples ?? options.samples, returnWeights: false };
  if (options.normalize !== 'auto' || !samples) return held;
  const {
    kind,
    transform,
    floor,
    [samples]: { depths, levels },
  } = normalization;
  return {
    ...held,
    normalize: kind === 'changes' ? kind : transform,
    keepDepths: !(depths ?? levels),
    missingMeans: options.missingMeans ?? (floor ? 'auto' : 'random'),
  };
}

/** The options that speak of single items, for the kept ones. */
function optionsFor(options: BiclusterOptions, kept: Axes<number[]>): BiclusterOptions {
  const { weights, batch, baseline, samples = 'columns' } = options;
  return {
    ...options,
    batch: batch && permute(batch, kept[samples]),
    baseline: baseline && { ...baseline, values: permute(baseline.values, kept[baseline.axis]) },
    weights:
      typeof weights === 'object'
        ? {
            rowEdges: edgesAmong(weights.rowEdges, kept.rows),
            columnEdges: edgesAmong(weights.columnEdges, kept.columns),
          }
        : weights,
  };
}

/** For each cluster among `labels`, its greatest Jaccard similarity to a cluster among `found`. */
function bestMatches(labels: number[], found: number[]) {
  const sizes = rollup(
    found,
    (members) => members.length,
    (label) => label,
  );
  return rollup(
    labels.keys(),
    (members) => {
      const shared = rollups(
        members,
        (both) => both.length,
        (item) => found[item],
      );
      return max(shared, ([label, both]) => both / (members.length + (sizes.get(label) ?? 0) - both)) ?? 0;
    },
    (item) => labels[item],
  );
}

interface Run extends Resampled {
  /** The result's clusters among its items, and the count that the rule chose for them. */
  held: number;
  chosen: number | undefined;
}

function clusterStability(labels: number[], count: number, runs: Run[]): ClusterStability[] {
  const matches = runs.map((run) => bestMatches(permute(labels, run.items), run.labels));
  return range(count).map((label) => {
    const scores = matches.flatMap((match) => match.get(label) ?? []);
    return {
      jaccard: mean(scores) ?? null,
      resamples: scores.length,
      dissolved: scores.filter((jaccard) => jaccard <= DISSOLVED).length,
    };
  });
}

function countStability(all: Run[]): CountStability | undefined {
  // A draw that kept only one of the clusters says nothing of their number.
  const runs = all.filter(({ held }) => held > 1);
  const others = runs.flatMap(({ held, chosen }) => (chosen && chosen !== held ? chosen : []));
  const agreed = runs.filter(({ held, chosen }) => chosen === held).length;
  if (agreed + others.length === 0) return undefined;
  return {
    agreed,
    others: rollups(
      others.sort((a, b) => a - b),
      (same) => same.length,
      (count) => count,
    ).map(([count, resamples]) => ({ count, resamples })),
  };
}

/**
 * How well each cluster holds when the fit is repeated on resamples of its axis, with the number of clusters held. From 0.75
 * a cluster is stable, and below 0.6 it should not be trusted. `counts` says how often the rule would choose that number.
 * `x` and `options` are those of the fit. It costs about two fits for each resample.
 *
 * @example
 * const { rows, columns, counts } = await stability(await bicluster(x, options), x, options);
 */
export async function stability(
  result: BiclusterResult,
  x: MatrixInput,
  options: StabilityOptions = {},
): Promise<Stability> {
  const {
    resamples = RESAMPLES,
    cut: where,
    consensus,
    onProgress,
    ...given
  } = checkOptions(options, {
    ...RULES,
    resamples: wholeFrom(1),
    cut: [isObject, 'the options of a cut'],
    consensus: oneOf('samples', 'rows', 'columns', 'both'),
  });
  const settings = toSettings(given);
  const matrix = fittedMatrix(result, x);
  const wanted = consensusAxes(consensus, matrix, result.samples ?? 'columns');
  // This refuses what is no cut of the result, before any fit.
  if (where) cut(result, matrix, where);
  const held = new HeldCounts(result, settings, where);
  const fit = heldOptions(given, result);
  const axes = (result.symmetric ? (['rows'] as const) : AXES).filter(
    (axis) => result.blocks[axis] > 1 && result.blocks[axis] < matrix[axis],
  );

  async function refit(axis: AxisName, items: number[], report: BiclusterOptions['onProgress']) {
    const kept = perAxis((each) => (each === axis || result.symmetric ? items : range(matrix[each])));
    const part = pickItems(pickItems(matrix, 'rows', kept.rows), 'columns', kept.columns);
    if (extentOfMatrix(part)[0] === Number.POSITIVE_INFINITY) return [];
    const counts = held.among(kept);
    const first = { ...optionsFor(fit, kept), ...counts.fit };
    let again = await bicluster(part, { ...first, onProgress: report });
    // Barely seen features take one of the clusters, and whether a resample has any shows only now.
    const spare = +(again.barelySeen[axis].length > 0) - +held.hasBarelySeen(axis, items);
    const count = counts.fit[countOption(axis)];
    if (count && spare !== 0)
      again = await bicluster(part, { ...first, [countOption(axis)]: Math.max(1, count + spare) });
    const labels = (where ? cut(again, part, counts.cut) : again)[`${SINGULAR[axis]}Labels`];
    const chosen = again[`${SINGULAR[axis]}Structure`]?.chosen;
    return [{ items, labels, held: held.reported(axis, items), chosen: chosen && chosen - spare }];
  }

  const made: Stability = { resamples, rows: [], columns: [] };
  for (const [turn, axis] of axes.entries()) {
    const [labels, count] = [result[`${SINGULAR[axis]}Labels`], result.blocks[axis]];
    const sizes = groupSizes({ labels: Int32Array.from(labels), count });
    const random = seededRandom(settings.seed, `resample ${axis}`);
    const runs: Run[] = [];
    for (let run = 0; run < resamples; run++)
      runs.push(
        ...(await refit(axis, draw(labels, sizes, random), ({ stage, fraction }) =>
          onProgress?.({ stage, fraction: (turn + (run + fraction) / resamples) / axes.length }),
        )),
      );
    for (const each of result.symmetric ? AXES : [axis]) {
      made[each] = clusterStability(labels, count, runs);
      const counts = countStability(runs);
      if (counts) made.counts = { ...made.counts, [each]: counts };
      if (wanted.includes(each))
        made.consensus = { ...made.consensus, [each]: consensusOf(labels.length, runs) };
    }
  }
  return made;
}

// Whether each cluster is found again in resamples of its axis, as Hennig's clusterboot measures it.
import { max, mean, permute, range, rollup, rollups } from 'd3-array';
import { AXES, type Axes, perAxis, SINGULAR } from './base/axes';
import { isObject } from './base/errors';
import { checkOptions, wholeFrom } from './base/option-rules';
import type { Stability, StabilityOptions } from './base/stability-types';
import type { BiclusterOptions, BiclusterResult, MatrixInput } from './base/types';
import { bicluster } from './bicluster';
import { cut } from './explain/cut';
import { fittedMatrix } from './explain/fitted-matrix';
import { RULES, toSettings } from './input/options';
import { pickColumns, pickRows } from './math/dense';
import { groupSizes } from './math/partition';
import { type Random, seededRandom } from './math/random';

const RESAMPLES = 10;
const DISSOLVED = 0.5;

/** The distinct items of a bootstrap draw, about 63% of them. Copies would pass for tight clusters. */
function draw(length: number, random: Random): number[] {
  const isDrawn = new Uint8Array(length);
  for (let turn = 0; turn < length; turn++) isDrawn[Math.floor(random() * length)] = 1;
  return range(length).filter((item) => isDrawn[item]);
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
  const { depths, levels } = normalization[samples];
  return { ...held, normalize: normalization.transform, keepDepths: !(depths ?? levels) };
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

/** For each cluster among `labels`, its size and its greatest Jaccard similarity to a cluster among `found`. */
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
      const jaccard = max(
        shared,
        ([label, both]) => both / (members.length + (sizes.get(label) ?? 0) - both),
      );
      return { size: members.length, jaccard: jaccard ?? 0 };
    },
    (item) => labels[item],
  );
}

/**
 * How well each cluster holds when the fit is repeated on resamples of its axis. From 0.75 a cluster is stable, and below
 * 0.6 it should not be trusted. `x` and `options` are those of the fit. It costs up to two fits for each resample.
 *
 * @example
 * const { rows, columns } = await stability(await bicluster(x, options), x, options);
 */
export async function stability(
  result: BiclusterResult,
  x: MatrixInput,
  options: StabilityOptions = {},
): Promise<Stability> {
  const {
    resamples = RESAMPLES,
    cut: where,
    onProgress,
    ...given
  } = checkOptions(options, { ...RULES, resamples: wholeFrom(1), cut: [isObject, 'the options of a cut'] });
  const { seed } = toSettings(given);
  const matrix = fittedMatrix(result, x);
  const fit = heldOptions(given, result);
  const axes = (result.symmetric ? (['rows'] as const) : AXES).filter(
    (axis) => result.blocks[axis] > 1 && result.blocks[axis] < matrix[axis],
  );
  const made: Stability = { resamples, rows: [], columns: [] };

  for (const [turn, axis] of axes.entries()) {
    const name = `${SINGULAR[axis]}Labels` as const;
    const sizes = groupSizes({ labels: Int32Array.from(result[name]), count: result.blocks[axis] });
    const scores = Array.from(sizes, (): number[] => []);
    const random = seededRandom(seed, `resample ${axis}`);
    for (let run = 0; run < resamples; run++) {
      const drawn = draw(matrix[axis], random);
      const kept = perAxis((each) => (each === axis || result.symmetric ? drawn : range(matrix[each])));
      const part = pickColumns(pickRows(matrix, kept.rows), kept.columns);
      if (part.data.every(Number.isNaN)) continue;
      const again = await bicluster(part, {
        ...optionsFor(fit, kept),
        onProgress: ({ stage, fraction }) =>
          onProgress?.({ stage, fraction: (turn + (run + fraction) / resamples) / axes.length }),
      });
      const labels = permute(result[name], drawn);
      const found = (where ? cut(again, part, where) : again)[name];
      // One member that is left of several cannot show that they belong together.
      for (const [label, { jaccard, size }] of bestMatches(labels, found))
        if (size >= Math.min(2, sizes[label])) scores[label].push(jaccard);
    }
    made[axis] = scores.map((each) => ({
      jaccard: mean(each) ?? null,
      resamples: each.length,
      dissolved: each.filter((jaccard) => jaccard <= DISSOLVED).length,
    }));
  }
  return result.symmetric ? { ...made, columns: structuredClone(made.rows) } : made;
}

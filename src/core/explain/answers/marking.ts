// What marks a cluster: the other axis's items that differ most between its members and the rest.

import { maxIndex } from 'd3-array';
import type { Marker } from '../../base/answers';
import { AXES, type AxisName, otherAxis } from '../../base/axes';
import type { Normalization } from '../../base/types';
import { entriesOfItem } from '../../math/lazy';
import { observedValues } from '../../math/median';
import { indices } from '../../math/random';
import { MAD_TO_SD, median, quantile } from '../../math/robust';
import { isNormalized } from '../../normalize/apply';
import { spreadSample } from '../../normalize/order';
import { summarise } from '../../normalize/summaries';
import type { Board } from './board';
import { comparedClusters } from './centers';
import { pooled, scatterOf } from './tallies';

/** A variance is pulled towards that of all cells as if by this many more, and always by this share. */
const PRIOR = { cells: 4, share: 0.1 };
/** With this cost, under one cluster in twenty has a flat item among its highest. */
const FLAT_COST = 10;
/** The most that a mean variance exceeds the median by chance, with two cells in each of two clusters. */
const MEDIAN_TO_MEAN = 1 / Math.LN2;
/** Real noise is never quite normal, however many cells there are. */
const MOST_FREEDOM = 30;
/** The cells that a marker's typical value is taken from. */
const MOST_CELLS = 500;

/** The `count` greatest that are above 0, greatest first. */
function greatest(effects: Float64Array, count: number): Int32Array {
  const least = quantile(effects.slice(), Math.max(0, 1 - (count + 1) / effects.length));
  return indices(effects.length)
    .filter((item) => effects[item] > 0 && effects[item] >= least)
    .sort((a, b) => effects[b] - effects[a] || a - b)
    .slice(0, count);
}

/**
 * The least of some differences, in standard errors, that is taken as real: where those that pass most outnumber the flat
 * items that would pass by chance, each of which counts `FLAT_COST` times.
 */
function leastReal(scores: Float64Array, freedom: number): number {
  // Half of the flat items lie this close to 0.
  const flat = 1 + 2 * scores.filter((score) => Math.abs(score) < 1 / MAD_TO_SD).length;
  const falling = scores
    .filter((score) => score > 1 / MAD_TO_SD)
    .sort()
    .reverse();
  // A close upper bound on the tail of Student's t.
  const tail = (score: number) =>
    (1 + score ** 2 / freedom) ** ((1 - freedom) / 2) / (score * Math.sqrt(2 * Math.PI));
  const gains = [0, ...falling.map((score, at) => at + 1 - FLAT_COST * flat * tail(score))];
  return falling[maxIndex(gains) - 1] ?? Number.POSITIVE_INFINITY;
}

/** For each cluster of `axis`, Cohen's d of each of the other axis's items, on the cleaned cells. 0 for one that is flat. */
function effectsOf(board: Board, axis: AxisName): (label: number) => Float64Array {
  const side = board.sides[axis];
  const tallies = board.tallies(otherAxis(axis));
  const { width, counts, sums, squares } = tallies;
  const all = pooled(
    { ...tallies, width: 1 },
    { labels: indices(counts.length).map((at) => at / width), count: counts.length / width },
  );
  const [within, freedom] = scatterOf(tallies);
  const usual = Math.max(within / freedom || 0, 0.01 * board.noise ** 2);
  const variance = (cells: number, sum: number, square: number, prior = usual) =>
    (Math.max(0, square - sum ** 2 / cells) + PRIOR.cells * prior) / (cells - 1 + PRIOR.cells);
  // Among items of unlike sizes the mean variance is the largest ones', beside which every small item would be flat.
  const ownVariances = all.counts.map((_, item) => {
    const [own, ofSums, ofSquares] = [counts, sums, squares].map((list) =>
      list.subarray(item * width, (item + 1) * width),
    );
    const [scatter, cells] = scatterOf({ ...tallies, counts: own, sums: ofSums, squares: ofSquares });
    return scatter / cells;
  });
  const typical = Math.min(usual, MEDIAN_TO_MEAN * median(ownVariances.filter((each) => each > 0)) || usual);
  const squaredError = (cells: number, sum: number, square: number) =>
    variance(cells, sum, square, typical) / cells;
  const ownFreedom = Math.min(MOST_FREEDOM, side.labels.length - 2 + 2 * PRIOR.cells);
  const damped = (own: number) => (1 - PRIOR.share) * own + PRIOR.share * usual;
  return (label) => {
    const scores = new Float64Array(all.counts.length);
    const effects = all.counts.map((total, item) => {
      const at = item * width + label;
      const [others, otherSum] = [total - counts[at], all.sums[item] - sums[at]];
      if (counts[at] === 0 || others === 0) return 0;
      const inside = damped(variance(counts[at], sums[at], squares[at]));
      const outside = damped(variance(others, otherSum, all.squares[item] - squares[at]));
      const difference = sums[at] / counts[at] - otherSum / others;
      scores[item] =
        difference /
        Math.sqrt(
          squaredError(counts[at], sums[at], squares[at]) +
            squaredError(others, otherSum, all.squares[item] - squares[at]),
        );
      return difference / Math.sqrt((inside + outside) / 2);
    });
    const [above, below] = [1, -1].map(
      (sign) =>
        sign *
        leastReal(
          scores.map((score) => sign * score),
          ownFreedom,
        ),
    );
    return effects.map((effect, item) => (scores[item] >= above || scores[item] <= below ? effect : 0));
  };
}

function withNote(marker: Marker, { result }: Board): Marker {
  const { effect, inside, outside } = marker;
  if (result.normalization?.floor && Number.isNaN(inside - outside)) {
    return effect > 0
      ? { ...marker, only: 'inside', note: 'Seen only in this cluster, and missing in all others.' }
      : { ...marker, only: 'outside', note: 'Missing throughout this cluster, and seen only in others.' };
  }
  if (!(effect * (inside - outside) < 0)) return marker;
  const direction = effect > 0 ? 'Higher' : 'Lower';
  const note = isNormalized(result.normalization)
    ? `${direction} only once ${removedBy(result.normalization)} are removed. In the input's units it is not.`
    : `${direction} on average, though not in its typical value.`;
  return { ...marker, note };
}

function removedBy(normalization: Normalization): string {
  const parts = AXES.flatMap((axis) => {
    const { depths, levels } = normalization[axis];
    return depths || levels ? `the ${axis}' ${depths ? 'depths' : 'levels'}` : [];
  });
  return [...parts, ...(normalization.batches ? ['the batches'] : [])].join(' and ');
}

/** For each cluster of `axis`, up to `count` items that are higher in it, then as many that are lower. */
export function markersOf(board: Board, axis: AxisName, count: number): Marker[][] {
  const side = board.sides[axis];
  const found = side.members.map((): Marker[] => []);
  if (side.count === 1 || !board.isClustered(axis)) return found;
  const effectsFor = effectsOf(board, axis);
  const scratch = new Float64Array(MOST_CELLS);
  for (const label of comparedClusters(side)) {
    const effects = effectsFor(label);
    const rest = indices(side.labels.length).filter((member) => side.labels[member] !== label);
    const [inside, outside] = [side.members[label], rest].map((members) => {
      const some = spreadSample(members, MOST_CELLS);
      return (item: number) => {
        const seenAmong = (among: Int32Array) =>
          observedValues(entriesOfItem(board.matrix, otherAxis(axis), item, among));
        const seen = seenAmong(some);
        const cells = seen.length > 0 ? seen : seenAmong(members).subarray(0, MOST_CELLS);
        return cells.length > 0 ? summarise(cells, scratch)[0] : Number.NaN;
      };
    });
    const ranked = [
      ...greatest(effects, count),
      ...greatest(
        effects.map((effect) => -effect),
        count,
      ),
    ];
    found[label] = ranked.map((item) =>
      withNote({ item, effect: effects[item], inside: inside(item), outside: outside(item) }, board),
    );
  }
  return found;
}

// Where new items go among a fit's clusters.
import type { Assignment } from '../../base/answers';
import { type AxisName, otherAxis } from '../../base/axes';
import type { Matrix } from '../../base/types';
import { toList, transpose } from '../../math/dense';
import { normalized } from '../../normalize/apply';
import { extendNormalization, type SampleFacts } from '../../normalize/extend';
import type { Board, Lines } from './board';
import type { Judge } from './judge';
import { fenceAmong, Misfits } from './misfits';

/** In standard deviations. A cell counts against a cluster up to here. */
const REACH = 4;

/** Cells can be cleaned only about a cluster, so each item first takes the one with the least capped residuals. */
function firstGuesses(board: Board, axis: AxisName, clusters: Int32Array, cells: Lines): Int32Array {
  const { data, rows, columns } = cells;
  const [labels, least] = [new Int32Array(rows), new Float64Array(rows).fill(Number.POSITIVE_INFINITY)];
  const expected = new Float64Array(columns);
  const departures = new Float32Array(board.sides[axis].blocks.columns);
  for (const label of clusters) {
    board.expect(axis, { cells, labels: Int32Array.of(label), departures }, 0, expected);
    for (let item = 0; item < rows; item++) {
      let cost = 0;
      for (let at = 0; at < columns; at++) {
        const size = Math.abs(data[item * columns + at] - expected[at]) / board.noise;
        // The slight slope beyond the cap decides for an item that is far from every cluster.
        cost += (size < REACH ? size : REACH + 0.1 * Math.log(size / REACH)) || 0;
      }
      if (cost < least[item]) [least[item], labels[item]] = [cost, label];
    }
  }
  return labels;
}

/** `given` lies the same way up as the fitted matrix. */
export function place(
  board: Board,
  judge: Judge,
  axis: AxisName,
  given: Matrix,
  facts: SampleFacts,
): Assignment {
  const normalization = extendNormalization(given, axis, board.matrix, board.result.normalization, {
    ...facts,
    areSamples: board.result.samples === axis,
  });
  const [values, gains] = [
    board.withoutFaint(normalized(given, normalization), otherAxis(axis)),
    board.gainsOf(axis, given, normalization),
  ];
  const scaled = { ...values, data: values.data.map((value) => board.toScales(value)) };
  const cells = axis === 'rows' ? scaled : transpose(scaled);
  const { clusters } = judge.centers;
  const view = (labels: Int32Array) => {
    const items = { ...board.describe(axis, cells, labels), gains };
    return { items, nearness: judge.centers.measure(board.clean(axis, items), gains) };
  };
  const guessed = view(firstGuesses(board, axis, clusters, cells));
  const precisions = judge.precisions(guessed.items, guessed.nearness);
  const [labels, chances] = [new Int32Array(cells.rows), new Float64Array(cells.rows)];
  precisions.forEach((precision, item) => {
    clusters.forEach((label, at) => {
      const chance = judge.chance(guessed.nearness, item, precision, at);
      if (chance > chances[item]) [chances[item], labels[item]] = [chance, label];
    });
  });
  const { items, nearness } = view(labels);
  const misfit = new Misfits(board, axis, judge).sizes(items, nearness);
  const fits = Array.from(
    misfit,
    (size, item) => size <= fenceAmong(board.matrix[axis]) && nearness.observed[item] > 0,
  );
  return {
    labels: toList(labels),
    confidence: fits.map((fit, item) => (fit ? chances[item] : 0)),
    fits,
    misfit: toList(misfit),
  };
}

// The kinds of matrix that need more than a transform: chosen features, unfiltered counts, symmetric and binary tables, batches.
import { mean, range, transpose } from 'd3-array';
import { randomLcg, randomNormal, randomPoisson } from 'd3-random';
import { describe, expect, test } from 'vitest';
import { assign, bicluster, biclusterPath, confidence, cut, markers, outliers } from '../../src/core';
import { openResult, prepare, saveResult } from '../../src/io';
import { adjustedRandIndex, simulate } from '../../src/simulate';
import { counts, expectCellsWithin, grouping, groupings, mapCells, planted, toRows } from './matrices';

const AUTO = { normalize: 'auto' };
const SEEDS = [1, 2, 3];

function draws(seed) {
  const uniform = randomLcg((seed * 0.6180339887) % 1);
  const poisson = randomPoisson.source(uniform);
  return { uniform, normal: randomNormal.source(uniform)(), poisson: (rate) => poisson(rate)() };
}

/** Counts of `genes` in replicates of some groups. `change` gives a gene's log fold change in each. */
function experiment({ genes, groups, replicates, change, seed }) {
  const { normal, poisson, uniform } = draws(seed);
  const labels = range(groups * replicates).map((sample) => Math.floor(sample / replicates));
  const depths = labels.map(() => Math.exp(0.25 * normal()));
  const x = range(genes).map((gene) => {
    const [level, changes] = [
      6 + normal(),
      range(groups).map((group) => change({ gene, group, normal, uniform })),
    ];
    return labels.map((group, sample) =>
      poisson(depths[sample] * Math.exp(level + changes[group] + 0.15 * normal())),
    );
  });
  return { x, labels, depths };
}

const someChange = ({ normal, uniform }) => (uniform() < 0.1 ? normal() : 0);
const datasetOf = (x) => ({
  matrix: { data: Float64Array.from(x.flat()), rows: x.length, columns: x[0].length },
  rowNames: x.map((_, row) => `g${row}`),
  columnNames: x[0].map((_, column) => `s${column}`),
  rowAnnotations: [],
  columnAnnotations: [],
});

test.each([
  [2, 3],
  [6, 2],
  [9, 3],
])('%i groups of %i replicates are found', async (groups, replicates) => {
  const { x, labels } = experiment({ genes: 800, groups, replicates, change: someChange, seed: groups });
  expect(grouping((await bicluster(x, AUTO)).columnLabels)).toEqual(labels);
});

describe.each(SEEDS)('chosen genes, from seed %i', (seed) => {
  const change = ({ gene, group, uniform }) => (gene < 30 ? group * (1 + 1.5 * uniform()) : 0);
  const { x, depths } = experiment({ genes: 600, groups: 2, replicates: 4, change, seed });
  const chosen = x.slice(0, 30);
  const ofTreated = (fit, values) => markers(fit, values).columns[fit.columnLabels.at(-1)];

  test.each([
    ['counts', chosen],
    ['logs', mapCells(chosen, Math.log2)],
  ])('keep their shared change as %s', async (_, values) => {
    const found = ofTreated(await bicluster(values, AUTO), values);
    expect(found.filter(({ effect, note }) => effect > 0 && !note)).toHaveLength(30);
  });

  test('explain each marker that disagrees with its own values', async () => {
    const fit = await bicluster(chosen, { ...AUTO, keepDepths: false });
    const found = ofTreated(fit, chosen);
    expect(found.filter(({ note }) => note).length).toBeGreaterThan(5);
    for (const { effect, inside, outside, note } of found)
      expect(note ?? '').toMatch(
        effect * (inside - outside) < 0 ? /only once .*columns' depths are removed/ : /^$/,
      );
    expect(fit.warnings.join()).toMatch(/set keepDepths: true/);
  });

  test('take their true depths from the table that they were chosen from', async () => {
    const { dataset, baseline } = prepare(datasetOf(x), { top: 30, topBy: 'dispersion' });
    const found = (await bicluster(dataset.matrix, { ...AUTO, baseline })).normalization.columns.depths;
    const errors = found.map((depth, sample) => Math.log(depth / depths[sample]));
    expect(Math.max(...errors) - Math.min(...errors)).toBeLessThan(0.08);
  });

  test('lose depths that have nothing to do with their pattern', async () => {
    const mixed = experiment({
      genes: 60,
      groups: 2,
      replicates: 4,
      change: ({ normal }) => normal() / 2,
      seed,
    });
    expect((await bicluster(mixed.x, AUTO)).normalization.columns.depths).toHaveLength(8);
  });
});

describe('unfiltered counts', () => {
  const { x } = experiment({ genes: 400, groups: 3, replicates: 3, change: someChange, seed: 5 });
  const { poisson } = draws(6);
  const unfiltered = [...x, ...range(900).map((row) => x[0].map(() => poisson(row % 3 === 0 ? 0.7 : 0)))];

  test.each([
    ['rows', (values) => values, (both) => both],
    ['columns', transpose, (both) => both.toReversed()],
  ])('give the fit of the filtered ones, with the genes as %s', async (axis, turn, upright) => {
    const [filtered, fit] = [await bicluster(turn(x), AUTO), await bicluster(turn(unfiltered), AUTO)];
    const [[genes, samples], own] = [upright(groupings(filtered)), upright(groupings(fit))];
    expect(own).toEqual([[...genes, ...Array(900).fill(new Set(genes).size)], samples]);
    expect([fit.barelySeen[axis], fit.solved, fit.warnings]).toEqual([range(400, 1300), true, []]);
    expect(fit.tau).toBeCloseTo(filtered.tau, 6);
    expect(confidence(fit, turn(unfiltered))[axis].slice(400)).toEqual(Array(900).fill(1));
    expect(outliers(fit, turn(unfiltered))[axis].filter(({ item }) => item >= 400)).toEqual([]);
  });

  test.each([1, 2, 5])('have %i row clusters when asked', async (rowClusters) => {
    const fit = await bicluster(unfiltered, { ...AUTO, rowClusters });
    expect([counts(fit)[0], fit.solved]).toEqual([rowClusters, true]);
  });

  test('are solved again on their own weights, and along a path', async () => {
    const fit = await bicluster(unfiltered, { ...AUTO, returnWeights: true });
    const { weights, lambda, tau } = fit;
    expect(groupings(await bicluster(unfiltered, { ...AUTO, weights, lambda, tau }))).toEqual(groupings(fit));
    for await (const point of biclusterPath(unfiltered, { ...AUTO, lambdas: [lambda] }))
      expect(groupings(point)).toEqual(groupings(fit));
  });

  test('are not features in small units', async () => {
    const { x: table } = planted({ rows: [20, 20], mean: (a, b) => 20 + 4 * ((a + b) % 2) });
    const mixed = mapCells(table, (value, row, column) =>
      row + column === 0 ? 0 : value * (row % 4 ? 1 : 1e-6),
    );
    expect((await bicluster(mixed, AUTO)).barelySeen).toEqual({ rows: [], columns: [] });
  });
});

describe.each(SEEDS)('distances, from seed %i', (seed) => {
  const { normal } = draws(seed);
  const labels = range(18).map((item) => item % 3);
  const points = labels.map((label) => range(20).map((k) => 6 * +(k % 3 === label) + normal()));
  const x = points.map((a) => points.map((b) => Math.hypot(...a.map((value, k) => value - b[k]))));

  test.each([
    ['as they are', x],
    ['with any diagonal', mapCells(x, (value, row, column) => (row === column ? 1000 * row : value))],
    ['as a triangle', mapCells(x, (value, row, column) => (row > column ? value : null))],
  ])('give one labelling and the same fit %s', async (_, given) => {
    const fit = await bicluster(given);
    expect([fit.rowLabels, fit.rowOrder, fit.rowTree]).toEqual([
      fit.columnLabels,
      fit.columnOrder,
      fit.columnTree,
    ]);
    expect([grouping(fit.rowLabels), fit.solved]).toEqual([labels, true]);
    expectCellsWithin(toRows(fit.fitted), toRows((await bicluster(x)).fitted), 1e-9);
    const within = x[0].filter((_, item) => item > 0 && labels[item] === 0);
    expect(Math.abs(toRows(fit.blocks)[fit.rowLabels[0]][fit.rowLabels[0]] - mean(within))).toBeLessThan(1.5);
    expect(outliers(fit, given).cells.filter(({ row, column }) => row === column)).toEqual([]);
  });

  test('take one count for both axes, unless they get two', async () => {
    expect(counts(await bicluster(x, { rowClusters: 5 }))).toEqual([5, 5]);
    expect(counts(cut(await bicluster(x), x, { columnClusters: 2 }))).toEqual([2, 2]);
    expect((await bicluster(x, { rowClusters: 2, columnClusters: 3 })).symmetric).toBe(false);
  });
});

describe.each(SEEDS)('a table of 0 and 1, from seed %i', (seed) => {
  const labels = range(80).map((sample) => sample % 2);
  const table = (rateOf) => {
    const { uniform } = draws(seed);
    return range(30).map((gene) => labels.map((label) => +(uniform() < rateOf(gene, label))));
  };

  test('shows a pattern that lies in four features', async () => {
    const fit = await bicluster(
      table((gene, label) => (gene < 4 && gene % 2 === label ? 0.9 : 0.03)),
      AUTO,
    );
    expect(adjustedRandIndex(fit.columnLabels, labels)).toBeGreaterThan(0.7);
    expect(fit.normalization.transform).toBe('none');
  });

  test('is one block if it has none', async () => {
    expect(
      counts(
        await bicluster(
          table(() => 0.2),
          AUTO,
        ),
      ),
    ).toEqual([1, 1]);
  });
});

describe('values that do not belong', () => {
  const { x } = planted();
  const warningsOf = async (values) => (await bicluster(values)).warnings.join();

  test.each([
    [999, 1, 'missing: ["999"]'],
    [-999, 30, 'missing: ["-999"]'],
    [8888, 30, 'missing: ["8888"]'],
  ])('%i, in %i entries, is warned of', async (code, entries, option) => {
    const coded = mapCells(x, (value, row, column) => (row === column && row < entries ? code : value));
    expect(await warningsOf(coded)).toMatch(new RegExp(`^${entries} entr.* ${code}, far from`));
    expect(await warningsOf(coded)).toContain(option);
  });

  test('a sample that was not logged is named', async () => {
    const mixed = mapCells(x, (value, _, column) => (column === 7 ? 2 ** (6 + value / 4) : value));
    expect(await warningsOf(mixed)).toMatch(/1 column is on another scale.*index 7,/);
  });

  test.each(['cauchy', 'pareto'])('%s noise is neither', async (noise) => {
    expect(await warningsOf(simulate({ noise }).matrix)).toBe('');
  });
});

describe('batches', () => {
  test.each([1, 2, 3])(
    'of pairs do not make the genes seem less noisy than they are: seed %d',
    async (seed) => {
      const { matrix, batch } = simulate({
        model: 'counts',
        columns: 8,
        columnClusters: 2,
        batches: 4,
        seed,
      });
      expect((await bicluster(matrix, { normalize: 'auto', batch })).blocks).toMatchObject({
        rows: 3,
        columns: 2,
      });
    },
  );

  test.each([
    ['checkerboard', 'none'],
    ['counts', 'auto'],
  ])('hide the clusters of %s until they are removed', async (model, normalize) => {
    const { matrix, batch, columnLabels } = simulate({ model, batches: 3, seed: 2 });
    expect(
      adjustedRandIndex((await bicluster(matrix, { normalize })).columnLabels, columnLabels),
    ).toBeLessThan(0.6);
    const fit = await bicluster(matrix, { normalize, batch });
    expect([adjustedRandIndex(fit.columnLabels, columnLabels) > 0.95, fit.solved]).toEqual([true, true]);
  });

  const { x, columnLabels } = planted({ columns: [24, 24] });
  const batch = columnLabels.map(
    (label, at) => columnLabels.slice(0, at).filter((each) => each === label).length % 3,
  );
  const shift = (row, label) => 20 * Math.sin(row + 2 * label);
  const shifted = mapCells(x, (value, row, column) => value + shift(row, batch[column]));

  test('have levels that a gross error hardly moves, and that are in the fit', async () => {
    const spoilt = mapCells(shifted, (value, row, column) => (row + column === 0 ? 1e6 : value));
    const fit = await bicluster(spoilt, { batch });
    const { names, levels } = fit.normalization.batches;
    const own = planted({ columns: [24, 24], noise: () => (value) => value }).x.map((row) => mean(row));
    const expected = names.map((name) => own.map((level, row) => level + shift(row, +name)));
    expectCellsWithin(levels, expected, 3);
    expectCellsWithin(toRows(fit.fitted), shifted, 6);
  });

  test('are saved, and place new samples of an old batch or a new one', async () => {
    const old = range(48).filter((sample) => batch[sample] < 2);
    const fitted = shifted.map((row) => old.map((sample) => row[sample]));
    const made = await bicluster(fitted, { batch: old.map((sample) => ['NaN', 'b'][batch[sample]]) });
    const { result } = await openResult(
      new Blob([...saveResult({ dataset: datasetOf(fitted), result: made })]),
    );
    expect(result.normalization).toEqual(made.normalization);
    const placed = assign(result, fitted, {
      columns: shifted,
      batch: batch.map((label) => ['NaN', 'b', 'new'][label]),
    });
    expect([grouping(placed.labels), placed.fits.every(Boolean)]).toEqual([grouping(columnLabels), true]);
    expect(() => assign(result, fitted, { columns: shifted })).toThrow(/each new sample needs one/);
  });

  test('are refused unless there is one for each sample', async () => {
    await expect(bicluster(x, { batch: [1, 2], samples: 'columns' })).rejects.toThrow(
      'Option batch has 2 values, but the samples are the 48 columns.',
    );
  });
});

// The passes over the entries, on the host and through a backend, against plain arithmetic.

import { max, median, range, sum } from 'd3-array';
import { describe, expect, test, vi } from 'vitest';
import { bicluster } from '../../src/core';
import { cpuBackend } from '../../src/core/backend/cpu';
import { CpuSketch } from '../../src/core/backend/cpu/sketch';
import { toSettings } from '../../src/core/input/options';
import { Curve } from '../../src/core/math/assembly/curve-names';
import { countedBlocks } from '../../src/core/math/counted-blocks';
import { blockPulls, squashedSums, totalsOf } from '../../src/core/math/entries';
import { expand } from '../../src/core/math/expand';
import { Mapped } from '../../src/core/math/formula';
import { entriesAt, recipeOf } from '../../src/core/math/lazy';
import { toPartition } from '../../src/core/math/partition';
import { seededRandom } from '../../src/core/math/random';
import { normalized, restore } from '../../src/core/normalize/apply';
import { onHost } from '../../src/core/normalize/asking';
import { fitNormalization } from '../../src/core/normalize/normalize';
import { contentOrder } from '../../src/core/normalize/order';
import { survey } from '../../src/core/normalize/survey';
import { prepare } from '../../src/core/prepare';
import { TableLoss } from '../../src/core/solver/loops/table-loss';
import { binPoints } from '../../src/core/solver/loops/table-points';
import { simulate } from '../../src/simulate';

const random = seededRandom(0, 'entries');
const listOf = (length, draw) => Float64Array.from({ length }, draw);
const withGaps = (rows, columns, draw) => ({
  data: listOf(rows * columns, () => (random() < 0.05 ? Number.NaN : draw())),
  rows,
  columns,
});
const worst = (found, expected, size = (value) => Math.max(1, Math.abs(value))) =>
  max(expected, (value, at) =>
    Object.is(value, found[at]) ? 0 : Math.abs(found[at] - value) / size(value) || +(found[at] !== value),
  );
const held = (value, limit) => Math.max(-limit, Math.min(limit, value));
const cpu = () => cpuBackend(async () => {}, 1);

// Odd widths, and more than one slab.
describe.each([
  [1, 1],
  [5001, 7],
  [3, 40_001],
])('in %i × %i entries', (rows, columns) => {
  const lists = (draw) => ({ rows: listOf(rows, draw), columns: listOf(columns, draw) });
  const cellOf = (at) => [Math.floor(at / columns), at % columns];

  test('logarithms and powers are within rounding over the whole range of f64', () => {
    const amounts = withGaps(rows, columns, () => 2 ** (2090 * random() - 1070));
    const log = { curve: Curve.log, bound: Number.MAX_VALUE };
    const logs = amounts.data.map(Math.log2);
    expect(worst(new Mapped(amounts, log, Float64Array).data, logs)).toBeLessThan(1e-15);
    const normal = logs.map((value) => Math.max(-1000, value));
    const back = new Mapped({ ...amounts, data: normal }, { ...log, isBackwards: true }, Float64Array);
    expect(
      worst(
        back.data,
        normal.map((value) => 2 ** value),
        Math.abs,
      ),
    ).toBeLessThan(1e-15);
  });

  test('a formula gives the same entries whole and at single places', () => {
    const matrix = withGaps(rows, columns, () => 50 * random());
    const [depths, levels, scales] = range(3).map(() => lists(() => 0.5 + random()));
    const mapped = new Mapped(matrix, { depths, levels, scales, curve: Curve.root, bound: 4 }, Float64Array);
    const expected = matrix.data.map((value, at) => {
      const [i, j] = cellOf(at);
      const root = Math.sqrt(value / (depths.rows[i] * depths.columns[j]));
      return held((root - (levels.rows[i] + levels.columns[j])) / (scales.rows[i] * scales.columns[j]), 4);
    });
    expect(worst(entriesAt(mapped, Int32Array.from(range(rows * columns))), expected)).toBe(0);
    expect(worst(mapped.data, expected)).toBe(0);
  });

  test("the blocks' pulls and loss are those of a plain loop", () => {
    const matrix = withGaps(rows, columns, () => Math.tan(3 * random()));
    const partitions = {
      rows: toPartition(range(rows).map((row) => row % 3)),
      columns: toPartition(range(columns).map((column) => (column * column) % 5)),
    };
    const values = listOf(partitions.rows.count * partitions.columns.count, random);
    const [pulls, counts] = [values.map(() => 0), values.map(() => 0)];
    const loss = sum(matrix.data, (value, at) => {
      const [i, j] = cellOf(at);
      const block = partitions.rows.labels[i] * partitions.columns.count + partitions.columns.labels[j];
      const residual = 2 * (value - values[block]);
      pulls[block] += held(residual, 1.5) || 0;
      counts[block] += Math.abs(residual) <= 1.5;
      return Math.abs(residual) <= 1.5 ? residual ** 2 / 2 : 1.5 * (Math.abs(residual) - 0.75);
    });
    const found = blockPulls(matrix, partitions, values, 1.5, 2);
    expect(found.counts).toEqual(counts);
    expect(worst([found.loss, ...found.pulls], [loss, ...pulls])).toBeLessThan(1e-11);
  });

  test("each item's totals are those of a plain loop", () => {
    const matrix = withGaps(rows, columns, () => Math.floor(4 * random()));
    for (const [side, axis] of ['rows', 'columns'].entries()) {
      const totalOf = (term) => {
        const totals = new Float64Array(matrix[axis]);
        for (const [at, value] of matrix.data.entries())
          if (value >= 0) totals[cellOf(at)[side]] += term(value);
        return totals;
      };
      expect(totalsOf(matrix, axis)).toEqual({
        sums: totalOf((value) => value),
        squares: totalOf((value) => value ** 2),
        filled: totalOf((value) => value > 0),
        observed: totalOf(() => 1),
      });
    }
  });

  test.each([1, 900])('blocks of logs of size %i are restored as a plain loop does it', (size) => {
    const partitions = {
      rows: toPartition(range(rows).map((row) => row % 2)),
      columns: toPartition(range(columns).map((column) => column % 3)),
    };
    const values = listOf(6, () => size * random());
    const [levels, depths] = [lists(() => random() - 0.5), lists(() => 1 + random())];
    const numbers = (axis) => ({ levels: [...levels[axis]], depths: [...depths[axis]], scales: null });
    const normalization = {
      transform: 'log',
      offset: 1.2,
      rows: numbers('rows'),
      columns: numbers('columns'),
    };
    const expected = listOf(rows * columns, (_, at) => {
      const [i, j] = cellOf(at);
      const log = values[(i % 2) * partitions.columns.count + (j % 3)] + levels.rows[i] + levels.columns[j];
      return Math.max(0, 2 ** log - 1.2) * depths.rows[i] * depths.columns[j];
    });
    expect(
      worst(restore(expand({ values, partitions }, Float64Array), normalization).data, expected),
    ).toBeLessThan(1e-12);
  });

  test("the sums that order the items do not depend on the file's order", () => {
    const matrix = withGaps(rows, columns, () => Math.tan(3 * random()));
    const weights = lists(() => 1 + 2 * random());
    const reversed = (axes) => ({ rows: axes.rows.toReversed(), columns: axes.columns.toReversed() });
    const sums = squashedSums(matrix, 0.1, 2, weights);
    const turned = squashedSums({ ...matrix, data: matrix.data.toReversed() }, 0.1, 2, reversed(weights));
    expect(
      worst([...turned.rows, ...turned.columns], [...reversed(sums).rows, ...reversed(sums).columns]),
    ).toBe(0);
    const first = sum(
      weights.columns,
      (weight, j) => (weight * (matrix.data[j] - 0.1)) / (2 + Math.abs(matrix.data[j] - 0.1)),
    );
    expect(sums.rows[0]).toBeCloseTo(first, 5);
  });
});

describe.each([
  ['counts', 'log'],
  ['words', 'sqrt'],
  ['levels', 'levels'],
])('a large matrix of %s', (model, normalize) => {
  const { matrix } = simulate({ model, rows: 700, columns: 200 });

  test('is normalised on the backend as on the host in f64, and the host makes no copy of it', async () => {
    const backend = cpu();
    const margins = vi.spyOn(CpuSketch.prototype, 'sumMargin');
    const { normalization, observations } = await prepare(
      backend,
      matrix,
      toSettings({ normalize, samples: 'columns' }),
    );
    expect(margins).toHaveBeenCalled();
    margins.mockRestore();
    const order = contentOrder(matrix);
    const examined = { matrix, order, samples: 'columns', survey: survey(matrix, order) };
    const expected = normalized(
      matrix,
      onHost(fitNormalization(examined, { transform: normalize, reason: '' })),
    );
    expect(worst(normalized(matrix, normalization).data, expected.data)).toBeLessThan(2e-5);

    const sketch = await observations.sketch();
    await sketch.map({}, { center: 0, unit: 1, cap: 1e4 }, false);
    const columns = toPartition(range(matrix.columns));
    const [onBackend] = await sketch.tally({ axis: 'rows', across: columns, terms: 'values' });
    expect(recipeOf(observations.robust.cells)).toBeDefined();
    expect(worst(onBackend, observations.robust.cells.data)).toBeLessThan(2e-5);
    backend.dispose();
  });
});

test('large blocks of counts get the Huber location at their own scale', () => {
  const matrix = withGaps(300, 120, () =>
    random() < 0.02 ? 999.5 * random() : Math.floor(-2 * Math.log(random())),
  );
  for (let at = 0; at < matrix.data.length; at += 3) matrix.data[at] = at % 120 < 60 ? 0 : Number.NaN;
  const partitions = {
    rows: toPartition(range(300).map((row) => row % 2)),
    columns: toPartition(range(120).map((column) => (column % 3 > 0 ? 2 : +(column >= 60)))),
  };
  const found = countedBlocks(matrix, partitions).data;
  // The first columns are zeros, and the last group is missing.
  expect([found[0], found[2]]).toEqual([0, Number.NaN]);
  const own = [...matrix.data].filter((value, at) => at % 240 < 120 && at % 3 > 0 && !Number.isNaN(value));
  const middle = median(own);
  const tau = 1.345 * 1.482602 * median(own, (value) => Math.abs(value - middle) || undefined);
  expect(sum(own, (value) => held(value - found[1], tau)) / own.length).toBeCloseTo(0, 8);
});

test('values whose noise f32 would round away are normalised on the host', async () => {
  const { matrix } = simulate({ model: 'levels', rows: 700, columns: 200 });
  const far = { ...matrix, data: matrix.data.map((value) => value + 1e9) };
  const [near, moved] = await Promise.all([matrix, far].map((x) => bicluster(x, { normalize: 'levels' })));
  expect([moved.rowLabels, moved.columnLabels]).toEqual([near.rowLabels, near.columnLabels]);
  expect(moved.objective / near.objective).toBeCloseTo(1, 5);
});

test("a backend's bins give each block's Huber location and pull", async () => {
  const cells = withGaps(2000, 60, () => 7 + Math.tan(3.14 * (random() - 0.5)));
  cells.data = Float32Array.from(cells.data, (value, at) => value + 3 * (at % 2));
  const partitions = {
    rows: toPartition(range(2000).map((row) => +(row < 300))),
    columns: toPartition(range(60).map((column) => column % 2)),
  };
  const backend = cpu();
  const loss = new TableLoss(await binPoints(await backend.sketch(cells), cells, partitions, 0.8), 0.8);
  backend.dispose();
  for (const block of range(4)) {
    const own = cells.data.filter(
      (value, at) => !Number.isNaN(value) && 2 * +(at >= 300 * 60) + (at % 2) === block,
    );
    const pullAt = (value) => sum(own, (cell) => held(cell - value, 0.8)) / own.length;
    expect(pullAt(loss.locations[block])).toBeCloseTo(0, 5);
    for (const anchor of [-3e4, 5, 30]) {
      const value = loss.prox(block, anchor, own.length);
      // The bins widen away from the block's middle.
      expect(pullAt(value)).toBeCloseTo(value - anchor, 4);
    }
  }
});

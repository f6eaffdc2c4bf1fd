// Everyday kinds of values, each with the answer that a reader of the raw table would give.
import { readFileSync } from 'node:fs';
import { group, mean, mode, range, transpose } from 'd3-array';
import { randomLcg, randomNormal } from 'd3-random';
import { describe, expect, test } from 'vitest';
import { assign, bicluster, cut, markers, outliers } from '../../src/core';
import { describeMethods, openResult, readDataset, resultTables, saveResult } from '../../src/io';
import { heatmapSvg } from '../../src/plot';
import { adjustedRandIndex, simulate } from '../../src/simulate';
import { grouping, mapCells, toRows } from '../core/matrices';
import { hueOf, parseSvg } from '../plot/reading';

const AUTO = { normalize: 'auto' };
const SEEDS = [1, 2, 3];

async function analysisOf(name, fit = AUTO, read = {}) {
  const file = readFileSync(new URL(`../fixtures/experiments/${name}.csv`, import.meta.url));
  const { dataset } = await readDataset(file, read);
  return { dataset, result: await bicluster(dataset.matrix, fit), settings: { fit } };
}

const stems = (names) => names.map((name) => name.replace(/[_\d]+$/, ''));
const agreement = ({ dataset, result }, axis) =>
  adjustedRandIndex(stems(dataset[`${axis}Names`]), result[`${axis}Labels`]);
const textsOf = (analysis, options) => parseSvg(heatmapSvg(analysis, options)).texts;

function draws(seed) {
  const uniform = randomLcg((seed * 0.6180339887) % 1);
  return { uniform, normal: randomNormal.source(uniform)() };
}

describe('zero as the reference', () => {
  test('a time course keeps its signs, and its four kinds of rows', async () => {
    const analysis = await analysisOf('fold-changes-course');
    const { dataset, result } = analysis;
    expect(result.normalization).toMatchObject({ kind: 'changes', transform: 'none' });
    const kinds = group(result.rowLabels, (_, row) => stems(dataset.rowNames)[row]);
    expect([result.blocks.rows, new Set([...kinds.values()].map((labels) => mode(labels))).size]).toEqual([
      4, 4,
    ]);
    expect(agreement(analysis, 'row')).toBeGreaterThan(0.9);
    const [data] = parseSvg(heatmapSvg(analysis)).panels;
    expect(new Set(range(0.01, 1, 0.02).map((down) => hueOf(data.at(0.05, down))))).toEqual(
      new Set(['white']),
    );
    expect(describeMethods(analysis)).toMatch(/taken as changes from zero/);
  });

  test('mock contrasts stay near zero', async () => {
    const analysis = await analysisOf('fold-changes-weak');
    expect(agreement(analysis, 'row')).toBe(1);
    for (const row of toRows(analysis.result.fitted)) expect(Math.abs(row[4])).toBeLessThan(0.1);
  });

  test('quiet samples are a cluster, whichever way the table lies', async () => {
    const analysis = await analysisOf('copy-number-quiet');
    expect([analysis.result.samples, agreement(analysis, 'column')]).toEqual(['columns', 1]);
    const turned = await bicluster(transpose(toRows(analysis.dataset.matrix)), AUTO);
    expect(grouping(turned.rowLabels)).toEqual(grouping(analysis.result.columnLabels));
  });

  test.each(SEEDS)('a change that all replicates share is kept, from seed %i', async (seed) => {
    const { normal } = draws(seed);
    const changes = range(400).map((gene) => (gene < 30 ? 2.5 : gene < 60 ? -2.5 : 0));
    const x = changes.map((change) => range(6).map(() => change + 0.3 * normal()));
    expect(grouping((await bicluster(x, AUTO)).rowLabels)).toEqual(grouping(changes));
  });

  test.each(SEEDS)(
    'levels that only average zero are removed, with a word on signs, from seed %i',
    async (seed) => {
      const { matrix } = simulate({ model: 'levels', noise: 't', seed });
      const { kind, reason } = (await bicluster(matrix, AUTO)).normalization;
      expect(kind).toBe('levels');
      expect(reason).toMatch(/can reverse an entry's sign.*normalize: 'changes'/);
      const told = await bicluster(matrix, { normalize: 'changes' });
      expect(told.normalization).toMatchObject({ kind: 'changes', transform: 'none' });
    },
  );
});

describe('absence', () => {
  test('proteins that only the bait has are apart from the flat ones, and are its markers', async () => {
    const analysis = await analysisOf('on-off-proteins');
    const { dataset, result } = analysis;
    const kinds = stems(dataset.rowNames);
    const clustersOf = (kind) => new Set(result.rowLabels.filter((_, row) => kinds[row] === kind));
    expect([...clustersOf('flat')].map((label) => clustersOf('only').has(label))).toEqual([false]);
    const found = markers(result, dataset.matrix).columns[result.columnLabels[0]];
    expect(found.filter(({ only }) => only === 'inside').map(({ item }) => kinds[item])).toEqual(
      Array(30).fill('only'),
    );
    expect(found.filter(({ item }) => kinds[item] === 'flat')).toEqual([]);
    const table = resultTables(analysis).find(({ name }) => name === 'markers.csv');
    expect([...table.chunks()].join('')).toMatch(/,only\d+,[\d.]+,\d+,,"Seen only in this cluster/);
    expect(textsOf(analysis)).toContain('only in column cluster n');
    expect(describeMethods(analysis)).toMatch(/missing entries of 30 rows as too low to be seen/);
    expect(outliers(result, dataset.matrix).cells.filter(({ value }) => Number.isNaN(value))).toEqual([]);
  });

  test('is saved, cut, and known in a new sample', async () => {
    const analysis = await analysisOf('on-off-proteins');
    const { dataset, result } = analysis;
    const opened = await openResult([...saveResult(analysis)].join(''));
    expect(opened.result.normalization).toEqual(result.normalization);
    expect([...cut(result, dataset.matrix, { rowClusters: 6 }).blocks.data].every(Number.isFinite)).toBe(
      true,
    );
    expect(assign(result, dataset.matrix, { columns: dataset.matrix })).toMatchObject({
      labels: result.columnLabels,
      fits: Array(6).fill(true),
    });
  });

  /** Log intensities of 400 proteins in two groups of four. `isSeen` says which entries there are. */
  function intensities(seed, isSeen) {
    const { normal, uniform } = draws(seed);
    return range(400).map((protein) => {
      const level = 24 + 2 * normal();
      return range(8).map((sample) => {
        const value = level + (protein < 40 && sample < 4 ? 2 : 0) + 0.3 * normal();
        return isSeen({ value, protein, sample, uniform }) ? value : null;
      });
    });
  }

  describe.each(SEEDS)('from seed %i', (seed) => {
    test.each([
      ['at random', ({ uniform }) => uniform() > 0.2, false],
      ['in one poor sample', ({ sample, uniform }) => uniform() > (sample === 2 ? 0.5 : 0.03), false],
      ['under a limit', ({ value }) => value > 22.5, true],
      ['in one group', ({ protein, sample }) => protein < 370 || sample < 4, true],
    ])('entries that are missing %s', async (_, isSeen, isLow) => {
      const logs = intensities(seed, isSeen);
      for (const x of [logs, mapCells(logs, (value) => value && 2 ** value)])
        expect('floor' in (await bicluster(x, AUTO)).normalization).toBe(isLow);
    });
  });

  test('the option decides either way', async () => {
    const atRandom = intensities(1, ({ uniform }) => uniform() > 0.05);
    const { floor } = (await bicluster(atRandom, { missingMeans: 'low' })).normalization;
    expect(floor.items).toEqual(range(400).filter((row) => atRandom[row].includes(null)));
    const left = await analysisOf('on-off-proteins', { ...AUTO, missingMeans: 'random' });
    expect(left.result.normalization.floor).toBeUndefined();
  });
});

describe('a code for missing', () => {
  test.each([
    ['returns-coded-gaps', '-99.99', 'column'],
    ['sensors-coded-gaps', '-200', 'row'],
  ])('in %s is named, with advice that works', async (name, code, axis) => {
    const { warnings } = (await analysisOf(name)).result;
    expect(warnings.join('\n')).toContain(`missing: ["${code}"]`);
    expect(warnings.join('\n')).not.toMatch(/scale-/);
    expect(agreement(await analysisOf(name, AUTO, { missing: [code] }), axis)).toBeGreaterThan(0.9);
  });

  const { normal, uniform } = draws(1);
  const grade = () => 1 + Math.floor(5 * uniform());
  test.each([
    ['grades', grade, [-9]],
    ['grades, for three reasons', grade, [97, 98, 99]],
    ['logs', () => 24 + 2 * normal(), [0]],
    ['amounts', () => 1000 * Math.exp(normal()), [-1]],
    ['heavy tails', () => 5 * Math.tan(3 * (uniform() - 0.5)), [-199.9]],
    ['heavy tails that stop at a limit', () => Math.max(-15, Math.tan(3.14 * (uniform() - 0.5))), []],
    ['values that stop at a limit', () => Math.max(-1, normal()), []],
    ['counts', () => Math.floor(Math.exp(1.5 * normal())), []],
    ['calls', () => Math.round(normal()), []],
  ])('among %s', async (_, draw, codes) => {
    const x = range(40).map(() =>
      range(20).map(() =>
        codes.length > 0 && uniform() < 0.05 ? codes[Math.floor(uniform() * codes.length)] : draw(),
      ),
    );
    const named = (await bicluster(x)).warnings.flatMap(
      (text) => text.match(/missing: \["(\S+)"\]/)?.[1] ?? [],
    );
    expect(named.map(Number).sort()).toEqual(codes);
  });
});

describe('markers', () => {
  test("each tissue's losses are named as lower in it", async () => {
    const analysis = await analysisOf('beta-losses');
    const { dataset, result } = analysis;
    const texts = textsOf(analysis, { labelRows: 'markers' });
    const named = texts.flatMap((text, at) => (text.startsWith('cg_') ? [[text, texts[at - 1]]] : []));
    expect(named.length).toBeGreaterThan(20);
    for (const [name, tag] of named) {
      const sample = stems(dataset.columnNames).indexOf(stems([name])[0].slice(3));
      expect(tag).toBe(`${result.columnLabels[sample] + 1}↓`);
    }
    expect(texts.filter((text) => text.endsWith('cluster n'))).toEqual(['lower in column cluster n']);
  });

  test.each(SEEDS)('flat features are none, from seed %i', async (seed) => {
    const { normal } = draws(seed);
    const x = range(500).map((gene) => {
      const level = 8 + 2 * normal();
      return range(10).map((sample) => level + (gene < 50 && sample < 5 ? 3 : 0) + 0.3 * normal());
    });
    const result = await bicluster(x, AUTO);
    const found = markers(result, x).columns[result.columnLabels[0]];
    expect(found.map(({ item }) => item).sort((a, b) => a - b)).toEqual(range(50));
  });
});

test('concentrations under uneven dilution are logged', async () => {
  const analysis = await analysisOf('diluted-concentrations');
  expect(analysis.result.normalization.transform).toBe('log');
  expect(agreement(analysis, 'row')).toBeGreaterThanOrEqual(0.94);
});

describe('a covariance matrix', () => {
  test('is clustered by its correlations', async () => {
    const analysis = await analysisOf('covariance');
    const { dataset, result } = analysis;
    expect([result.symmetric, agreement(analysis, 'row')]).toEqual([true, 1]);
    const variances = toRows(dataset.matrix).map((row, item) => row[item]);
    expect(result.normalization.rows.scales).toEqual(variances.map(Math.sqrt));
    expect(assign(result, dataset.matrix, { rows: dataset.matrix }).labels).toEqual(result.rowLabels);
    expect(describeMethods(analysis)).toMatch(/covariances into correlations/);
  });

  test('is warned of where nothing was asked, and only a square matrix has correlations', async () => {
    expect((await analysisOf('covariance', {})).result.warnings.join()).toMatch(/like covariances.*'auto'/);
    await expect(analysisOf('beta-losses', { normalize: 'correlations' })).rejects.toThrow(/square matrix/);
  });
});

describe('times and doses', () => {
  /** Genes that rise or fall with `steps`, in columns that are shuffled. */
  async function course(names, steps, columnAnnotations = []) {
    const { normal } = draws(1);
    const shuffled = range(names.length).sort((a, b) => Math.sin(7 * a) - Math.sin(7 * b));
    const x = range(40).map((gene) => shuffled.map((at) => (gene % 2 ? 2 : -2) * steps[at] + 0.3 * normal()));
    const pick = (values) => shuffled.map((at) => values[at]);
    const dataset = {
      matrix: { data: Float64Array.from(x.flat()), rows: 40, columns: names.length },
      rowNames: range(40).map((gene) => `g${gene}`),
      columnNames: pick(names),
      rowAnnotations: [],
      columnAnnotations: columnAnnotations.map(({ name, values }) => ({ name, values: pick(values) })),
    };
    return { dataset, result: await bicluster(x) };
  }
  const drawn = (analysis, options) =>
    textsOf(analysis, { panels: 'data', ...options }).filter((text) =>
      analysis.dataset.columnNames.includes(text),
    );
  const byTree = ({ dataset, result }) => result.columnOrder.map((item) => dataset.columnNames[item]);

  test.each([
    '0 h|0.25 h|30 min|2 h|10 h|1 day',
    'WT_0h|WT_2h|WT_6h|WT_12h|WT_24h|WT_48h',
    'DMSO|1 nM|10 nM|0.1 uM|1 µM|10uM',
    'day1|day2|day7|day10|week2|week4',
    't0|t0.5|t2|t5|t7|t11.5',
    '12/30/20|12/31/20|1/1/21|1/2/21|1/13/21|2/1/21',
    '2019-11-30|2019-12-01|2020-01-15|2020-02-01|2020-10-01|2021-01-01',
    'X1998|X1999|X2000|X2001|X2005|X2010',
    'Jan|Feb|March|Apr|May|September',
    'alpha0|alpha7|alpha14|alpha21|alpha28|alpha35',
  ])('%s are drawn in order', async (list) => {
    const names = list.split('|');
    // The first and the last are alike, so that no order of the tree is theirs.
    const analysis = await course(names, [0, 1, 3, 3, 1, 0]);
    expect(drawn(analysis)).toEqual(names);
    expect(describeMethods(analysis)).toMatch(/columns were taken as (times|doses), from their names/);
    expect(drawn(analysis, { orderColumnsBy: ['Name'] })).toEqual(names);
    expect(drawn(analysis, { orderColumnsBy: ['clusters'] })).toEqual(byTree(analysis));
    expect(drawn(analysis, { orderColumnsBy: ['file'] })).toEqual(analysis.dataset.columnNames);
  });

  test.each([
    'T1|T2|T3|T7|T8|T12',
    'D01|D02|E01|E02|H11|H12',
    '1M|2M|3M|4M|5M|6M',
    '0|1|2|3|4|5',
    'cell_0|cell_2|cell_3|cell_7|cell_8|cell_9',
    'GSM1001|GSM1002|GSM1003|GSM1004|GSM1005|GSM1006',
  ])('%s are only names', async (list) => {
    const analysis = await course(list.split('|'), [0, 1, 3, 3, 1, 0]);
    expect(describeMethods(analysis)).not.toMatch(/taken as (times|doses)/);
  });

  test('an annotation orders two series, each within its cluster', async () => {
    const names = [...'abcdefghijkl'];
    const hours = range(12).map((at) => [0, 6, 24][Math.floor(at / 2) % 3]);
    const steps = hours.map((hour, at) => (at < 6 ? 0 : 10) + hour / 500);
    const analysis = await course(names, steps, [{ name: 'Time (h)', values: hours }]);
    const order = drawn(analysis).map((name) => names.indexOf(name));
    expect(order.map((at) => hours[at])).toEqual(hours);
    expect(Math.abs(mean(order.slice(0, 6)) - mean(order.slice(6)))).toBe(6);
  });
});

test.each([
  [40, 20, 4],
  [300, 30, 6],
  [1000, 12, 10],
])('heavy tails about zero are not taken for changes: %i × %i', async (rows, columns, height) => {
  for (const seed of SEEDS) {
    const { uniform } = draws(seed);
    const labels = range(rows).map((row) => Number(row < Math.max(12, rows / 15)));
    const x = labels.map((label) =>
      range(columns).map(
        (column) => (column < 0.4 * columns ? label * height : 0) + Math.tan(Math.PI * uniform()),
      ),
    );
    const fit = await bicluster(x);
    // Huber's threshold for standard Cauchy noise is 2.
    expect(fit.tau).toBeLessThan(3);
    expect(adjustedRandIndex(fit.rowLabels, labels)).toBeGreaterThan(0.85);
  }
});

test.each(SEEDS)(
  'features in different units are not changes for lying about zero, from seed %i',
  async (seed) => {
    const { matrix } = simulate({ model: 'units', sigma: 8, seed });
    expect((await bicluster(matrix, AUTO)).normalization.kind).toBe('units');
  },
);

import { mean, range, rollup } from 'd3-array';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bicluster, predict } from '../../src/core';
import { noNormalization, observedLists, toCells } from '../../src/core/shared';
import { assignDataset, openResult, prepare, readDataset, resultTables, saveResult } from '../../src/io';
import { normalizedAsHeld } from '../../src/io/ratings';
import { heatmapSvg } from '../../src/plot';
import { binEdges, binMeans, inDrawnOrder } from '../../src/plot/figure/cells';
import { missingLevel } from '../../src/plot/figure/color-scale';
import { profilesOf } from '../../src/plot/figure/profiles';
import { inValues } from '../../src/plot/figure/values';
import { drawPicture } from '../../src/plot/picture';
import { fromPortable, toPortable } from '../../src/web/background/portable';
import { longTable, matrixMarket, ratings } from './rated';
import { fixture } from './reading';

const [users, films] = [600, 900];
const lines = ratings(users, films, 9000);
const [rowIndices, columnIndices, values] = range(3).map((at) => lines.map((line) => line[at]));
const sparse = { rows: users, columns: films, rowIndices, columnIndices, values, absent: 'missing' };
const full = { rows: users, columns: films, data: new Float64Array(users * films).fill(Number.NaN) };
for (const [user, film, stars] of lines) full.data[user * films + film] = stars;
const result = await bicluster(sparse, { normalize: 'auto' });
const textOf = (saved, options) => [...saveResult(saved, options)].join('');
const text = textOf({ dataset: { matrix: sparse }, result });
const saved = await openResult(text);
/** The same with every entry in place, which takes the ways of any other table. */
const filled = await openResult(textOf({ dataset: { matrix: full }, result }));

describe('a saved fit of ratings', () => {
  test('holds only the observed entries, and opens whole', () => {
    expect(JSON.parse(text).formatVersion).toBe(3);
    expect(text.length).toBeLessThan(users * films);
    expect(Buffer.from(saved.dataset.matrix.data.buffer).equals(Buffer.from(full.data.buffer))).toBe(true);
    expect(
      Buffer.from(saved.result.fitted.data.buffer).equals(Buffer.from(filled.result.fitted.data.buffer)),
    ).toBe(true);
    expect({ ...saved.result, fitted: null }).toEqual({ ...result, fitted: null });
    expect(saved.result.heldOut.error).toBeLessThan(saved.result.heldOut.levelsError);
    expect(JSON.parse(textOf(saved))).toEqual(JSON.parse(text));
  });

  // Never regenerate this fixture: it stands for the files that users already have.
  test('format version 3 always opens', async () => {
    const { dataset, result } = await openResult(fixture('result-v3.json'));
    const given = (await readDataset(longTable(ratings(40, 50, 520)), { long: true })).dataset;
    expect([dataset.rowNames, dataset.matrix.data]).toEqual([given.rowNames, given.matrix.data]);
    const misses = given.matrix.data.map((stars, at) => Math.abs(stars - result.fitted.data[at]));
    expect(mean(misses)).toBeLessThan(0.5);
  });

  test.each([
    ['dataset.matrix', ({ dataset }) => Object.assign(dataset.matrix, { columns: 5 })],
    ['dataset.matrix', ({ dataset }) => Object.assign(dataset.matrix, { values: null })],
    ['result.fitted', ({ result }) => result.fitted.labels.rows.fill(99, 0, 1)],
    ['result.fitted', ({ result }) => result.fitted.labels.columns.pop()],
    ['result.heldOut', ({ result }) => Object.assign(result, { heldOut: 1 })],
  ])('names a damaged %s', async (member, damage) => {
    const document = JSON.parse(text);
    damage(document);
    await expect(openResult(JSON.stringify(document))).rejects.toThrow(`damaged: ${member}`);
  });

  test('passes between a page and its worker without being filled in', () => {
    const sent = structuredClone(toPortable([saved, saved]));
    const [first, second] = fromPortable(sent);
    expect(sent[0].result.fitted).not.toHaveProperty('data');
    expect(first.dataset.matrix).toBe(second.dataset.matrix);
    expect(JSON.parse(textOf(first))).toEqual(JSON.parse(text));
  });
});

test('a normalised sparse table of zeros passes between a page and its worker without being filled in', () => {
  const matrix = toCells({
    rows: 3,
    columns: 3,
    rowIndices: [0, 0, 1, 2],
    columnIndices: [0, 1, 1, 2],
    values: [4, 1, 9, 2],
    absent: 'zero',
  });
  const drawn = normalizedAsHeld(matrix, { ...noNormalization(), transform: 'sqrt' });
  const sent = structuredClone(toPortable([drawn]));
  expect(sent[0]).not.toHaveProperty('data');
  expect([...fromPortable(sent)[0].data]).toEqual([2, 1, 0, 0, 3, 0, 0, 0, Math.SQRT2]);
});

test('the tables count the entries of each item and each block', () => {
  const tables = Object.fromEntries(resultTables(saved).map(({ name, chunks }) => [name, chunks]));
  const rowsOf = (name) =>
    [...tables[name]()]
      .join('')
      .trim()
      .split('\n')
      .map((line) => line.split(','));
  const countsBy = (key) => rollup(lines, ({ length }) => length, key);
  const [header, ...items] = rowsOf('columns.csv');
  const ofFilms = countsBy(([, film]) => film);
  expect(header.slice(-2)).toEqual(['confidence', 'entries']);
  expect(items.map((cells) => Number(cells.at(-1)))).toEqual(
    range(films).map((film) => ofFilms.get(film) ?? 0),
  );
  const blockOf = ([user, film]) => `${result.rowLabels[user] + 1} ${result.columnLabels[film] + 1}`;
  const blocks = rowsOf('blocks.csv')
    .slice(1)
    .map((cells) => [`${cells[0]} ${cells[1]}`, Number(cells[5])]);
  expect(new Map(blocks)).toEqual(new Map(countsBy(blockOf)));
  const entries = rowsOf('entries.csv')
    .slice(1)
    .map((cells) => cells.map(Number));
  expect(entries).toHaveLength(lines.length);
  for (const [row, column, value, ...rest] of entries.slice(0, 200)) {
    const at = (row - 1) * films + column - 1;
    expect([value, rest.slice(0, 2).join(' ')]).toEqual([full.data[at], blockOf([row - 1, column - 1])]);
    expect(rest[2]).toBeCloseTo(filled.result.fitted.data[at], 4);
  }
});

describe('a picture of ratings', () => {
  const [listed, plain] = [saved, filled].map((analysis) => inValues(analysis));
  const axes = { row: { order: result.rowOrder }, column: { order: result.columnOrder } };
  const edges = { row: binEdges({ start: 7, end: 500 }, 40), column: binEdges({ start: 30, end: 900 }, 70) };

  test.each([
    ['data', ({ dataset }) => dataset.matrix, listed, plain, { low: -1, high: 1 }],
    ['fit', ({ result }) => result.fitted, saved, filled, { low: -9, high: 9 }],
    ['normalised fit', ({ result }) => result.fitted, listed, plain, { low: -9, high: 9 }],
  ])('has the means of the full %s', (_, matrixOf, few, all, ends) => {
    const [found, expected] = [few, all].map(
      (each) => binMeans(inDrawnOrder({ matrix: matrixOf(each) }, axes), edges, ends).data,
    );
    const digits = (means) => Array.from(means, (value) => Math.round(1e8 * value + 0.123));
    expect(digits(found)).toEqual(digits(expected));
  });

  test('has the profiles of the full table', () => {
    expect(profilesOf(saved, saved.dataset.matrix, {})).toEqual(profilesOf(filled, full, {}));
  });

  test('is mostly coloured, though 98% is missing, and says how', () => {
    const { pixels } = drawPicture(saved, {}).scene.shapes.find(({ kind }) => kind === 'raster');
    expect(pixels.filter((level) => level === missingLevel).length / pixels.length).toBeLessThan(0.2);
    expect(heatmapSvg({ dataset: { matrix: sparse }, result })).toContain(
      'patches show means of observed entries',
    );
  });
});

describe('preparing ratings', () => {
  test('the filter keeps the largest part in which every item has enough entries', async () => {
    const line = fc.tuple(fc.nat(9), fc.nat(9), fc.integer({ min: 0, max: 5 }));
    const table = fc.uniqueArray(line, {
      minLength: 15,
      maxLength: 50,
      selector: ([user, film]) => 10 * user + film,
    });
    const least = fc.integer({ min: 1, max: 3 });
    const property = fc.asyncProperty(
      table,
      least,
      least,
      fc.boolean(),
      async (given, ofRows, ofColumns, isLarge) => {
        let left = given;
        const hasEnough = (line) =>
          [ofRows, ofColumns].every(
            (most, at) => left.filter((other) => other[at] === line[at]).length >= most,
          );
        while (!left.every(hasEnough)) left = left.filter(hasEnough);
        const side = isLarge ? 4200 : 10;
        const reading = readDataset(matrixMarket(given, side, side), {
          absent: 'missing',
          prepare: { minRowEntries: ofRows, minColumnEntries: ofColumns },
        });
        if (left.length === 0) {
          await expect(reading).rejects.toThrow('`prepare.minRowEntries`');
          return;
        }
        const { matrix, rowNames, columnNames } = (await reading).dataset;
        const namesAt = (at) => [...new Set(left.map((line) => String(line[at] + 1)))].sort((a, b) => a - b);
        expect([rowNames, columnNames]).toEqual([namesAt(0), namesAt(1)]);
        expect(matrix.data.filter((value) => !Number.isNaN(value))).toHaveLength(left.length);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test('top keeps the rows with the most entries, and they are still fitted as ratings', async () => {
    const counts = rollup(
      lines,
      ({ length }) => length,
      ([user]) => String(user + 1),
    );
    const { dataset, rankedBy, baseline } = prepare(filled.dataset, { top: 200, topBy: 'auto' });
    const others = [...counts].filter(([name]) => !dataset.rowNames.includes(name));
    expect(rankedBy).toBe('entries');
    expect(Math.min(...dataset.rowNames.map((name) => counts.get(name)))).toBeGreaterThanOrEqual(
      Math.max(...others.map(([, each]) => each)),
    );
    expect((await bicluster(dataset.matrix, { normalize: 'auto', baseline })).normalization.kind).toBe(
      'ratings',
    );
  });

  test('readDataset gives plain data, unless the table is too large to fill in', async () => {
    const matrixOf = async (side) =>
      (await readDataset(matrixMarket(lines, side, side), { absent: 'missing' })).dataset.matrix;
    expect(Object.keys(await matrixOf(4200))).toContain('data');
    expect(observedLists(await matrixOf(40_000)).values).toHaveLength(lines.length);
    await expect(
      readDataset(matrixMarket(lines, 900, 900), { absent: 'missing', maxCells: 1000 }),
    ).rejects.toThrow('limit of 1,000');
  });
});

test('a new user is placed as a row, though the numbers of the films name users too', async () => {
  const added = (await readDataset('user,film,rating\nnew,5,4\nnew,2,2\nnew,3,4\nnew,4,2\n', { long: true }))
    .dataset;
  expect(assignDataset(saved, added)).toMatchObject({
    axis: 'rows',
    labels: [result.rowLabels[0]],
    warnings: [],
  });
});

test('an opened result predicts as the fit did', () => {
  const entries = { rowIndices: [0, 5, 599], columnIndices: [899, 2, 7] };
  expect(predict(saved.result, saved.dataset.matrix, entries)).toEqual(predict(result, sparse, entries));
});

// Small changes to a table give small changes to its clusters.
import { readFileSync } from 'node:fs';
import { range, transpose } from 'd3-array';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bicluster } from '../../src/core';
import { counts, grouping, groupings, mapCells, normals } from './matrices';

const CPU = { backend: 'cpu', samples: 'columns' };

const fixture = (name) =>
  readFileSync(new URL(`../fixtures/small/${name}.csv`, import.meta.url), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').slice(1).map(Number));

const labelsOf = ({ rowLabels, columnLabels }) => [rowLabels, columnLabels];

describe.each(['cpu', 'gpu'])('on the %s', (backend) => {
  const fitFile = (name) => bicluster(fixture(name), { backend });

  test('one entry of 1000 changes nothing', async () => {
    const clean = await fitFile('clean');
    expect(counts(clean)).toEqual([3, 2]);
    expect(groupings(await fitFile('one-outlier'))).toEqual(groupings(clean));
  });

  test('a negated table has the same labels', async () => {
    expect(labelsOf(await fitFile('sign-negated'))).toEqual(labelsOf(await fitFile('sign')));
  });

  test('eleven columns of zeros share a cluster', async () => {
    const { columnLabels } = await fitFile('one-nonzero');
    const zeros = transpose(fixture('one-nonzero')).map((column) => column.every((cell) => cell === 0));
    expect(new Set(columnLabels.filter((_, column) => zeros[column])).size).toBe(1);
  });

  test('values that differ only by rounding are one block', async () => {
    const found = await fitFile('rounding-only');
    expect([counts(found), found.columnStructure.kind]).toEqual([[1, 1], 'none']);
  });
});

const SHAPE = {
  seed: fc.nat(999),
  rows: fc.integer({ min: 6, max: 35 }),
  columns: fc.integer({ min: 6, max: 20 }),
  normalize: fc.constantFrom('none', 'auto'),
};

/** Blocks at random levels, from plain to drowned, and sometimes with many ties. */
const tables = fc
  .record({ ...SHAPE, sd: fc.constantFrom(0.05, 0.3, 1, 2), isRounded: fc.boolean() })
  .map(({ seed, rows, columns, sd, isRounded, normalize }) => {
    const normal = normals(seed);
    const means = range(3).map(() => range(2).map(() => 3 * normal()));
    const x = range(rows).map((i) => range(columns).map((j) => means[i % 3][j % 2] + sd * normal()));
    return { x: isRounded ? mapCells(x, Math.round) : x, options: { ...CPU, normalize }, seed };
  });

/** Three by two blocks whose levels lie 10 noise units apart or more. */
const clearTables = fc
  .record({ ...SHAPE, rows: fc.integer({ min: 12, max: 35 }) })
  .map(({ seed, rows, columns }) => {
    const normal = normals(seed);
    const x = range(rows).map((i) => range(columns).map((j) => 10 * ((i + (j % 2)) % 3) + normal()));
    return { x, seed, truth: [range(rows).map((i) => i % 3), range(columns).map((j) => j % 2)] };
  });

const holds = (name, inputs, check) =>
  test(name, () => fc.assert(fc.asyncProperty(inputs, check), { seed: 1, numRuns: 30, endOnFailure: true }));

holds('negating changes no label', tables, async ({ x, options }) => {
  const negated = mapCells(x, (cell) => -cell);
  // Amounts are known by having no negative value.
  fc.pre([x, negated].every((table) => table.flat().some((cell) => cell < 0)));
  expect(labelsOf(await bicluster(negated, options))).toEqual(labelsOf(await bicluster(x, options)));
});

holds('transposing swaps the clusters', tables, async ({ x, options }) => {
  const turned = await bicluster(transpose(x), { ...options, samples: 'rows' });
  expect(groupings(turned).toReversed()).toEqual(groupings(await bicluster(x, options)));
});

holds('identical items share a cluster', tables, async ({ x, options, seed }) => {
  const [rows, columns] = [x, x[0]].map((items) => [
    ...items.keys(),
    ...range(4).map((at) => (seed + (at >> 1)) % items.length),
  ]);
  const fit = await bicluster(
    rows.map((i) => columns.map((j) => x[i][j])),
    options,
  );
  expect(rows.map((i) => fit.rowLabels[i])).toEqual(fit.rowLabels);
  expect(columns.map((j) => fit.columnLabels[j])).toEqual(fit.columnLabels);
});

holds('one wild entry changes no clear cluster', clearTables, async ({ x, seed, truth }) => {
  const wild = (seed % 2 ? 1 : -1) * 10 ** (2 + (seed % 5));
  const spoiled = mapCells(x, (cell, i, j) =>
    i === seed % x.length && j === seed % x[0].length ? wild : cell,
  );
  expect(groupings(await bicluster(spoiled, CPU))).toEqual(truth.map(grouping));
});

holds('a repeated row changes no clear cluster', clearTables, async ({ x, seed, truth }) => {
  const { rowLabels, columnLabels } = await bicluster([...x, x[seed % x.length]], CPU);
  expect([rowLabels.slice(0, -1), columnLabels].map(grouping)).toEqual(truth.map(grouping));
});

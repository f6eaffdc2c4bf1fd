// Small everyday experiments, each with the answer that its design implies.
import { readFileSync } from 'node:fs';
import { range, transpose } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { adjustedRandIndex } from '../../src/simulate';
import { grouping } from '../core/matrices';
import { column, workspace } from './command';

const fixture = (name) =>
  readFileSync(new URL(`../fixtures/experiments/${name}.csv`, import.meta.url), 'utf8');
const cellsOf = (csv) =>
  csv
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
const csvOf = (table) => table.map((cells) => `${cells}\n`).join('');

async function fitFile(name, flags = '') {
  const space = workspace({ 'x.csv': fixture(name) });
  const printed = await space.run(`fit x.csv --no-figures -o out ${flags}`.trim());
  expect(printed.code).toBe(0);
  return { ...space, ...printed, result: JSON.parse(space.read('out/result.json')).result };
}

const byLetters = (name) =>
  grouping(
    cellsOf(fixture(name))[0]
      .slice(1)
      .map((sample) => sample.replace(/\d+/, '')),
  );

/** The names of the markers that are up, and down, in the last column's cluster. */
function markersOfTreated({ read, result }) {
  const lines = cellsOf(read('out/markers.csv')).filter(
    ([axis, cluster]) => axis === 'column' && Number(cluster) === result.columnLabels.at(-1) + 1,
  );
  const named = (direction) => lines.filter((cells) => cells[2] === direction).map((cells) => cells[4]);
  return { up: named('up'), down: named('down') };
}

describe('genes that are all up', () => {
  test.each([
    ['all-up-genes', ''],
    ['all-up-genes-log', ''],
    ['all-up-in-full-table', '--keep-rows g*'],
  ])('are up in %s %s', async (name, flags) => {
    const fitted = await fitFile(name, flags);
    expect(grouping(fitted.result.columnLabels)).toEqual(byLetters(name));
    const { up, down } = markersOfTreated(fitted);
    expect([up.length, down.length]).toEqual([30, 0]);
  });

  test('are turned round only with a warning, whose flag mends it', async () => {
    const removed = await fitFile('all-up-genes', '--normalize log');
    expect(markersOfTreated(removed).down.length).toBeGreaterThan(5);
    expect(removed.stderr).toMatch(
      /depths differ .*-fold between their clusters, and were removed.*set --keep-depths\./,
    );
    expect(removed.stdout).toMatch(/markers, the typical values in the input point the other way/);
    expect(removed.read('out/markers.csv')).toMatch(
      /down.*Lower only once .*the columns' depths are removed/,
    );
    const kept = await fitFile('all-up-genes', '--normalize log --keep-depths');
    expect([markersOfTreated(kept).down, kept.stderr]).toEqual([[], '']);
  });

  test('place new samples by the depths of their whole table', async () => {
    const { run, write, result } = await fitFile('all-up-in-full-table', '--keep-rows g*');
    const [header, ...rows] = cellsOf(fixture('all-up-in-full-table'));
    // The controls are now sequenced so much deeper that their chosen genes have the counts of the treated.
    const deeper = rows.map(([name, ...counts]) => [
      name,
      ...counts.map((count, at) => count * (at < 3 ? 4 : 1)),
    ]);
    write('new.csv', csvOf([header, ...deeper]));
    const { stdout } = await run('assign out new.csv');
    expect(column(stdout, 'nearest').map((label) => label - 1)).toEqual(result.columnLabels);
    write('few.csv', csvOf([header, ...deeper.slice(0, 30)]));
    expect((await run('assign out few.csv')).stderr).toMatch(/depths came from a whole table/);
  });
});

test('rows that were barely seen are one cluster, keep their lines, and mark nothing', async () => {
  const fitted = await fitFile('counts-half-zero');
  const rows = cellsOf(fixture('counts-half-zero')).slice(1);
  const faint = range(rows.length).filter((row) => rows[row].slice(1).every((count) => count < 10));
  const { barelySeen, rowLabels, columnLabels } = fitted.result;
  expect(barelySeen).toEqual({ rows: faint, columns: [] });
  expect(range(rows.length).filter((row) => rowLabels[row] === rowLabels[faint[0]])).toEqual(faint);
  expect(grouping(columnLabels)).toEqual(byLetters('counts-half-zero'));
  expect(column(fitted.read('out/rows.csv'), 'cluster')).toHaveLength(rows.length);
  const marked = new Set(Object.values(markersOfTreated(fitted)).flat());
  // The first 20 genes change, and the others that were seen are flat.
  expect([...marked].sort()).toEqual(
    rows
      .slice(0, 20)
      .map(([name]) => name)
      .sort(),
  );
});

test.each(['sample-correlation', 'distances'])(
  '%s has one order and one labelling, and is not normalised',
  async (name) => {
    const { result } = await fitFile(name);
    expect([result.rowOrder, result.rowLabels]).toEqual([result.columnOrder, result.columnLabels]);
    expect([result.symmetric, result.normalization.transform, result.solved]).toEqual([true, 'none', true]);
    expect(result.blocks.rows).toBe(3);
    if (name === 'sample-correlation') expect(grouping(result.rowLabels)).toEqual(byLetters(name));
  },
);

test('mutations that exclude each other part the tumours', async () => {
  const { columnLabels } = (await fitFile('mutations-binary')).result;
  const labels = [...columnLabels.slice(0, 20), ...columnLabels.slice(25, 45)];
  expect(
    adjustedRandIndex(
      labels,
      range(40).map((at) => +(at < 20)),
    ),
  ).toBeGreaterThan(0.8);
});

test('nine triplicates are nine clusters', async () => {
  expect(grouping((await fitFile('nine-triplicates')).result.columnLabels)).toEqual(
    byLetters('nine-triplicates'),
  );
});

test('an age among answers is named, with a flag that mends it', async () => {
  const { stderr } = await fitFile('survey-with-age');
  expect(stderr).toMatch(/1 column is on another scale.*\("age"\).*--normalize scale-columns/);
  const mended = await fitFile('survey-with-age', '--normalize scale-columns');
  expect(
    adjustedRandIndex(
      mended.result.rowLabels,
      range(60).map((at) => +(at < 30)),
    ),
  ).toBeGreaterThan(0.8);
  expect(mended.stderr).toBe('');
});

test('a code for no measurement is named, with a flag that mends it', async () => {
  const { stderr } = await fitFile('ct-999');
  expect(stderr).toMatch(/159 entries are 999.*--missing 999\./);
  expect(stderr).not.toMatch(/--exclude/);
  const mended = await fitFile('ct-999', '--missing 999');
  expect([grouping(mended.result.rowLabels), mended.stderr]).toEqual([
    range(30).map((at) => +(at >= 15)),
    '',
  ]);
});

describe('--batch', () => {
  async function paired() {
    const space = workspace();
    await space.run(
      'simulate --model counts --columns 8 --column-clusters 2 --batches 4 --out x.csv --truth sheet.csv',
    );
    const sheet = cellsOf(space.read('sheet.csv')).slice(-8);
    const write = (name, of) => space.write(name, csvOf([['sample', 'donor', 'sex'], ...sheet.map(of)]));
    write('donors.csv', ([name, , batch]) => [name, batch, batch < 'b3' ? 'f' : 'm']);
    return { ...space, sheet, writeSheet: write, treated: grouping(sheet.map(([, truth]) => truth)) };
  }
  const FIT = 'fit x.csv --no-figures -o out --annotations';

  test('splits four donors by treatment, and is saved for new samples', async () => {
    const { run, read, write, treated } = await paired();
    const labels = () => grouping(column(read('out/columns.csv'), 'cluster'));
    await run(`${FIT} donors.csv`);
    expect(labels()).not.toEqual(treated);
    const { stderr } = await run(`${FIT} donors.csv --batch donor`);
    expect(labels()).toEqual(treated);
    expect(stderr).toMatch(/No batch of "donor" has more than one "sex", which leaves nothing to compare/);

    const [names, ...samples] = transpose(cellsOf(read('x.csv')));
    write('new.csv', csvOf(transpose([names, ...samples.slice(0, 3)])));
    const placed = await run('assign out new.csv --annotations donors.csv');
    expect(column(placed.stdout, 'cluster')).toEqual(column(read('out/columns.csv'), 'cluster').slice(0, 3));
    expect((await run('assign out new.csv')).stderr).toMatch(
      /--batch is "donor", but the samples have no such annotation/,
    );
  });

  test('names an annotation that is absent or incomplete, and a sample that is alone', async () => {
    const { run, writeSheet } = await paired();
    expect((await run(`${FIT} donors.csv --batch lane`)).stderr).toMatch(
      /--batch is "lane".*They have "donor", "sex"/,
    );
    writeSheet('gaps.csv', ([name, , batch]) => [name, name === 'c2' ? '' : batch, 'f']);
    expect((await run(`${FIT} gaps.csv --batch donor`)).stderr).toMatch(/not known of 1 sample: "c2"/);
    writeSheet('alone.csv', ([name]) => [name, name === 'c2' ? 'late' : 'early', 'f']);
    expect((await run(`${FIT} alone.csv --batch donor`)).stderr).toMatch(/only one sample, such as "late"/);
  });
});

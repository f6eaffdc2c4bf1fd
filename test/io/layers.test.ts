// What is said and saved of layers. They are written by hand here, apart from the search.
import { range, shuffler } from 'd3-array';
import { randomLcg } from 'd3-random';
import { expect, test } from 'vitest';
import { describeMethods, openResult, resultTables, saveResult } from '../../src/io';
import { matchLayers } from '../../src/io/layers/matches';
import { withCut } from '../../src/io/saved/origin';
import { layered, layerOf } from '../plot/analyses';

const matchOf = (samples, annotations = {}, labels = range(60).map((at) => Math.floor(at / 20))) =>
  matchLayers({
    dataset: {
      columnNames: labels.map((_, at) => `s${at}`),
      columnAnnotations: Object.entries(annotations).map(([name, values]) => ({ name, values })),
    },
    result: { columnLabels: labels },
    layering: { samples: 'columns', layers: [layerOf([0, 1], samples, labels.length)] },
  })[0];

test.each([
  ['a cluster with two strays', [...range(20), 30, 50], { numbers: [1], jaccard: 20 / 22 }, null],
  ['a part of a cluster', range(20, 30), null, 2],
  ['a cluster and half of the next', range(31), null, null],
  ['every third sample', range(0, 60, 3), null, null],
])('%s', (_, samples, clusters, within) =>
  expect(matchOf(samples)).toEqual({ annotation: null, clusters, within }),
);

test('a layer can be two clusters together, but not many clusters of one sample', () => {
  const tens = range(60).map((at) => Math.floor(at / 10));
  expect(matchOf(range(20, 40), {}, tens).clusters).toEqual({ numbers: [3, 4], jaccard: 1 });
  expect(matchOf(range(20, 40), {}, range(60))).toMatchObject({ clusters: null, within: null });
});

test('it agrees with the annotation that fits best, among the samples whose value is known', () => {
  const sex = range(60).map((at) => (at < 6 ? null : at % 3 ? 'M' : 'F'));
  const rough = range(60).map((at) => (at % 3 === 0 && at < 48 ? 1 : 0));
  expect(matchOf(range(0, 60, 3), { rough, sex }).annotation).toEqual({
    name: 'sex',
    values: ['F'],
    jaccard: 1,
  });
  expect(matchOf(range(0, 60, 3), { rough }).annotation).toEqual({
    name: 'rough',
    values: [1],
    jaccard: 0.8,
  });
  const mostlyUnknown = sex.map((value, at) => (at < 36 ? null : value));
  expect(matchOf(range(0, 60, 3), { mostlyUnknown }).annotation).toBeNull();
});

test('an exact match is claimed only where chance would rarely give it', () => {
  const halves = (count) => range(count).map((at) => +(2 * at < count));
  const claimed = (count) => matchOf(range(count / 2), { dose: halves(count) }, halves(count)).annotation;
  // One in 35 splits of 8 samples into halves is a given one, and one in 6,435 of 16.
  expect([claimed(8), claimed(16)?.jaccard]).toEqual([null, 1]);
});

test('among many shuffled annotations of few samples, at most 1% of runs claim agreement', () => {
  const shuffle = shuffler(randomLcg(1));
  const labels = range(16).map((at) => at % 2);
  const claims = range(500).filter(() => {
    const annotations = range(20).map((at) => [at, shuffle(range(16).map((item) => item % (2 + (at % 4))))]);
    return matchOf(range(4), Object.fromEntries(annotations), labels).annotation;
  });
  expect(claims.length).toBeLessThanOrEqual(5);
});

const table = (analysis, wanted) =>
  [
    ...resultTables(analysis)
      .find(({ name }) => name === wanted)
      .chunks(),
  ]
    .join('')
    .split('\n');

test('the tables list the layers and their members, guard formulas, and follow a cut', () => {
  const analysis = layered();
  analysis.dataset.rowNames[3] = '=cmd()';
  expect(table(analysis, 'layers.csv').slice(1, 3)).toEqual([
    '1,10,12,10,0,50,5,cluster,1,1,,,,',
    '2,4,12,4,0,50,5,new,,,,sex,<F>,1',
  ]);
  expect(table(analysis, 'layer-members.csv')).toEqual(
    expect.arrayContaining(['1,column,1,sample1,1,', `1,row,4,"'=cmd()",,4`]),
  );
  const cut = withCut({ ...analysis, settings: {} }, { columnClusters: 2 });
  expect(table(cut, 'layers.csv')[1]).toBe('1,10,12,10,0,50,5,new,,,1,,,');
});

test('layers are saved, and the methods tell of them only where they were looked for', async () => {
  const saved = { ...layered(), settings: { fit: {} } };
  const opened = await openResult([...saveResult(saved)].join(''));
  expect(opened.layering).toEqual(saved.layering);
  expect(describeMethods(opened)).toMatch(/ --layers .*not convex.* It found 2 layers\./);
  expect(describeMethods({ ...opened, layering: undefined })).not.toMatch(/layer/i);
});

test.each([
  ['an index beyond the matrix', { rows: [...range(9), 40] }],
  ['indices out of order', { columns: [2, 1, 3] }],
  ['too few scores', { scores: [1] }],
  ['too few effects', { effects: [1] }],
  ['no strength', { strength: null }],
])('a layer with %s is refused, in a file and from a caller', async (_, damage) => {
  const analysis = layered();
  const document = JSON.parse([...saveResult(analysis)].join(''));
  Object.assign(document.layering.layers[0], damage);
  await expect(openResult(JSON.stringify(document))).rejects.toThrow('damaged: layering');
  expect(() => resultTables({ ...analysis, layering: document.layering })).toThrow(
    'not what findLayers gave',
  );
});

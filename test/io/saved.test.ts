import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { bicluster } from '../../src/core';
import { openResult, readDataset, resultTables, saveResult } from '../../src/io';
import { withCut } from '../../src/io/saved/origin';
import { simulate } from '../../src/simulate';
import { awkward, firstAwkward } from './analysis';
import { cellsOf, expectRefusal, fixture, inPieces, read } from './reading';

const textOf = (saved) => [...saveResult(saved)].join('');

function edited(change) {
  const document = JSON.parse(textOf(awkward()));
  change(document);
  return JSON.stringify(document);
}

describe('result.json', () => {
  // Never regenerate this fixture: it stands for the files that users already have.
  test('format version 1 always opens', async () => {
    const saved = await openResult(fixture('result-v1.json'));
    expect(saved).toMatchObject(firstAwkward());
    expect(saved.result).toMatchObject({
      normalization: { transform: 'none' },
      rowStructure: null,
      columnStructure: null,
      solved: false,
      pathSolvedFrom: null,
      samples: null,
    });
    expect(saved.result).not.toHaveProperty('gap');
  });

  test("keeps a fit's gap", async () => {
    const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,5\n');
    const result = await bicluster(dataset.matrix);
    expect(result.gap).toBeGreaterThan(0);
    expect((await openResult(textOf({ dataset, result }))).result.gap).toBe(result.gap);
  });

  test('opens as it was saved, however it is split, packed or reformatted', async () => {
    const text = textOf(awkward());
    const sources = [
      text,
      gzipSync(text),
      inPieces(Buffer.from(text), 1),
      edited(() => {}),
      JSON.stringify(JSON.parse(text), null, 8),
    ];
    for (const source of sources) expect(await openResult(source)).toEqual(awkward());
  });

  test('is plain JSON, with scalars and labels before the matrices', () => {
    const text = textOf(awkward());
    expect(JSON.parse(text)).toMatchObject({
      format: 'rcbc-result',
      formatVersion: 1,
      result: {
        rowLabels: [1, 1, 0],
        tau: 'Infinity',
        blocks: { rows: 2, columns: 2, data: [-3, 0, 0.9, null] },
      },
    });
    expect(text.slice(0, text.indexOf('"data"'))).toMatch(/"lambda": 0\.75,.*"rowLabels": \[1,1,0\]/s);
  });

  test('keeps members that a later release adds, and drops options that cannot be written', async () => {
    const saved = awkward();
    saved.result.stability = { scores: [0.5, Number.NaN] };
    saved.settings.fit = { seed: 2, signal: new AbortController().signal, onProgress() {} };
    const { result, settings } = await openResult(textOf(saved));
    expect([result.stability, settings.fit]).toEqual([{ scores: [0.5, Number.NaN] }, { seed: 2 }]);
  });

  test('keeps the stability of its own clusters, without the consensus', async () => {
    const held = (jaccard) => ({ jaccard, resamples: 3, dissolved: 0 });
    const counts = { rows: { agreed: 2, others: [{ count: 3, resamples: 1 }] } };
    const stability = { resamples: 3, rows: [held(0.9), held(null)], columns: [], counts };
    const consensus = { rows: awkward().dataset.matrix };
    const opened = await openResult(textOf({ ...awkward(), stability: { ...stability, consensus } }));
    expect(opened.stability).toEqual(stability);
    expect(withCut(opened, { rowClusters: 1 }).stability).toBeUndefined();
    await expect(
      openResult(textOf({ ...awkward(), stability: { ...stability, rows: [held(1)] } })),
    ).rejects.toThrow('damaged: stability');
  });

  test('a large one is written in pieces that do not grow with it', () => {
    const saved = awkward();
    saved.result.fitted = { data: new Float64Array(400_000).fill(Math.PI), rows: 4000, columns: 100 };
    const lengths = Array.from(saveResult(saved), (piece) => piece.length);
    expect(lengths.length).toBeGreaterThan(20);
    expect(Math.max(...lengths)).toBeLessThan(300_000);
  });

  test.each([
    [
      'a newer version',
      textOf(awkward()).replace('"formatVersion": 1', '"formatVersion": 4').replace('1.5,', '"new",'),
      'format version 4',
    ],
    ['a newer version, reordered', '{"formatVersion": 7, "format": "rcbc-result"}', 'Update rcbc'],
    [
      'too few levels',
      edited(({ result }) => result.normalization.rows.levels.pop()),
      'result.normalization.rows',
    ],
    [
      'an unknown transform',
      edited(({ result }) => Object.assign(result.normalization, { transform: 'auto' })),
      'result.normalization',
    ],
    ['a table', 'a,b\n1,2', 'use rcbc fit'],
    ['other JSON', '{"name": "x"}', 'not a result.json'],
    ['half a file', textOf(awkward()).slice(0, -40), 'cut short'],
    ['a label with no block', edited(({ result }) => result.rowLabels.fill(2)), 'result.rowLabels'],
    ['an order with a repeat', edited(({ result }) => result.rowOrder.fill(0)), 'result.rowOrder'],
    ['a tree with a loop', edited(({ result }) => result.rowTree.left.fill(4)), 'result.rowTree'],
    ['an edge to no row', edited(({ result }) => result.weights.rowEdges.push([0, 3, 1])), 'result.weights'],
    ...[
      { chosen: 0 },
      { shape: 1 },
      { alternatives: [{ count: 4, kind: 'gaps', separation: 5 }] },
      { divisible: [{ cluster: -1, parts: 2 }] },
    ].map((fields) => [
      `a structure with ${JSON.stringify(fields)}`,
      edited(({ result }) => Object.assign(result.rowStructure, fields)),
      'result.rowStructure',
    ]),
    ...['solved', 'pathSolvedFrom', 'samples', 'pilotTau'].map((name) => [
      `a word for ${name}`,
      edited(({ result }) => Object.assign(result, { [name]: 'yes' })),
      `result.${name}`,
    ]),
    ['a short matrix', edited(({ dataset }) => dataset.matrix.data.pop()), 'dataset.matrix'],
    ['too few names', edited(({ dataset }) => dataset.columnNames.pop()), 'dataset.columnNames'],
  ])('%s is refused', (_, text, message) => expectRefusal(openResult(text), message));
});

describe('a packed result.json', () => {
  const packedOf = (saved) => [...saveResult(saved, { packed: true })].join('');

  // Never regenerate this fixture either.
  test('format version 2 always opens', async () => {
    const saved = await openResult(fixture('result-v2.json'));
    expect(saved.dataset).toEqual(awkward().dataset);
    expect(cellsOf(saved.result.fitted)).toEqual([
      [1, 2],
      [1, 2],
      [-3.25, 0],
    ]);
  });

  test('is exact where the fit cannot be rounded, however it is split', async () => {
    const text = packedOf(awkward());
    expect(JSON.parse(text).formatVersion).toBe(2);
    for (const source of [text, inPieces(Buffer.from(text), 1)])
      expect(await openResult(source)).toEqual(awkward());
  });

  test('with no penalty holds the data once', async () => {
    const { matrix } = simulate({ model: 'counts', rows: 50, columns: 12, missing: 0.01 });
    const dataset = (await readDataset(cellsOf(matrix).join('\n'), { header: false, rowNames: false }))
      .dataset;
    const result = await bicluster(dataset.matrix, { lambda: 0 });
    const text = packedOf({ dataset, result });
    const saved = JSON.parse(text);
    expect(saved.result.fitted.data[0].length).toBeLessThan(saved.dataset.matrix.data[0].length / 2);
    expect(await openResult(text)).toMatchObject({ dataset, result });
  });

  test.each([
    ['counts', (value) => 1 + value],
    ['checkerboard', () => 1],
  ])('of %s keeps the data, and the fit to half a step, in less room', async (model, sizeOf) => {
    const { matrix } = simulate({ model, rows: 5000, columns: 60, seed: 14 });
    const names = (length) => Array.from({ length }, (_, at) => String(at));
    const dataset = {
      matrix,
      rowNames: names(5000),
      columnNames: names(60),
      rowAnnotations: [],
      columnAnnotations: [],
    };
    const result = await bicluster(matrix, { normalize: 'auto', backend: 'cpu' });
    const text = packedOf({ dataset, result });
    const opened = await openResult(text);
    const { fitted, ...rest } = opened.result;
    expect(Buffer.from(opened.dataset.matrix.data.buffer).equals(Buffer.from(matrix.data.buffer))).toBe(true);
    expect(result).toMatchObject(rest);
    const { offset, columns } = result.normalization;
    const reach = Math.max(1, offset * Math.max(...(columns.depths ?? [1])));
    const errors = fitted.data.map(
      (value, at) => Math.abs(value - result.fitted.data[at]) / sizeOf(value) / reach,
    );
    expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThanOrEqual(result.tau / 8192);
    expect(JSON.stringify(JSON.parse(text).result.fitted).length).toBeLessThan(2 * matrix.data.length);
  });

  test.each([
    ['a run that is cut short', (text) => text.replace(/"6\.[^"]*"/, '"6...AAAA.AAAA"')],
    ['a run that claims too much', (text) => text.replace('"6.', '"900000000.')],
    ['a negative step', (text) => text.replace(/"step": [^,]*/, '"step": -1')],
  ])('with %s is refused', (_, spoil) =>
    expectRefusal(openResult(spoil(String(fixture('result-v2.json')))), 'damaged'),
  );
});

describe('the tables', () => {
  const tables = Object.fromEntries(
    resultTables(awkward()).map(({ name, chunks }) => [name, [...chunks()].join('')]),
  );

  test('give each name its cluster and position from 1, and disarm formulas', () => {
    const released = (text) => text.replace(/,(confidence|[\d.]+)\n/g, '\n');
    expect(released(tables['rows.csv'])).toBe(
      'name,cluster,position,cluster (annotation)\n"\'=1+1",2,2,"\'@x"\n"""data"": [1]",2,3,\nInfinity,1,1,NaN\n',
    );
    expect(released(tables['columns.csv'])).toBe(
      'name,cluster,position,dose\n<script>,1,1,-0.5\n"é, \n가",2,2,10\n',
    );
  });

  test('give each block its size and value', () => {
    expect(tables['blocks.csv']).toBe(
      'row_cluster,column_cluster,rows,columns,value\n1,1,1,1,-3\n1,2,1,1,0\n2,1,2,1,0.9\n2,2,2,1,NA\n',
    );
  });

  test('give the edges from 1 with every digit, under a header that says so', () => {
    expect(tables['row-edges.csv']).toBe('from_number,to_number,weight\n3,1,0.30000000000000004\n');
    expect(tables['column-edges.csv']).toBe('from_number,to_number,weight\n');
  });

  test('fitted.csv reads back exactly', async () => {
    const { dataset, result } = awkward();
    expect(await read(tables['fitted.csv'])).toMatchObject({
      cells: cellsOf(result.fitted),
      columns: dataset.columnNames,
    });
  });
});

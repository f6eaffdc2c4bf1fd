import { expect, test } from 'vitest';
import { annotate, readDataset } from '../../src/io';
import { fixture, read } from './reading';
import { gct12, geo, matrixMarket } from './samples';

const lines = 'x,a,1\nx,b,2\ny,a,3\ny,b,4\n';

test.each([
  ...['csr.h5ad', '10x.h5', 'x.loom', 'hdf5.biom', 'json.biom', 'long.parquet'].map((name) => [
    name,
    fixture(`containers/${name}`),
    'columns',
  ]),
  ...['maxquant.txt', 'gds.soft'].map((name) => [name, fixture(`inputs/${name}`), 'columns']),
  ...['named.arff', 'docword.txt'].map((name) => [name, fixture(`inputs/${name}`), 'rows']),
  ['GCT', gct12, 'columns'],
  ['a series matrix', geo, 'columns'],
  ['a long table by sample', `Sample ID,gene,value\n${lines}`, 'rows'],
  ['a long table of ratings', `user,item,rating\n${lines}`, undefined],
  // Some archives head their column of genes so.
  ['a table headed "sample"', 'sample,a,b\nx,1,2\ny,3,4\n', undefined],
  ['a bare Matrix Market file', matrixMarket, undefined],
  ['named arrays', fixture('containers/named.npz'), undefined],
])('%s says where its samples are, or nothing', async (_, file, samples) => {
  expect((await read(file)).samples).toBe(samples);
  expect((await read(file, { prepare: { transpose: true } })).samples).toBe(
    { rows: 'columns', columns: 'rows' }[samples],
  );
});

test.each([
  ['sample,kind\na,p\nb,q', 'columns'],
  ['Patient ID,kind\nx,p\ny,q', 'rows'],
  [',condition\na,p\nb,q', 'columns'],
  ['name,group,tissue\na,p,lung\nb,q,gut', undefined],
  ['gene,condition\nx,p\ny,q', undefined],
  ['id,symbol,age\nx,TP53,1\ny,MYC,2', undefined],
  ['sample,batch\na,1\nb,2\nx,1\ny,2', undefined],
])('the annotations %j put the samples in the %s', async (sheet, samples) => {
  const { dataset } = await readDataset('id,a,b\nx,1,2\ny,3,4\n');
  expect((await annotate(dataset, sheet)).samples).toBe(samples);
});

test('top warns when the rows that it keeps are samples', async () => {
  const file = fixture('containers/csr.h5ad');
  expect((await read(file, { prepare: { top: 2 } })).warnings).toEqual([]);
  expect(await read(file, { prepare: { top: 2, transpose: true } })).toMatchObject({
    rows: { length: 2 },
    warnings: [expect.stringContaining('leave out --transpose')],
  });
});

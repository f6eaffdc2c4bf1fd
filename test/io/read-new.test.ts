import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { bicluster } from '../../src/core';
import { readDataset } from '../../src/io';
import { assignStored } from '../../src/io/assign';
import { readStored } from '../../src/io/read';
import { readNew } from '../../src/io/read-new';
import { ratings } from './rated';

// Users, films and stars are all small numbers, so each can pass for the others.
const { dataset } = await readDataset(`userId,movieId,rating\n${ratings(150, 200, 4000).join('\n')}`);
const result = await bicluster(dataset.matrix, { normalize: 'auto' });

const lines = (line) => range(1, 9).map(line).join('\n');

test.each([
  ['one, in long form', `userId,movieId,rating\n${lines((film) => [900, film, 1 + (film % 5)])}`, ['900']],
  [
    'two with no film in common',
    `userId,movieId,rating,timestamp\n${lines((film) => [900 + (film % 2), film, 4, 1260759144 + film])}`,
    ['901', '900'],
  ],
  ['in wide form', 'user,7,8,9\nAnn,4,5,1\nBob,3,,2\n', ['Ann', 'Bob']],
])('newcomers to a fit of ratings keep their names: %s', async (_, text, names) => {
  for (const read of [{}, { long: true }]) {
    const saved = { dataset, result, settings: { read } };
    const { stored } = await readNew(saved, {}, (settings) => readStored(text, settings, 'matching'));
    expect(assignStored(saved, stored)).toMatchObject({ axis: 'rows', names });
  }
});

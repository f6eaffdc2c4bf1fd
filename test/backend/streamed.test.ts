// The sketch that holds one band at a time, against the dense reference.
import { describe, expect, test } from 'vitest';
import { sketchOf, streamedSketch } from '../../src/core/backend/streamed';
import { toCells } from '../../src/core/input/matrix';
import { asObserved } from '../../src/core/math/stored';
import { cpu, expectClose, F32_ERROR, openGpu } from './backends';
import { denseBackend } from './dense-backend';
import { newDevice } from './devices';
import { noisyCells } from './problems';
import { runNormalizing, runSketch } from './scripts';

const { device } = await newDevice(false);

const inBands = (backend, bands) => ({
  sketch: async (cells) => streamedSketch(backend, asObserved(cells), cells.data.length / bands),
});

describe.each([
  ['cpu', () => cpu],
  ['gpu', () => openGpu(device)],
])('on the %s', (_, open) => {
  test.each([
    ['tall, in tall bands', 70, 14, 2],
    ['tall, in wide bands', 48, 37, 3],
    ['wide, in tall bands', 37, 48, 2],
  ])('%s', async (_, rows, columns, bands) => {
    const cells = noisyCells(rows, columns);
    cells.data[5] = Number.NaN;
    for (const run of [runSketch, runNormalizing])
      expectClose(await run(inBands(await open(), bands), cells), await run(denseBackend, cells), F32_ERROR);
  });
});

test('only a large matrix with few listed entries is kept from the backend', async () => {
  const isHeld = async (side) => {
    const matrix = toCells({
      rows: side,
      columns: side,
      rowIndices: [1],
      columnIndices: [2],
      values: [3],
      absent: 'zero',
    });
    return (await sketchOf({ name: 'cpu', sketch: () => 'held' }, matrix)) === 'held';
  };
  expect([await isHeld(5000), await isHeld(6000)]).toEqual([true, false]);
});

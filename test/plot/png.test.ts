import { Resvg } from '@resvg/resvg-wasm';
import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { heatmapSvg } from '../../src/plot';
import { fontsFor } from '../../src/plot/fonts';
import { drawPicture } from '../../src/plot/picture';
import { paintPng } from '../../src/plot/png';
import { simulated } from './analyses';
import { parsePng } from './reading';

const analysis = simulated({ rows: 12, columns: 9, missing: 0.1 });
analysis.dataset.rowAnnotations = [{ name: 'Kind', values: range(12).map((row) => 'ab'[row % 2]) }];

test('the PNG is what resvg draws from the whole SVG', async () => {
  const options = { title: '<image x="1"/>', width: 360, height: 320 };
  const svg = heatmapSvg(analysis, options);
  const png = parsePng(await paintPng(drawPicture(analysis, options)));
  const font = { fontBuffers: await fontsFor('') };
  const { width, height, pixels } = new Resvg(svg, { fitTo: { mode: 'zoom', value: 2 }, font }).render();
  expect([png.width, png.height]).toEqual([width, height]);

  // Two steps of 255 allow for rounding where text is blended, or for a neighbouring shade of the colour bar.
  const differs = (at) =>
    png
      .pixel(at % width, Math.floor(at / width))
      .some((value, k) => Math.abs(value - pixels[4 * at + k]) > 2);
  expect(range(width * height).filter(differs).length).toBe(0);
});

test('Greek and Cyrillic are drawn with the bundled font, each letter as itself', async () => {
  const pictures = await Promise.all(
    ['α', 'β', 'Ж', 'Я'].map((title) => paintPng(drawPicture(analysis, { title, width: 300, height: 300 }))),
  );
  expect(new Set(pictures.map((picture) => Buffer.from(picture).toString('base64'))).size).toBe(4);
});

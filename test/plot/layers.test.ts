import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { heatmapSvg } from '../../src/plot';
import { Drawings } from '../../src/plot/files';
import { drawPicture } from '../../src/plot/picture';
import { analysisOf, layered, layerOf, matrixOf, withFlat } from './analyses';
import { hueOf, parseSvg } from './reading';

const drawn = (analysis, options) =>
  parseSvg(heatmapSvg(analysis, { colorRange: [-2, 2], panels: 'data', ...options }));
const gallery = async (analysis, options = {}) =>
  parseSvg(await new Drawings(analysis, options, {}).make('layers.svg'));
const isDark = (color) => Math.min(...color) < 100;

test('each layer has a track that marks its samples, as many as are asked for', () => {
  const { images, texts } = drawn(layered(), { columnTracks: 'none' });
  const marked = ({ at }) => range(36).filter((column) => isDark(at((column + 0.5) / 36, 0)));
  expect(images.slice(1, 3).map(marked)).toEqual([range(12), range(0, 36, 3)]);
  const names = (all) => all.filter((text) => /^Layer/.test(text));
  expect(names(texts)).toEqual(['Layer 1', 'Layer 2']);
  expect(names(drawn(layered(), { layerTracks: 1, highlightLayer: 2 }).texts)).toEqual(['Layer 2']);
  expect(drawn(layered(), { layerTracks: 0 }).texts.join()).not.toMatch(/layer/i);
});

test("a lit layer's rows and columns keep their colour, and all else fades", () => {
  const [{ at }] = drawn(layered(), { highlightLayer: 2 }).panels;
  const lit = range(40).map((row) =>
    range(36).map((column) => isDark(at((column + 0.5) / 36, (row + 0.5) / 40))),
  );
  expect(lit).toEqual(
    range(40).map((row) => range(36).map((column) => (row >= 20 && row < 24) || column % 3 === 0)),
  );
  expect(drawPicture(layered(), { highlightLayer: 3 }).warnings).toEqual([
    'There is no layer 3 to light up.',
  ]);
});

test('a lit row shows its own entries, though it shares a pixel with many others', () => {
  const cells = range(20_000).map((row) =>
    range(6).map((column) => (row % 10_000 === 5000 && column < 3 ? 2 : -2)),
  );
  const analysis = analysisOf(
    matrixOf(cells),
    cells.map(() => 0),
    [0, 0, 0, 0, 0, 0],
    matrixOf([[-2]]),
  );
  const layering = { layers: [layerOf([5000, 15_000], range(3), 6)], samples: 'columns', warnings: [] };
  const [{ pixel, height }] = drawn(
    { ...analysis, layering },
    { highlightLayer: 1, trees: false, toScale: true },
  ).panels;
  expect(range(height).filter((y) => hueOf(pixel(0, y)) === 'red')).toHaveLength(2);
});

test("on a long axis a lit layer's strongest rows are magnified and named, and no cluster is called barely seen", () => {
  const layering = { layers: [layerOf([300, 700], [0, 3, 7], 8)], samples: 'columns', warnings: [] };
  const { texts } = drawn({ ...withFlat(), layering }, { highlightLayer: 1 });
  expect(texts.filter((text) => /^gene|scale/.test(text))).toEqual([
    'gene301',
    'gene701',
    'Flat: row cluster 2 · 998 rows drawn at 1/17 scale',
  ]);
});

test("the gallery puts a layer's samples first, whichever axis holds them, and keeps names as text", async () => {
  const upright = layered();
  upright.dataset.rowNames[20] = '<b>&';
  const { texts, panels } = await gallery(upright);
  expect(texts).toEqual(
    expect.arrayContaining([
      'Layer 2: 4 rows × 12 columns',
      'New.',
      'Agrees with "sex" = "<F>" (1.00).',
      '<b>&',
    ]),
  );
  const hues = ({ at }) => range(36).map((column) => hueOf(at((column + 0.5) / 36, 0.5)));
  const expected = range(36).map((column) => (column < 12 ? 'red' : 'white'));
  expect(panels.map(hues)).toEqual([expected, expected]);

  const { dataset, result, layering } = upright;
  const cells = range(36).map((column) => range(40).map((row) => dataset.matrix.data[36 * row + column]));
  const turned = analysisOf(
    matrixOf(cells),
    result.columnLabels,
    range(40).map(() => 0),
    matrixOf([[0], [0], [0]]),
  );
  const layers = layering.layers.map((layer) => ({ ...layer, rows: layer.columns, columns: layer.rows }));
  const other = await gallery(
    { ...turned, layering: { ...layering, samples: 'rows', layers } },
    { width: '85mm' },
  );
  expect(other.panels.map(hues)).toEqual([expected, expected]);
  expect(other.texts).toContain('Same as row cluster 1 (1.00).');
});

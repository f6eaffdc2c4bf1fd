// Flat clusters give their room to those that differ.
import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { heatmapSvg } from '../../src/plot';
import { Ruler } from '../../src/plot/draw/ruler';
import { treePath } from '../../src/plot/draw/tree';
import { branchesOf } from '../../src/plot/figure/branches';
import { toScale, Warp } from '../../src/plot/figure/warp';
import { Viewport } from '../../src/plot/viewer/viewport';
import { withFlat } from './analyses';
import { hueOf, parseSvg } from './reading';

const draw = (options, analysis = withFlat()) =>
  parseSvg(heatmapSvg(analysis, { colorRange: [-6, 6], ...options }));
const huesDown = ({ panels }, shares) => shares.map((down) => hueOf(panels[1].at(0.1, down)));

test('they take a fifth of the axis, and the figure says so', () => {
  const figure = draw({});
  expect(huesDown(figure, [0.39, 0.41, 0.59, 0.61])).toEqual(['red', 'white', 'white', 'blue']);
  expect(figure.texts).toEqual(
    expect.arrayContaining(['2 flat', 'Flat: row cluster 2 · 800 rows drawn at 1/16 scale']),
  );
});

test('drawn to scale, they are still named', () => {
  const figure = draw({ toScale: true });
  expect(huesDown(figure, [0.09, 0.11, 0.89, 0.91])).toEqual(['red', 'white', 'white', 'blue']);
  expect(figure.texts).toContain('Flat: row cluster 2');
});

test('a page with room for every name loses none', () =>
  expect(draw({ height: 8000, dpi: 50 }).texts.filter((text) => text.startsWith('gene'))).toHaveLength(1000));

test('barely seen rows that are drawn are compressed under their own name', () => {
  const analysis = withFlat();
  analysis.result.barelySeen = { rows: range(100, 900), columns: [] };
  const figure = draw({ barelySeen: true }, analysis);
  expect(huesDown(figure, [0.39, 0.41])).toEqual(['red', 'white']);
  expect(figure.texts).toContain('Barely seen: row cluster 2 · 800 rows drawn at 1/16 scale');
});

test('a track follows the rows that it is of', () => {
  const analysis = withFlat();
  analysis.dataset.rowAnnotations = [
    { name: 'set', values: range(1000).map((row) => (row < 100 ? 'a' : 'b')) },
  ];
  const { images } = draw({ annotationColors: { a: 'red', b: 'blue' } }, analysis);
  const track = images.find(({ box }) => box.width < 20 && box.height > 100);
  expect([0.39, 0.41].map((down) => hueOf(track.at(0, down)))).toEqual(['red', 'blue']);
});

const span = (start, end) => ({ start, end });

test("a tree's leaves stand over their items", () => {
  const tree = { left: [0, 4, 5], right: [1, 2, 3], height: [1, 1, 1] };
  const ruler = new Ruler(
    'column',
    span(0, 4),
    { x: 0, y: 0, width: 300, height: 9 },
    new Warp([span(1, 3)], 2),
  );
  const feet = [...treePath(branchesOf(tree, range(4)), ruler, 0, 64).matchAll(/L(\d+) 0/g)].map(
    ([, x]) => +x,
  );
  expect(feet.sort((a, b) => a - b)).toEqual([50, 125, 175, 250]);
});

/** Of 400 units of room, rows 0 to 100 have the first quarter, the next 1,000 the second, and so on. */
function viewportOf() {
  const viewport = new Viewport(
    { row: 2200, column: 4 },
    { row: new Warp([span(100, 1100), span(1200, 2200)], 10), column: toScale },
  );
  viewport.pixels = { row: 480, column: 480 };
  return viewport;
}

test('pointing, zooming and dragging go by the room on screen', () => {
  const viewport = viewportOf();
  expect([1, 3, 5, 7].map((eighths) => viewport.positionAt('row', eighths / 8))).toEqual([
    50, 600, 1150, 1700,
  ]);
  viewport.zoom(2, { row: 0.5, column: 0.5 }, 'row');
  expect(viewport.spans.row).toEqual(span(100, 1200));
  viewport.pan({ row: 120, column: 0 });
  expect(viewport.spans.row).toEqual(span(50, 1150));
  viewport.reset();
  expect(viewport.isZoomed).toBe(false);
});

test('a compressed row can be brought as close as any other', () => {
  const viewport = viewportOf();
  viewport.reveal('row', 600);
  expect(viewport.spans.row.end - viewport.spans.row.start).toBeCloseTo(480 / 14, 4);
  viewport.zoom(1e9);
  expect(viewport.spans.row).toEqual(span(595.5, 605.5));
});

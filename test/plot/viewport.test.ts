import { expect, test } from 'vitest';
import { Viewport } from '../../src/plot/viewer/viewport';

function viewportOf(row, column) {
  const viewport = new Viewport({ row, column });
  viewport.pixels = { row: 480, column: 480 };
  return viewport;
}

const span = (start, end) => ({ start, end });

test('zooming holds the point under the pointer still', () => {
  const viewport = viewportOf(100, 100);
  viewport.zoom(2, { row: 0.2, column: 1 });
  expect(viewport.spans).toEqual({ row: span(10, 60), column: span(50, 100) });
});

test('a tall matrix zooms by rows alone until its cells are square', () => {
  const viewport = viewportOf(20_000, 100);
  viewport.zoom(100, { row: 0, column: 0 });
  expect(viewport.spans).toEqual({ row: span(0, 200), column: span(0, 100) });
  viewport.zoom(4, { row: 0, column: 0 });
  expect(viewport.spans).toEqual({ row: span(0, 50), column: span(0, 50) });
});

test('zoom and pan stop at the limits', () => {
  const viewport = viewportOf(1000, 3);
  viewport.zoom(1e9);
  viewport.pan({ row: -1e9, column: 1e9 });
  expect(viewport.spans).toEqual({ row: span(990, 1000), column: span(0, 3) });
  viewport.zoom(1e-9);
  expect(viewport.isZoomed).toBe(false);
});

test('following the cursor pans no more than it must', () => {
  const viewport = viewportOf(1000, 10);
  viewport.show('row', span(100, 120));
  viewport.follow('row', 119);
  expect(viewport.spans.row).toEqual(span(100, 120));
  viewport.follow('row', 120);
  expect(viewport.spans.row).toEqual(span(101, 121));
});

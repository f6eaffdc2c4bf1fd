import { max, range } from 'd3-array';
import { expect, test } from 'vitest';
import { reportHtml } from '../../src/plot';
import { valueAt } from '../../src/plot/figure/cells';
import { fromPayload } from '../../src/plot/report/payload';
import { levelled, simulated } from './analyses';

const readBack = (html) =>
  fromPayload(JSON.parse(/type="application\/json".*?>(.*?)<\/script>/s.exec(html)[1]))[0];

test('a small report holds the analysis exactly', () => {
  const analysis = simulated({ missing: 0.1 });
  analysis.dataset.matrix.data.set([1e300, 0, 5e-324]);
  analysis.dataset.rowNames[0] = '</script><!--\u2028';
  analysis.result.tau = Infinity;
  const { matrix, ...dataset } = analysis.dataset;
  const { fitted, ...result } = analysis.result;
  const report = readBack(reportHtml(analysis));
  expect(report.dataset).toEqual(dataset);
  expect(report.result).toEqual(result);
  expect(report.data.matrix).toEqual(matrix);
  expect(report.fitted.matrix).toEqual(fitted);
});

test.each([0, 1e12])('a larger one, offset by %d, is rounded as it says and keeps its outliers', (offset) => {
  const analysis = simulated({ rows: 2000, missing: 0.1 });
  const data = analysis.dataset.matrix.data.map((value) => value + offset);
  data[0] = -1e300;
  analysis.dataset.matrix.data = data;
  const html = reportHtml(analysis);
  const kept = readBack(html).data.matrix.data;
  expect(html).toContain('rounded to the nearest 0.01.');
  expect(kept.findIndex((value, cell) => Number.isNaN(value) !== Number.isNaN(data[cell]))).toBe(-1);
  // Half a step, and the spacing of doubles near the offset.
  expect(max(kept, (value, cell) => Math.abs(value - data[cell]))).toBeLessThan(
    0.005 + 2 * offset * Number.EPSILON,
  );
});

test('a step that both sets of units share is stated once, and others with their units', () => {
  const analysis = simulated({ rows: 2000 });
  const { normalization } = levelled().result;
  const footerWith = (rows) => {
    analysis.result.normalization = { ...normalization, rows: { ...normalization.columns, ...rows } };
    return /rounded to the nearest (.*)\.</.exec(reportHtml({ ...analysis }))[1];
  };
  expect(footerWith({ levels: Array(2000).fill(0) })).toBe('0.01');
  expect(footerWith({ scales: Array(2000).fill(10) })).toBe(
    '0.001 when normalised, and 0.01 in their own units',
  );
});

test('three million entries are averaged into a few megabytes, with every name in its place', () => {
  const analysis = simulated({ rows: 30_000, noise: 'none', sigma: 0 });
  const html = reportHtml(analysis, { orderColumnsBy: ['Name'] });
  const { data, dataset } = readBack(html);
  expect(html.length).toBeLessThan(3_000_000);
  expect(html).toContain('averaged down to 10,000 × 100 values');
  expect(dataset.rowNames).toEqual(analysis.dataset.rowNames);

  for (const row of range(0, 30_000, 1499)) {
    const column = row % 100;
    const expected = analysis.dataset.matrix.data[row * 100 + column];
    expect(valueAt(data, { row, column })).toBeCloseTo(expected, 6);
  }
});

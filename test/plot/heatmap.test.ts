import { range } from 'd3-array';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { heatmapPng, heatmapSvg, reportHtml } from '../../src/plot';
import { analysisOf, levelled, matrixOf, simulated } from './analyses';
import { hueOf, parseSvg } from './reading';

/** Drawn with its rows in the order 1, 0, 2 and its columns in the order 2, 0, 1. */
const small = () =>
  analysisOf(
    matrixOf([
      [-8, -7, 0],
      [8, Number.NaN, -6],
      [-9, 7, 0],
    ]),
    [1, 0, 1],
    [1, 1, 0],
    matrixOf([
      [-6, 8],
      [0, -8],
    ]),
  );

const thirds = [1 / 6, 1 / 2, 5 / 6];
const huesOf = (panel) =>
  thirds.map((down) => thirds.map((across) => hueOf(panel.at(across, down))).join(' '));
const draw = (analysis, options) => parseSvg(heatmapSvg(analysis, options));

describe('cells', () => {
  test('a normalised fit is drawn in its normalised values and says so, unless the originals are asked for', () => {
    const corners = (panel) =>
      [0.25, 0.75].flatMap((down) => [0.25, 0.75].map((across) => hueOf(panel.at(across, down))));
    const { panels, texts } = draw(levelled());
    for (const panel of panels) expect(corners(panel)).toEqual(['blue', 'red', 'red', 'blue']);
    expect(texts.join()).toMatch(/normalised \(row-levels\)/);

    const { normalization, ...result } = levelled().result;
    expect(heatmapSvg(levelled(), { values: 'original' })).toBe(heatmapSvg({ ...levelled(), result }));
  });

  test('the data and its blocks stand side by side in drawn order, with missing cells grey', () => {
    const [data, blocks] = draw(small()).panels;
    expect(huesOf(data)).toEqual(['blue red grey', 'white blue blue', 'white blue red']);
    expect(huesOf(blocks)).toEqual(['blue red red', 'white blue blue', 'white blue blue']);
    expect(blocks.box.x).toBeGreaterThan(data.box.x + data.box.width);
  });

  test("fit: 'fitted' draws the convex solution", () => {
    const analysis = small();
    analysis.result.fitted.data.fill(9);
    expect(huesOf(draw(analysis, { fit: 'fitted' }).panels[1])).toEqual(Array(3).fill('red red red'));
  });

  test('a block with no observed cell is grey', () => {
    const analysis = small();
    analysis.result.blocks.data[0] = Number.NaN;
    expect(huesOf(draw(analysis).panels[1])[0]).toBe('grey red red');
  });

  test('an outlier colours neither the scale nor the pixel that it shares', () => {
    const labels = range(20_000).map((row) => Number(row >= 10_000));
    const rows = labels.map((label, row) => [row % 50 === 0 ? 1e300 : label ? 3 : -3]);
    const { panels, texts } = draw(analysisOf(matrixOf(rows), labels, [0], matrixOf([[-3], [3]])));
    const hues = range(panels[0].height / 2 - 1).map((y) => hueOf(panels[0].pixel(0, y)));
    expect(new Set(hues)).toEqual(new Set(['blue']));
    expect(texts).toEqual(
      expect.arrayContaining(['−5', '≥ 5', expect.stringContaining('pixels show means')]),
    );
  });

  test('any finite values are drawn, with a colour bar of two different numbers', () => {
    const cell = fc.oneof(fc.double({ noDefaultInfinity: true }), fc.constantFrom(0, 1, Number.NaN));
    const property = fc.property(
      fc.array(cell, { minLength: 9, maxLength: 9 }),
      fc.boolean(),
      (cells, isConstant) => {
        const analysis = small();
        analysis.dataset.matrix.data.set(isConstant ? cells.fill(cells[0]) : cells);
        const { texts } = draw(analysis, { width: 300, height: 300 });
        const [low, high] = texts
          .slice(texts.indexOf('Value') + 1)
          .map((text) => Number(text.replace(/[≤≥]/, '').replace('−', '-')));
        expect(high - low).toBeGreaterThan(0);
        expect(high - low).toBeLessThan(Infinity);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test('a boundary lies between each pair of clusters', () => {
    const { panels, named } = draw(small(), { width: 486 });
    const { x, y, width, height } = panels[0].box;
    expect(named('path').map(({ d }) => d)).toEqual(
      expect.arrayContaining([
        `M${x} ${y + height / 3}L${x + width} ${y + height / 3}`,
        `M${x + width / 3} ${y}L${x + width / 3} ${y + height}`,
      ]),
    );
  });
});

describe('names', () => {
  test('they follow the drawn order, and are left out where they cannot be read', () => {
    const names = (analysis, options) =>
      draw(analysis, options).texts.filter((text) => text.startsWith('gene'));
    expect(names(small())).toEqual(['gene2', 'gene1', 'gene3']);
    expect(names(simulated({ rows: 200 }), { labelRows: 'none' })).toEqual([]);
    expect(names(simulated({ rows: 200 }), { height: 2000 })).toHaveLength(200);
  });

  test('a long one is cut short', () => {
    const analysis = small();
    analysis.dataset.rowNames[0] = 'long '.repeat(1000);
    const { texts, elements } = draw(analysis);
    expect(texts).toContainEqual(expect.stringMatching(/^(long ){3,}.*…$/));
    expect(Number(elements[0].width)).toBeLessThan(800);
  });

  test('markup stays text', () => {
    const analysis = small();
    analysis.dataset.rowNames = ['<script>x</script>', '"&amp;\'', ']]><!--'];
    analysis.dataset.columnAnnotations = [{ name: '<b>', values: ['<i>', '<i>', '=1+1'] }];
    const { texts, named } = draw(analysis, { title: '</title><a>' });
    expect(texts).toEqual(
      expect.arrayContaining([...analysis.dataset.rowNames, '<b>', '<i>', '=1+1', '</title><a>']),
    );
    expect(['script', 'b', 'i', 'a'].flatMap(named)).toEqual([]);
  });

  test('any string gives well-formed XML with the same elements', () => {
    const anyText = fc.string({
      unit: fc.oneof(fc.constantFrom(...'<>&"\0\n\ufffe', '\ud800'), fc.string({ unit: 'binary' })),
    });
    const count = draw(small(), { title: 'a' }).elements.length;
    const property = fc.property(anyText, (text) => {
      const analysis = small();
      analysis.dataset.rowNames[1] = text;
      expect(draw(analysis, { title: `a${text}` }).elements).toHaveLength(count);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

describe('annotations', () => {
  const tracksOf = ({ images, panels }) =>
    images.filter(({ box }) => box.x === panels[0].box.x && box.y < panels[0].box.y);

  test('names that repeat as classes become a track, with a legend and one label for each run', () => {
    const analysis = simulated({ rows: 20, columns: 40, columnClusters: 2 });
    analysis.dataset.columnNames = analysis.result.columnLabels.map((label) => ['Tumour', 'Normal'][label]);
    const figure = draw(analysis);
    const [track] = tracksOf(figure);
    // Under each of the two panels, and in the legend.
    expect(figure.texts.filter((text) => text === 'Tumour')).toHaveLength(3);
    expect(track.at(0, 0)).toEqual(track.at(0.49, 0));
    expect(track.at(0.49, 0)).not.toEqual(track.at(0.51, 0));

    const swatch = figure.elements[figure.elements.findLastIndex(({ text }) => text === 'Tumour') - 1];
    expect(swatch.fill).toBe(`#${Buffer.from(track.at(0, 0)).toString('hex')}`);

    analysis.dataset.columnAnnotations = [{ name: 'Class', values: analysis.dataset.columnNames }];
    expect(tracksOf(draw(analysis))).toHaveLength(1);
  });

  test('numbers get a gradient, gaps are grey, and free text and constants get no track', () => {
    const analysis = simulated({ rows: 20, columns: 20, shuffle: false });
    analysis.dataset.columnAnnotations = [
      { name: 'Age', values: range(20).map((k) => (k === 0 ? null : 30 + k)) },
      { name: 'Note', values: range(20).map((k) => `note ${k}`) },
      { name: 'Site', values: Array(20).fill('lung') },
    ];
    const figure = draw(analysis);
    const [age, ...others] = tracksOf(figure);
    expect(others).toEqual([]);
    expect(hueOf(age.at(0, 0))).toBe('grey');
    const greens = [0.1, 0.5, 0.99].map((across) => age.at(across, 0)[1]);
    expect(greens[0]).toBeGreaterThan(greens[1]);
    expect(greens[1]).toBeGreaterThan(greens[2]);
    expect(figure.texts).toEqual(expect.arrayContaining(['Age', 'unknown']));
  });

  test('among a few items, distinct ids get no track and distinct numbers get a gradient', () => {
    const analysis = small();
    analysis.dataset.columnAnnotations = [
      { name: 'Id', values: ['17', '4', '9'] },
      { name: 'Dose', values: [17, 4, 9] },
    ];
    const { texts } = draw(analysis);
    expect(texts).not.toContain('Id');
    expect(texts.slice(texts.lastIndexOf('Dose'), -1)).toEqual(['Dose', '4', '17', '5', '10', '15']);
  });

  test('the rarest of many categories share a colour', () => {
    const analysis = simulated({ rows: 60, columns: 10 });
    analysis.dataset.rowAnnotations = [{ name: 'Type', values: range(60).map((k) => `type ${k % 20}`) }];
    expect(draw(analysis).texts).toContain('8 more');
  });
});

describe('shapes', () => {
  test.each([
    { rows: 20_000, columns: 100 },
    { rows: 20, columns: 5000 },
    { rows: 3000, columns: 50, rowClusters: 3000, columnClusters: 50 },
    { rows: 1, columns: 7, rowClusters: 1 },
    { rows: 1, columns: 1, rowClusters: 1, columnClusters: 1 },
  ])('$rows × $columns gives a small figure with everything inside it', (options) => {
    const svg = heatmapSvg(simulated(options));
    const { elements, named, panels } = parseSvg(svg);
    expect(panels).toHaveLength(2);
    expect(svg.length).toBeLessThan(500_000);
    expect(elements.length).toBeLessThan(1000);
    const points = named('path').flatMap(({ d }) =>
      d
        .slice(1)
        .replaceAll('Z', '')
        .split(/[ML]/)
        .map((point) => point.split(' ')),
    );
    const isInside = ([x, y]) =>
      x >= 0 && x <= Number(elements[0].width) && y >= 0 && y <= Number(elements[0].height);
    expect(
      [...points, ...named('text').map(({ x, y }) => [x, y])].filter((point) => !isInside(point)),
    ).toEqual([]);
  });

  test('it takes the size asked for', () => {
    expect(draw(simulated(), { width: 701, height: 433 }).elements[0]).toMatchObject({
      width: '701',
      height: '433',
    });
  });

  test('a fit with no trees, squared loss and no convergence says so', () => {
    const analysis = small();
    const withTrees = draw(analysis).named('path').length;
    Object.assign(analysis.result, { rowTree: null, columnTree: null, tau: Infinity, converged: false });
    const { texts, named } = draw(analysis);
    expect(texts).toContain('3 × 3 entries · 2 × 2 clusters, fused at λ = 4 · τ = ∞ · not converged');
    expect(named('path')).toHaveLength(withTrees - 3);
  });

  test("clusters that are not the solution's groups are not tied to its λ", () => {
    const analysis = small();
    analysis.result.solved = false;
    const text = draw(analysis, { fit: 'fitted' }).texts.join(' ');
    expect(text).toMatch(
      /Convex fit at λ = 4.*2 × 2 clusters · the convex fit \(λ = 4\) may have other groups/,
    );
    expect(text).not.toContain('fused');
  });
});

describe.each([heatmapSvg, reportHtml])('bad input to %o', (plot) => {
  test.each([
    [{ colour: 'red' }, 'Unknown option "colour"'],
    [{ title: 3 }, 'title is 3, but must be a string'],
    [{ colorRange: [2, 1] }, 'is [2, 1], but must be two finite numbers, the lower first'],
  ])('%j', (options, message) => {
    expect(() => plot(small(), options)).toThrow(
      expect.objectContaining({ code: 'invalid-option', message: expect.stringContaining(message) }),
    );
  });

  test('a result of other data, or a result alone', () => {
    const { result } = simulated({ rows: 8, columns: 8 });
    expect(() => plot({ ...small(), result })).toThrow('The matrix has 3 rows, but result.rowOrder has 8.');
    expect(() => plot(result)).toThrow('A plot needs { dataset, result }');
  });
});

test('heatmapPng says what to use in Node', async () => {
  await expect(heatmapPng(small())).rejects.toThrow('In Node, use heatmapSvg');
});

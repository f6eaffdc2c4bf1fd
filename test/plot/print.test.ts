// The figure's settings for a paper.
import { inflateSync } from 'node:zlib';
import { pairs, range } from 'd3-array';
import { expect, test } from 'vitest';
import { markers } from '../../src/core';
import { heatmapPdf } from '../../src/pdf';
import { heatmapSvg } from '../../src/plot';
import { drawPicture } from '../../src/plot/picture';
import { paintPng } from '../../src/plot/png';
import { simulated } from './analyses';
import { parsePng, parseSvg } from './reading';

const tall = (options) => simulated({ rows: 600, columns: 30, noise: 'none', ...options });
const draw = (analysis, options) => parseSvg(heatmapSvg(analysis, options));
const genesIn = ({ named }) => named('text').filter(({ text }) => /^(gene|SYM)/.test(text));

test("a large figure names each cluster's best marker, and no two names overlap", () => {
  const analysis = tall();
  const genes = genesIn(draw(analysis));
  const best = markers(analysis.result, analysis.dataset.matrix).columns.flatMap(([{ item, effect }]) =>
    effect > 0 ? `gene${item + 1}` : [],
  );
  expect(genes.map(({ text }) => text)).toEqual(expect.arrayContaining(best));
  for (const [above, below] of pairs(genes))
    expect(below.y - above.y).toBeGreaterThanOrEqual(+above['font-size']);
});

test("each marker's name has the number of a cluster that it is higher in, or with an arrow lower", () => {
  const analysis = tall();
  const { texts } = draw(analysis);
  const found = markers(analysis.result, analysis.dataset.matrix).columns;
  const effects = texts.flatMap((text, at) => {
    if (!text.startsWith('gene')) return [];
    const tag = texts[at - 1];
    const { effect } = found[tag.replace('↓', '') - 1].find(({ item }) => text === `gene${item + 1}`);
    return tag.includes('↓') ? -effect : effect;
  });
  expect(effects.length).toBeGreaterThan(8);
  expect(Math.min(...effects)).toBeGreaterThan(0);
  expect(texts).toContain('higher in column cluster n');
  expect(draw(analysis, { labelRows: ['gene1'] }).texts).not.toContain('Marker');
});

test('every cluster keeps its number, however thin, and no two numbers overlap', () => {
  const analysis = tall({
    rowClusters: [1, 1, 200, 1, 1, 1, 1, 190, 200, 2, 1, 1],
    columnClusters: [1, 1, 27, 1],
  });
  const { named, panels } = draw(analysis, { width: '85mm', height: '90mm', labelRows: 'none' });
  const [{ x, y, width, height }] = panels.map(({ box }) => box);
  const numbers = named('text').filter(({ text }) => /^\d+$/.test(text));
  const rows = numbers.filter((text) => text.x < x && text.y < y + height);
  const columns = numbers.filter((text) => text.y < y && text.x < x + width);
  expect([rows, columns].map((texts) => texts.map(({ text }) => +text))).toEqual([range(1, 13), range(1, 5)]);
  for (const [above, below] of pairs(rows)) expect(below.y - above.y).toBeGreaterThan(8.9);
  for (const [left, right] of pairs(columns)) expect(right.x - left.x).toBeGreaterThan(7);
});

test('the colour bar has ticks at their values, and each legend starts a line', () => {
  const analysis = tall();
  analysis.dataset.columnAnnotations = ['sex', 'arm'].map((name) => ({
    name,
    values: range(30).map((at) => name + (at % 2)),
  }));
  const { named, images } = draw(analysis, { colorRange: [-3, 9] });
  const last = (wanted) => named('text').findLast(({ text }) => text === wanted);
  const { x, width } = images.at(-1).box;
  expect(['0', '4'].map((text) => ((last(text).x - x) / width) * 12 - 3)).toEqual([
    expect.closeTo(0),
    expect.closeTo(4),
  ]);
  for (const [above, below] of pairs(['Value', 'sex', 'arm'].map(last)))
    expect([below.x, below.y - above.y > 12]).toEqual([above.x, true]);
});

test('at 85 × 90 mm the heatmap has over half of the height, and type gives way to many tracks', () => {
  const analysis = tall();
  const track = (name) => ({ name, values: range(30).map((at) => name + (at % 3)) });
  const measure = (names, options) => {
    analysis.dataset.columnAnnotations = [...names].map(track);
    const { elements, panels } = draw(analysis, { width: '85mm', height: '90mm', title: 'Lung', ...options });
    const mm = 90 / elements[0].viewBox.split(' ')[3];
    return { height: panels[0].box.height * mm, points: (10.5 * mm * 72) / 25.4 };
  };
  expect(measure('a').height).toBeGreaterThan(45);
  expect(measure('a', { title: '', subtitle: false, headings: false }).height).toBeGreaterThan(57);
  expect(
    [measure('a'), measure('abcdef'), measure('abcdef', { fontSize: 7 })].map(({ points }) => points),
  ).toEqual([7, 6, 7].map((points) => expect.closeTo(points)));
});

test('chosen rows are named by an annotation, each on a line from its own row', () => {
  const analysis = tall({ shuffle: false });
  analysis.dataset.rowAnnotations = [
    { name: 'symbol', values: range(600).map((row) => (row === 2 ? null : `SYM${row}`)) },
  ];
  const figure = draw(analysis, {
    rowNamesFrom: 'symbol',
    labelRows: ['sym300', 'gene1', 'gene3', 'absent'],
  });
  expect(genesIn(figure).map(({ text }) => text)).toEqual(['SYM0', 'gene3', 'SYM300']);
  const { x, y, width, height } = figure.panels.at(-1).box;
  const starts = figure
    .named('path')
    .flatMap(({ d }) => Array.from(d.matchAll(new RegExp(`M${x + width} ([\\d.]+)`, 'g')), ([, at]) => +at));
  expect(starts).toEqual([0, 2, 300].map((row) => expect.closeTo(y + ((row + 0.5) * height) / 600, 1)));
});

test('a barcode is shown whole', () => {
  const analysis = simulated({ rows: 20, columns: 20 });
  const barcodes = range(20).map((at) => `TCGA-AB-28${at + 10}-03A-01T-0734-13`);
  Object.assign(analysis.dataset, { rowNames: barcodes, columnNames: barcodes });
  for (const options of [{}, { width: 3000 }])
    expect(draw(analysis, options).texts.filter((text) => barcodes.includes(text))).toHaveLength(60);
});

test("colours are the user's, a category has one on both axes, and a dose's legend spans the doses", () => {
  const analysis = simulated({ rows: 12, columns: 12, noise: 'none' });
  const cycle = (...values) => range(12).map((at) => values[at % values.length]);
  analysis.dataset.columnAnnotations = [
    { name: 'tissue', values: cycle('blood', 'lung') },
    { name: 'dose', values: cycle(-1.5, 0, 0.5, 1, 2, 4, 7, 14) },
  ];
  analysis.dataset.rowAnnotations = [{ name: 'marks', values: cycle('lung', 'skin', 'bone') }];
  const figure = draw(analysis, {
    annotationColors: { skin: 'navy' },
    colorMap: ['black', 'lime'],
    legendTitle: 'log FC',
  });
  const swatches = (name) =>
    figure.elements.flatMap(({ text }, at) => (text === name ? figure.elements[at - 1].fill : []));
  const [lung, blood, skin, bone] = ['lung', 'blood', 'skin', 'bone'].map(swatches);
  expect([lung[1], skin, new Set([lung[0], blood[0], bone[0]]).size]).toEqual([lung[0], ['#000080'], 3]);
  expect(figure.texts).toEqual(expect.arrayContaining(['−1.5', '14', 'log FC']));
  const [red, , blue] = figure.panels[0].at(0.5, 0.5);
  expect([red, blue]).toEqual([0, 0]);
});

test('parts can be left out or added', () => {
  const analysis = tall({ noise: 'cauchy' });
  const [whole, bare] = [draw(analysis), draw(analysis, { panels: 'data', trees: false, subtitle: false })];
  expect([whole.panels.length, bare.panels.length]).toEqual([2, 1]);
  expect(bare.panels[0].box.x).toBeLessThan(whole.panels[0].box.x - 40);
  expect(bare.texts.join()).not.toMatch(/clusters/i);
  expect(draw(analysis, { headings: false, subtitle: false }).texts.join()).not.toMatch(/Data|Biclusters/);
  expect(draw(analysis, { subtitle: 'Day 3', outliers: true, confidence: true }).texts).toEqual(
    expect.arrayContaining(['Day 3', 'furthest outliers', 'Confidence']),
  );
});

test('at 85 mm every format has that size, and no text is under 5 points or cut short', async () => {
  const analysis = tall();
  const options = { width: '85mm', height: '4in', dpi: 600, title: 'Ж λ' };
  const { elements, named, texts } = draw(analysis, options);
  expect(elements[0]).toMatchObject({ width: '85mm', height: '101.6mm' });
  const points = (85 / 25.4) * 72;
  const sizes = named('text').map((text) => (text['font-size'] * points) / elements[0].viewBox.split(' ')[2]);
  expect([Math.min(...sizes) >= 5, texts.join().includes('…')]).toEqual([true, false]);

  const png = Buffer.from(await paintPng(drawPicture(analysis, options)));
  expect(parsePng(png)).toMatchObject({ width: 2008, height: 2400 });
  expect(png.readUInt32BE(png.indexOf('pHYs') + 4)).toBe(23_622);

  const pdf = Buffer.from(heatmapPdf(analysis, options)).toString('latin1');
  expect(/MediaBox \[0 0 (\S+) (\S+)\]/.exec(pdf).slice(1).map(Number)).toEqual([
    expect.closeTo(points, 2),
    expect.closeTo(288, 2),
  ]);
  const streams = Array.from(pdf.matchAll(/\nstream\n(x.*?)\nendstream/gs), ([, bytes]) =>
    inflateSync(Buffer.from(bytes, 'latin1')),
  );
  // The embedded fonts map their glyphs back to these two letters.
  expect(streams.join()).toMatch(/<03bb>.*<0416>|<0416>.*<03bb>/s);
  expect(pdf).toContain('/FontFile2');
});

test.each([
  [{ colorMap: 'rainbow' }, /colorMap is "rainbow".*viridis/],
  [{ annotationColors: { a: '"/><script>' } }, /gives "a" the colour/],
  [{ rowNamesFrom: 'symbol' }, /annotations are none/],
  [{ labelRows: ['x', 'y'] }, /names no row: "x", "y"/],
  [{ width: '85' }, /width is "85".*in mm, cm or in/],
  [{ width: '2000mm', dpi: 1200 }, /more than \d+ pixels/],
])('%o is refused', (options, message) => {
  expect(() => heatmapSvg(tall(), options)).toThrow(message);
});

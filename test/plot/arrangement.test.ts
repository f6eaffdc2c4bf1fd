// Which items and tracks are drawn, and in what order.
import { range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { heatmapSvg } from '../../src/plot';
import { branchesOf } from '../../src/plot/figure/branches';
import { checkNamed } from '../../src/plot/options';
import { simulated, withBarelySeen } from './analyses';
import { parseSvg } from './reading';

const draw = (analysis, options) => parseSvg(heatmapSvg(analysis, { panels: 'data', ...options }));
const numbersOf = ({ texts }, prefix) =>
  texts.filter((text) => text.startsWith(prefix)).map((text) => Number(text.slice(prefix.length)));

/** Columns 1 to 3 are one cluster, and 4 to 6 another. */
function annotated() {
  const analysis = simulated({ rows: 8, columns: 6, columnClusters: 2, noise: 'none', shuffle: false });
  analysis.dataset.columnAnnotations = [
    { name: 'day', values: ['day 10', 'day 2', null, 'day 2', 'day 10', 'day 2'] },
    { name: 'dose', values: [5, 30, 1, 4, 2, 30] },
    { name: 'site', values: Array(6).fill('lung') },
    { name: 'arm', values: [...'bbbaaa'] },
  ];
  return analysis;
}

/** From the top down. Their names stand to the right of the panel, and above it. */
function trackNames({ named, panels: [{ box }] }) {
  const beside = named('text').filter(({ x, y }) => x > box.x + box.width && y < box.y + 3);
  return beside.sort((a, b) => a.y - b.y).map(({ text }) => text);
}

describe('tracks', () => {
  test('those chosen are drawn in their order, even a constant, and the others have no legend', () => {
    const figure = draw(annotated(), { columnTracks: ['site', 'arm', 'day'] });
    expect(trackNames(figure)).toEqual(['site', 'arm', 'day']);
    expect(figure.texts).not.toContain('dose');
    expect(trackNames(draw(annotated()))).toEqual(['day', 'dose', 'arm']);
    expect(trackNames(draw(annotated(), { columnTracks: 'none' }))).toEqual([]);
  });

  test.each(['columnTracks', 'orderColumnsBy'])('%s names the annotations that there are', (option) => {
    expect(() => draw(annotated(), { [option]: ['day', 'week'] })).toThrow(
      `Option ${option} has "week", but the columns' annotations are "day", "dose", "site", "arm".`,
    );
  });
});

describe('sorting by annotations', () => {
  test('the order is natural, with the unknown last, and ties go by the next or else by the clusters', () => {
    const order = (...orderColumnsBy) => numbersOf(draw(annotated(), { orderColumnsBy }), 'sample');
    expect(order('day')).toEqual([2, 4, 6, 1, 5, 3]);
    expect(order('day', 'dose')).toEqual([4, 2, 6, 5, 1, 3]);
  });

  test('the entries of both panels move with their names', () => {
    const [before, after] = [['file'], ['day']].map((orderColumnsBy) =>
      draw(annotated(), { panels: 'both', orderColumnsBy }).panels.map((panel) =>
        range(6).map((column) => panel.at((column + 0.5) / 6, 0.01)),
      ),
    );
    expect(after).toEqual(before.map((colors) => [2, 4, 6, 1, 5, 3].map((sample) => colors[sample - 1])));
  });

  test('scattered clusters become a track, and lines separate the groups', () => {
    const figure = draw(annotated(), { orderColumnsBy: ['day'], columnTracks: 'none' });
    const { x, y, width, height } = figure.panels[0].box;
    expect(trackNames(figure)).toEqual(['Cluster']);
    const lines = [3, 5].map((at) => Math.round(2 * (x + (at * width) / 6)) / 2);
    expect(figure.named('path').map(({ d }) => d)).toContain(
      lines.map((at) => `M${at} ${y}L${at} ${y + height}`).join(''),
    );
  });

  test('clusters that stay together keep their bands, but not their tree', () => {
    const figure = draw(annotated(), { orderColumnsBy: ['arm'], columnTracks: 'none' });
    const { box } = figure.panels[0];
    expect(figure.named('text').filter(({ y, text }) => y < box.y && /^\d$/.test(text))).toMatchObject([
      { text: '2' },
      { text: '1' },
    ]);
    expect(box.y).toBe(draw(annotated(), { trees: false, columnTracks: 'none' }).panels[0].box.y);
  });
});

describe('barely seen rows', () => {
  test('they are left out, as the figure says even with no subtitle, unless they are asked for', () => {
    const figure = draw(withBarelySeen(), { subtitle: false });
    expect(numbersOf(figure, 'gene')).toEqual([...range(1, 21), ...range(41, 61)]);
    expect(figure.texts).toContain('Not drawn: 20 barely seen rows (cluster 2)');
    const whole = draw(withBarelySeen(), { barelySeen: true });
    expect(numbersOf(whole, 'gene')).toEqual(range(1, 61));
    expect(whole.texts.join()).not.toContain('Not drawn');
    // The same entry, on the same scale.
    expect(figure.panels[0].at(0.1, 20.5 / 40)).toEqual(whole.panels[0].at(0.1, 40.5 / 60));
  });

  test('one that is to be labelled is named in the figure and in a warning', () => {
    const { dataset, result } = withBarelySeen();
    const labelRows = ['gene1', 'gene25'];
    const figure = draw({ dataset, result }, { labelRows });
    expect(numbersOf(figure, 'gene')).toEqual([1]);
    expect(figure.texts).toContain('Not drawn: 20 barely seen rows (cluster 2), among them gene25');
    expect(checkNamed(dataset, { labelRows }, result)).toEqual([
      expect.stringMatching(/"gene25".*--barely-seen/),
    ]);
    expect(checkNamed(dataset, { labelRows, barelySeen: true }, result)).toEqual([]);
  });

  test('where all are barely seen, all are drawn', () => {
    const analysis = withBarelySeen();
    analysis.result.barelySeen.rows = range(60);
    expect(numbersOf(draw(analysis), 'gene')).toHaveLength(60);
  });

  test('a tree is drawn over the other leaves', () => {
    // ((0, 1), (2, (3, 4))) without 1 and 2.
    const tree = { left: [0, 3, 2, 5], right: [1, 4, 6, 7], height: [1, 2, 3, 4] };
    expect(branchesOf(tree, [0, 3, 4])).toEqual(
      branchesOf({ left: [1, 0], right: [2, 3], height: [2, 4] }, [0, 1, 2]),
    );
  });
});

test('names to label may have spaces between them, and a part of a name is answered with the whole', () => {
  const analysis = simulated({ rows: 200, columns: 8, shuffle: false });
  analysis.dataset.rowNames[6] = 'gene1 gene2';
  expect(numbersOf(draw(analysis, { labelRows: ['gene3 GENE150 TP53'] }), 'gene')).toEqual([3, 150]);
  expect(draw(analysis, { labelRows: ['gene1 gene2'] }).texts.filter((text) => /^gene/.test(text))).toEqual([
    'gene1 gene2',
  ]);
  expect(checkNamed(analysis.dataset, { labelRows: ['gene3 TP53', 'T cell'] })).toEqual([
    'Not among the rows, so not labelled: "TP53", "T cell".',
  ]);
  expect(() => draw(analysis, { labelRows: ['ene200'] })).toThrow('It takes whole names, such as "gene200".');
});

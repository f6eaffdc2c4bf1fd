// The screen, the cards and the downloads have one state, and nothing that the user has done is lost.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { range } from 'd3-array';
import { randomLcg } from 'd3-random';
import { strFromU8, unzipSync } from 'fflate';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { simulate } from '../../src/simulate';
import { sheetRows, workbook } from '../io/samples';
import { launch, openPage } from './chromium';
import { rcbc, serve } from './command';
import { scratchFolder } from './site';
import { card, choose, click, clustersIn, csv, download, drop, file, table, upload } from './using';
import { expectText, heatmapOf, pictureOf, setCount, textsOf } from './viewing';

const folder = scratchFolder();
const [address, browser] = await Promise.all([serve('--port', '0'), launch()]);
afterAll(() => browser.close());

const { matrix: reads } = simulate({ model: 'counts', rows: 60, columns: 24, seed: 1 });
const countLines = [
  table[0],
  ...range(60).map((row) => [`g${row + 1}`, ...reads.data.subarray(24 * row, 24 * (row + 1))]),
];
const genes = file('genes.csv', csv);
const counts = file('counts.csv', countLines.join('\n'));
const sheet = file(
  'sheet.csv',
  [
    'sample,age,weight,donor',
    ...range(24).map((at) => `s${at + 1},${20 + at},${60.5 + ((7 * at) % 24)},d${at % 3}`),
  ].join('\n'),
);
const newSamples = file(
  'new.csv',
  table
    .map((cells, row) => [cells[0], ...cells.slice(1, 4).map((cell) => (row ? cell : `new ${cell}`))])
    .join('\n'),
);

const facts = (page) => page.locator('.facts');
const unfold = (page) =>
  page.evaluate("for (const each of document.querySelectorAll('.sidebar details')) each.open = true");
const text = async (page, name) => String(await download(page, name));
const saved = async (page) => JSON.parse(await text(page, 'result.json'));

/** The resampling that follows a fit is stopped, since it would take most of these tests' time. */
async function idle(page) {
  await expect
    .poll(() => page.locator('main').innerText(), { timeout: 60_000, interval: 30 })
    .toMatch(/^(?!.*(Cancel\n|solving…|Working them out|Placing…))/s);
  await page
    .getByRole('button', { name: /^(Stop|Dismiss)$/ })
    .evaluateAll((all) => all.map((each) => each.click()));
}

async function opened(...files) {
  const { page, problems } = await openPage(browser, address);
  onTestFinished(async () => {
    await page.close();
    expect(problems).toEqual([]);
  });
  await upload(page, ...files);
  await expectText(card(page, 'Fit'), /Fitted on|Opened as saved/);
  await Promise.all([unfold(page), idle(page)]);
  return page;
}

async function type(page, label, value) {
  await page.getByLabel(label, { exact: true }).fill(value);
  await page.keyboard.press('Tab');
}

async function refit(page) {
  await click(page, /^Fit$/);
  await idle(page);
}

async function reopen(page, content) {
  await drop(page.locator('body'), file('result.json', content));
  await expectText(card(page, 'Data'), 'A saved result');
  await idle(page);
}

function onDisk({ name, buffer }) {
  writeFileSync(join(folder, name), buffer);
  return join(folder, name);
}

test('a download has the count that was only typed, and the solve that was under way', async () => {
  const page = await opened(genes);
  await page.getByLabel('Row clusters').fill('2');
  expect(new Set(clustersIn(await text(page, 'rows.csv')))).toEqual(new Set(['1', '2']));
  await expectText(facts(page), '2 × 2 clusters');

  // In one task, so that the solve cannot end in between.
  const [svg] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('slider').evaluate((slider) => {
      slider.value = '0';
      slider.dispatchEvent(new Event('input'));
      [...document.querySelectorAll('button')].find((each) => each.textContent === 'heatmap.svg').click();
    }),
  ]);
  const [lambda] = /λ = [\d.]+/.exec(await page.locator('.slider output').innerText());
  expect(readFileSync(await svg.path(), 'utf8')).toContain(`>Convex fit at ${lambda}<`);
});

test('a λ set by hand is saved beside the fit, in the result and in the report, each by its name', async () => {
  const page = await opened(genes);
  const fit = await saved(page);
  const own = await facts(page).innerText();
  await page.getByRole('slider').press('Home');
  const [result, report] = [await text(page, 'result.json'), await text(page, 'report.html')];
  const byHand = await page.locator('.slider output').innerText();
  expect(byHand).toMatch(/set by hand: 36 × 24 groups/);

  await reopen(page, result);
  const { page: reading } = await openPage(browser, pathToFileURL(onDisk(file('report.html', report))).href);
  for (const each of [page, reading]) {
    await expectText(each.locator('.slider output'), byHand);
    expect(await each.getByRole('radio', { name: 'Convex fit' }).isChecked()).toBe(true);
    await click(each, 'Back to the fit');
    await expectText(facts(each), own);
    await expectText(each.locator('.slider output'), ', the fit');
  }
  expect((await saved(page)).result).toEqual(fit.result);
  await reading.close();
});

test('a reopened result has its options, and Fit gives it again', async () => {
  const page = await opened(counts, sheet);
  await page.getByLabel('Batch').selectOption('donor');
  await page.getByLabel('Rows into', { exact: true }).fill('2');
  await page.getByLabel('log₂(1 + x)').check();
  await expectText(facts(page), /2 × \d clusters.*batches removed/);
  const before = await text(page, 'result.json');

  await reopen(page, before);
  expect([
    await page.getByLabel('Batch').inputValue(),
    await page.getByLabel('Rows into', { exact: true }).inputValue(),
    await page.getByLabel('log₂(1 + x)').isChecked(),
  ]).toEqual(['donor', '2', true]);
  await refit(page);
  await expectText(card(page, 'Fit'), 'Fitted on');
  const { result, settings } = await saved(page);
  expect({ result, settings }).toEqual({
    result: JSON.parse(before).result,
    settings: JSON.parse(before).settings,
  });
});

test('a dropped sheet of numbers adds tracks, which can be removed, and another matrix does not', async () => {
  const page = await opened(genes);
  const own = await facts(page).innerText();
  for (const target of [page.getByRole('button', { name: 'Add annotations' }), heatmapOf(page)]) {
    await drop(target, sheet);
    await expectText(card(page, 'Data'), 'Annotated 24 of 24 columns');
    await idle(page);
    expect(await textsOf(page)).toEqual(expect.arrayContaining(['age', 'weight']));
    expect(await facts(page).innerText()).toBe(own);
    await click(page, 'Remove sheet.csv');
    await idle(page);
    expect(await textsOf(page)).not.toContain('age');
  }
  await drop(heatmapOf(page), counts);
  await expectText(facts(page), '60 × 24 entries');
});

test("new samples are told from a larger sheet, and read with the fit's encoding and sheet, as by the command", async () => {
  const page = await opened(genes);
  const everyone = [...range(24).map((at) => `s${at + 1}`), 'new s1', 'new s2', 'new s3'];
  const large = file(
    'large.csv',
    [
      ['sample', ...range(60).map((at) => `measure${at}`)],
      ...everyone.map((name, row) => [name, ...range(60).map((at) => Math.sin(row + at))]),
    ].join('\n'),
  );
  await choose(page, 'Place a file', newSamples, large);
  await expectText(card(page, 'Use'), /new\.csv: Read 36 rows × 3 columns.*Placed 3 new columns/s);
  const result = onDisk(file('result.json', await text(page, 'result.json')));
  const { stdout } = await rcbc('assign', result, onDisk(newSamples), '--annotations', onDisk(large));
  expect(await text(page, 'assigned.csv')).toBe(stdout);

  // 0xE0 is а in this encoding, and à in the one that would be guessed.
  await type(page, 'Encoding', 'windows-1251');
  await idle(page);
  await choose(
    page,
    'Place a file',
    file('new.csv', Buffer.from(String(newSamples.buffer).replace('new s1', '\xe0'), 'latin1')),
  );
  await expectText(page.locator('.placed'), /^а\s/m);

  const book = (name, lines) =>
    file(
      name,
      workbook({
        Other: sheetRows(['x', 'a', 'b'], ['p', 1, 2], ['q', 3, 4]),
        Values: sheetRows(...lines),
      }),
    );
  await click(page, 'Open other data');
  await upload(page, book('genes.xlsx', table));
  await idle(page);
  await type(page, 'Sheet', 'Values');
  await expectText(facts(page), '36 × 24 entries');
  await choose(
    page,
    'Place a file',
    book(
      'new.xlsx',
      table.map((cells) => cells.slice(0, 3)),
    ),
  );
  await expectText(card(page, 'Use'), "Placed 2 new columns by 36 of the fit's 36 rows");
});

test('a broken file and a cancelled refit leave the work as it was', async () => {
  const page = await opened(genes);
  await setCount(page, 'Row clusters', 2);
  const look = async () => [
    await text(page, 'result.json'),
    await card(page, 'Data').innerText(),
    await page.getByLabel('Rows into', { exact: true }).inputValue(),
  ];
  const before = await look();
  await drop(page.locator('body'), file('broken.csv', 'id,a,b\nx,1,2\ny,oops,3\nz,4,5\n'));
  await expectText(page.getByRole('alert'), 'broken.csv could not be read');
  expect(await look()).toEqual(before);

  await page.getByLabel('Rows into', { exact: true }).fill('5');
  await page.getByLabel('Transpose').evaluate((tick) => {
    tick.click();
    document.querySelector('.sidebar .run button').click();
  });
  await expectText(card(page, 'Fit'), /Cancelled\. Fitted on/);
  expect([await look(), await page.getByLabel('Transpose').isChecked()]).toEqual([before, false]);
});

test("placed samples, the search, the Fit card and Compare's caption follow a cut", async () => {
  const faint = range(20).map((row) => [`z${row}`, ...range(24).map((at) => +(at === row))]);
  const page = await opened(file('counts.csv', [...countLines, ...faint].join('\n')));
  await choose(page, 'Place a file', counts);
  await page.getByLabel('Compare with squared loss').check();
  const { result } = await saved(page);
  await page.getByRole('searchbox').fill(`s${result.columnLabels.indexOf(1) + 1}`);
  await page.keyboard.press('Enter');
  await expectText(page.getByRole('search'), 'column cluster 2');
  await expectText(card(page, 'Fit'), /cluster of their own.*adjusted Rand index (?!0\.00)/s);
  await expectText(page.locator('.placed'), /\t2\t/);

  await setCount(page, 'Column clusters', 1);
  await expectText(facts(page), '× 1 clusters');
  await setCount(page, 'Row clusters', 1);
  await expectText(card(page, 'Fit'), /^(?!.*cluster of their own).*adjusted Rand index 0\.00/s);
  await expectText(page.getByRole('search'), 'column cluster 1');
  await expectText(page.locator('.placed'), /^(?!.*\t[2-9]\t).*\t1\t/s);
});

test("the fit's own count, typed again or reopened, has the fit's stability", async () => {
  const page = await opened(counts);
  const [figures, result] = [await text(page, 'stability.csv'), await text(page, 'result.json')];
  const own = await page.getByLabel('Column clusters').inputValue();
  await setCount(page, 'Column clusters', 5);
  await expectText(facts(page), '× 5 clusters');
  await setCount(page, 'Column clusters', own);
  const again = await text(page, 'result.json');
  expect(again).toBe(result);
  await reopen(page, again);
  expect(await text(page, 'stability.csv')).toBe(figures);
});

test("Compare and a colour range are in the picture's units, on screen and in the files", async () => {
  const page = await opened(counts);
  await page.getByLabel('Compare with squared loss').check();
  const shift = async () => {
    await expectText(card(page, 'Fit'), 'differ by up to');
    return Number(/up to ([\d.]+\d)/.exec(await card(page, 'Fit').innerText())[1]);
  };
  // Those are log2 ratios, and these are reads.
  const inLogs = await shift();
  expect(inLogs).toBeLessThan(4);
  await page.getByRole('radio', { name: 'Original' }).check();
  await expect.poll(shift).not.toBe(inLogs);

  await type(page, 'Colour range', '0, 77');
  expect(await textsOf(page)).toContain('≥ 77');
  expect(await text(page, 'heatmap.svg')).toContain('>≥ 77<');
});

test('labels with no room are named in a warning, and other data starts with fresh settings', async () => {
  const page = await opened(genes);
  const names = range(25).map((row) => `g${row + 1}`);
  for (const [label, value] of Object.entries({
    Title: 'Mine',
    Subtitle: 'none',
    Height: '300',
    'Label rows': names.join(),
  }))
    await type(page, label, value);
  await expectText(card(page, 'Use'), /room for \d+ of 25 row names/);
  const [svg, warning] = [await text(page, 'heatmap.svg'), await card(page, 'Use').innerText()];
  expect(names.filter((name) => svg.includes(`>${name}<`) === warning.includes(`"${name}"`))).toEqual([]);

  await drop(page.locator('body'), file('other.csv', csv.replaceAll('\ng', '\nprobe')));
  await expectText(page.locator('.picture h1'), 'other.csv');
  expect([
    await page.getByLabel('Title', { exact: true }).inputValue(),
    await page.getByLabel('Label rows').inputValue(),
  ]).toEqual(['', '']);
  expect(strFromU8(unzipSync(await download(page, 'All as a zip'))['heatmap.svg'])).toContain('>other.csv<');
  await click(page, 'Undo');
  await expectText(page.locator('.picture h1'), 'Mine');
});

test('under Missing, a comma between digits is a decimal one only in a table that has those', async () => {
  const page = await opened(file('commas.csv', 'gene;a;b;c\nx;1,5;-99,9;9\ny;1;9;8\nz;7;8;0,5'));
  await type(page, 'Missing', '-99,9');
  await expectText(card(page, 'Data'), '1 entry missing');
  await click(page, 'Open other data');
  await upload(page, file('points.csv', 'gene,a,b,c\nx,1.5,-99,9\ny,1,9,8\nz,7,8,0.5'));
  await expectText(page.locator('.picture h1'), 'points.csv');
  await type(page, 'Missing', '-99,9');
  await expectText(card(page, 'Data'), '3 entries missing');
});

test('an invalid count says so, the table is at hand, the keyboard starts at a match, and a reload asks first', async () => {
  const page = await opened(genes);
  await setCount(page, 'Row clusters', 99);
  await expectText(card(page, 'Clusters'), 'a whole number from 1 to 36');
  expect(await page.getByLabel('Row clusters').getAttribute('aria-invalid')).toBe('true');
  await setCount(page, 'Row clusters', 2);
  await expectText(facts(page), '2 × 2 clusters');
  expect(await page.locator('[aria-invalid=true]').count()).toBe(0);

  await click(page, 'Show the table as read');
  const [, first] = /g1\s+(\S+)/.exec(await page.getByRole('dialog').innerText());
  expect(Number(first.replace('−', '-'))).toBeCloseTo(table[1][1], 5);
  await click(page, 'Close');

  await page.getByRole('searchbox').fill('g23');
  await page.keyboard.press('Enter');
  await heatmapOf(page).press('ArrowRight');
  await expectText(page.locator('.tooltip'), /^g23\s/);

  const asks = () => page.evaluate("!dispatchEvent(new Event('beforeunload', { cancelable: true }))");
  expect(await asks()).toBe(true);
  await download(page, 'result.json');
  expect(await asks()).toBe(false);
});

test('one click fits a cluster alone, as the command does, with its features ranked again, and there is a way back', async () => {
  const page = await opened(counts);
  await type(page, 'Keep top rows', '20');
  await expectText(facts(page), '20 × 24 entries');
  const whole = await text(page, 'result.json');
  const members = onDisk(file('members.csv', await text(page, 'columns.csv')));
  await page.getByRole('radio', { name: 'Columns' }).check();
  await click(page, 'Drill down into column cluster 1');
  await expectText(page.locator('.picture h1'), 'counts.csv, column cluster 1');

  const flags = [
    '--annotations',
    members,
    '--keep-columns',
    'cluster=1',
    '--top',
    '20',
    '--samples',
    'columns',
    '--no-figures',
    '--no-stability',
  ];
  const { stdout } = await rcbc('fit', onDisk(counts), ...flags, '--labels', '--out', join(folder, 'part'));
  const [{ dataset, result }, { rowNames, columnNames, rowLabels, columnLabels }] = [
    await saved(page),
    JSON.parse(stdout),
  ];
  expect({ ...dataset, ...result }).toMatchObject({ rowNames, columnNames, rowLabels, columnLabels });
  expect(rowNames).not.toEqual(JSON.parse(whole).dataset.rowNames);

  await setCount(page, 'Row clusters', 2);
  await click(page, 'Drill down into row cluster 1');
  await expectText(page.locator('.picture h1'), 'column cluster 1, row cluster 1');
  await click(page, 'Back to all clusters');
  expect(await text(page, 'result.json')).toBe(whole);

  await page.getByLabel('Transpose').check();
  await expectText(facts(page), '20 × 60 entries');
  const turned = await saved(page);
  await click(page, 'Drill down into row cluster 2');
  await expectText(page.locator('.picture h1'), 'row cluster 2');
  expect((await saved(page)).dataset.rowNames).toEqual(
    turned.dataset.rowNames.filter((_, row) => turned.result.rowLabels[row] === 1),
  );
});

const ACTIONS = {
  rows: (page, pick) => page.getByLabel('Row clusters').fill(String(pick([1, 2, 3, 5]))),
  columns: (page, pick) => setCount(page, 'Column clusters', pick([1, 2, 3, 4])),
  slide: (page, pick) => page.getByRole('slider').press(pick(['Home', 'End', 'ArrowLeft', 'ArrowRight'])),
  panel: (page, pick) => page.getByRole('radio', { name: pick(['Biclusters', 'Convex fit']) }).check(),
  units: (page, pick) => page.getByRole('radio', { name: pick(['Normalised', 'Original']) }).check(),
  outliers: (page) => page.getByLabel('Mark them').click(),
  compare: (page) => page.getByLabel('Compare with squared loss').click(),
  title: (page, pick) => type(page, 'Title', pick(['One', 'Two', ''])),
  range: (page, pick) => type(page, 'Colour range', pick(['-1, 1', '0, 50', '3, 1', ''])),
  split: (page, pick) => type(page, 'Split columns by', pick(['donor', 'absent', ''])),
  sheet: (page) => drop(page.getByRole('button', { name: 'Add annotations' }), sheet),
  top: (page, pick) => type(page, 'Keep top rows', pick(['40', '50', ''])),
  broken: (page) => drop(page.locator('body'), file('broken.csv', '')),
  undo: (page) => page.getByRole('button', { name: 'Undo' }).dispatchEvent('click'),
};

/** All that shows of the state, once it is seen that the saved result and the cards agree with the screen. */
async function agreed(page) {
  await page.evaluate('document.activeElement.blur()');
  await idle(page);
  const { result, settings } = await saved(page);
  await idle(page);
  const { rows, columns } = result.blocks;
  const screen = await page.evaluate(() => ({
    texts: [
      ...document.querySelectorAll('.picture header, .slider output, .members summary :is(b, span)'),
    ].map((each) => each.textContent),
    comparison: /Squared loss finds.*?order/.exec(document.querySelector('.sidebar').textContent)?.[0],
    controls: [...document.querySelectorAll('.workspace input:not([type=file])')].map((each) => [
      each.value,
      each.checked,
    ]),
  }));
  expect(screen.texts[0]).toContain(
    `${result.rowLabels.length} × 24 entries · ${rows} × ${columns} clusters`,
  );
  expect(screen.texts[1]).toContain(
    `λ = ${Number(result.lambda.toPrecision(3))}, ${settings.solvedAt ? 'set by hand' : 'the fit'}`,
  );
  expect(screen.texts.slice(2)).toEqual(
    range(rows).flatMap((label) => [
      `Cluster ${label + 1}`,
      expect.stringMatching(`^${result.rowLabels.filter((each) => each === label).length} row`),
    ]),
  );
  expect(
    await Promise.all(
      ['Row clusters', 'Column clusters', 'Keep top rows'].map((label) =>
        page.getByLabel(label).inputValue(),
      ),
    ),
  ).toEqual([rows, columns, settings.prepare.top ?? ''].map(String));
  return { ...screen, picture: await pictureOf(page), result };
}

// RCBC_SEQUENCES=20 tries more.
test.each(range(1, 1 + Number(process.env.RCBC_SEQUENCES ?? 2)))(
  'random actions %i keep all in step, reopen as they were, and can be undone',
  async (seed) => {
    const random = randomLcg(seed / 97);
    const pick = (choices) => choices[Math.floor(random() * choices.length)];
    const page = await opened(counts);
    const start = await agreed(page);
    const done = [];
    let state;
    for (const _ of range(4)) {
      // The later ones come while the first may still be at work.
      for (const name of range(3).map(() => pick(Object.keys(ACTIONS)))) {
        done.push(name);
        await ACTIONS[name](page, pick);
      }
      state = await agreed(page).catch((error) =>
        Promise.reject(Object.assign(error, { message: `After ${done}: ${error.message}` })),
      );
    }

    const files = unzipSync(await download(page, 'All as a zip'));
    const svg = strFromU8(files['heatmap.svg']);
    expect(clustersIn(strFromU8(files['columns.csv']))).toEqual(
      state.result.columnLabels.map((label) => String(label + 1)),
    );
    expect(svg).toContain(
      `<title>${await page.locator('.picture h1').innerText()}: ${await facts(page).innerText()}`,
    );
    const [ends, painted] = [svg.match(/(?<=>)[≤≥] [^<]+/g) ?? [], await textsOf(page)];
    expect(painted.filter((each) => /^[≤≥] /.test(each))).toEqual(ends);
    await page.emulateMedia({ colorScheme: 'light' });

    await reopen(page, files['result.json']);
    expect(await agreed(page), String(done)).toEqual(state);

    while (await page.getByRole('button', { name: 'Undo' }).isEnabled()) await click(page, 'Undo');
    expect(await agreed(page), String(done)).toEqual(start);
    await click(page, 'Redo');
    expect(await page.getByRole('button', { name: 'Undo' }).isEnabled()).toBe(true);
  },
);

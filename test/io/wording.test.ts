import { readdirSync, readFileSync } from 'node:fs';
import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { codeWarnings } from '../../src/core/explain/codes';
import { annotate, prepare, readDataset } from '../../src/io';
import { readRules } from '../../src/io/read-options';
import { asFlag, inDialect, inOptions, withNames } from '../../src/io/wording';
import { inControls } from '../../src/web/ui/dialect';
import { linesOf, read } from './reading';

test.each([
  [
    "set tau: 'auto' and validation: 'robust'.",
    'set --tau auto and --validation robust.',
    'set Options › τ, Huber bend: auto and Options › Validation: Robust.',
  ],
  [
    "Take a larger lambda, or method 'joint'.",
    'Take a larger --lambda, or --method joint.',
    'Take a larger Options › λ, fusion, or Options › Solver: Joint.',
  ],
  [
    '--missing="<1" reads it, and --exclude 4 takes it out.',
    undefined,
    'Reading › Missing: "<1" reads it, and Reading › Exclude: 4 takes it out.',
  ],
  [
    'Give --decimal comma. --top keeps fewer.',
    undefined,
    'Give Reading › Decimal: Comma. Preparation › Keep top rows keeps fewer.',
  ],
  [`Row "--top tau: 'auto'" is odd.`, undefined, undefined],
])('%s', (message, inCommand = message, inApp = message) => {
  expect([inDialect(message, asFlag), inControls(message)]).toEqual([inCommand, inApp]);
});

test.each([
  ['Give --exclude 4,7-9.', 'Give `exclude: [4, "7-9"]`.', 'Give Reading › Exclude: 4,7-9.'],
  ['Give --missing -99.99.', 'Give `missing: ["-99.99"]`.', 'Give Reading › Missing: -99.99.'],
  ['Give --missing="a,b".', 'Give `missing: ["a,b"]`.', 'Give Reading › Missing: "a,b".'],
  ['Give --decimal comma.', 'Give `decimal: ","`.', 'Give Reading › Decimal: Comma.'],
  ['Give --header.', 'Give `header: true`.', 'Give Reading › Header: Yes.'],
  ['Give --no-long.', 'Give `long: false`.', 'Give Reading › Long: no.'],
  ['Give --long-columns 1,2,5.', 'Give `long: [1, 2, 5]`.', 'Give Reading › Long: 1,2,5.'],
  ['Row "--skip 2" needs --sheet.', 'Row "--skip 2" needs `sheet`.', 'Row "--skip 2" needs Reading › Sheet.'],
])('%s', (message, inLibrary, inApp) => {
  expect([inOptions(message), inControls(message)]).toEqual([inLibrary, inApp]);
});

test.each(['-99.99', '-200', '-1e+30'])(
  "the fit's advice on the code %s works in each dialect",
  async (code) => {
    const valueAt = (row, column) =>
      (row + column) % 9 === 0 ? code : Math.sin(8 * row + column).toFixed(3);
    const text = linesOf(45, (row) => range(8).map((column) => valueAt(row, column)));
    const [warning] = codeWarnings((await readDataset(text)).dataset.matrix);

    expect(inDialect(warning, asFlag)).toContain(`: --missing ${code}.`);
    expect(inControls(warning)).toContain(`: Reading › Missing: ${code}.`);
    expect(inOptions(warning)).toContain(`: \`missing: ["${code}"]\`.`);
    // Every ninth of the 360 entries is the code.
    expect((await readDataset(text, { missing: [code] })).account.missing).toBe(40);
  },
);

test('a code may be given as a file with decimal commas spells it', async () => {
  const { cells } = await read('id;a;b\nx;-99,99;1,5\ny;2,5;3,5\n', { missing: ['-99,99'] });
  expect(cells.flat()).toEqual([null, 1.5, 2.5, 3.5]);
});

test('every flag that a reader names is a field of the app, and an option of the library', () => {
  const folder = new URL('../../src/io/', import.meta.url);
  const flags = readdirSync(folder, { recursive: true })
    .filter((name) => /^(table|formats|stream|containers)\b.*\.ts$/.test(name))
    .flatMap(
      (name) =>
        readFileSync(new URL(name, folder), 'utf8').match(/(?<=[ '`])(?<!h5repack )--[a-z][a-z-]*/g) ?? [],
    );
  expect(flags.length).toBeGreaterThan(20);
  for (const flag of new Set(flags)) {
    expect(inControls(flag)).toMatch(/^Reading › /);
    expect(readRules).toHaveProperty(/\w+/.exec(inOptions(flag))[0]);
  }
});

test("the library's functions name options", async () => {
  const { dataset } = await readDataset('id,a,b\nx,-1,2\ny,3,4\n');
  expect(() => prepare(dataset, { log: true })).toThrow(/^`log` needs/);
  await expect(readDataset('id,a\nx,-1\n', { prepare: { log: true } })).rejects.toThrow(
    /^`prepare.log` needs/,
  );
  const { warnings } = await annotate(dataset, Buffer.from('id,town\nx,K\xf6ln\ny,Bonn\n', 'latin1'));
  expect(warnings).toEqual([expect.stringContaining('give `encoding`')]);
});

test('indices become names, once', () => {
  const names = { rowNames: ['a', '7', 'c'], columnNames: [] };
  const named = withNames('9 rows are constant (indices 1, 2, …, counting from 0).', names);
  expect([named, withNames(named, names)]).toEqual(Array(2).fill('9 rows are constant ("7", "c", …).'));
});

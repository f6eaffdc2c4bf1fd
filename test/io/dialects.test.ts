import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { expectRefusal, inPieces, linesOf, read } from './reading';

const clean = 'gene,a,b,c\nTP53,1.5,-2,3\nMüller,1234.5,,0.25\nMYC,7,8,9\n';
const table = {
  cells: [
    [1.5, -2, 3],
    [1234.5, null, 0.25],
    [7, 8, 9],
  ],
  rows: ['TP53', 'Müller', 'MYC'],
  columns: ['a', 'b', 'c'],
};
const tabs = clean.replaceAll(',', '\t');
const european = clean.replaceAll(',', ';').replaceAll('.', ',');
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('the same table', () => {
  test.each(
    Object.entries({
      clean,
      'as a Blob': new Blob([clean]),
      'as an ArrayBuffer': new TextEncoder().encode(clean).buffer,
      'one byte at a time': inPieces(Buffer.from(clean.replaceAll('\n', '\r\n')), 1),
      gzipped: gzipSync(clean),
      'gzipped in two members': Buffer.concat([
        gzipSync(clean.slice(0, 20)),
        gzipSync(clean.slice(20)),
        gzipSync(''),
      ]),
      zipped: zipSync({ 'a.csv': Buffer.from(clean) }),
      'with a byte-order mark': `\ufeff${clean}`,
      'in UTF-16': utf16(`\ufeff${tabs}`),
      'in big-endian UTF-16': utf16(`\ufeff${tabs}`).swap16(),
      'in UTF-16 with no mark': utf16(clean),
      'in Windows-1252': Buffer.from(clean, 'latin1'),
      'with old Mac line ends': clean.replaceAll('\n', '\r'),
      'with mixed line ends': clean.replace('\n', '\r\n').trimEnd(),
      'with tabs': tabs,
      'with bars': clean.replaceAll(',', '|'),
      'with semicolons and points': clean.replaceAll(',', ';'),
      'with semicolons and decimal commas': european,
      'with tabs and decimal commas': tabs.replaceAll('.', ','),
      'with quoted decimal commas': clean.replace(/(\d+)\.(\d+)/g, '"$1,$2"'),
      'with thousands commas': clean.replace('1234.5', '"1,234.5"'),
      'with thousands points': european.replace('1234', '1.234'),
      'with thousands spaces': european.replace('1234', '1\u00a0234'),
      'with exponents': clean
        .replace('1234.5', '1.2345E+03')
        .replace('0.25', '25e-2')
        .replace('1.5', '0.15D+01'),
      'with a typographic minus and wide digits': clean.replace('-2', '−２'),
      'with every cell quoted': clean.replace(/[^,\n]+/g, '"$&"'),
      'with spaces around quoted cells': clean.replace(/[^,\n]+/g, ' "$&" '),
      'padded with spaces':
        'gene        a   b     c\n TP53     1.5  -2     3 \nMüller 1234.5  NA  0.25\nMYC \t 7 8 9\n',
      'with a separator ending each line': clean.replaceAll('\n', ',\n'),
      'with a separator ending each row of data': clean.replace(/(\d)\n/g, '$1,\n'),
      'starting in the third column': clean.replace(/^(?=.)/gm, ',,'),
      'with blank rows': `\n\n${clean.replace('MYC', '   \n,,,\nMYC')},,,\n\n`,
      'under a title': `Expression in 2024\n\n${clean}`,
      'under a padded title': `Expression,,,\nYear,2024,,\n,,,\n${clean}`,
      'under comments': `# made by a tool, version 2, today\n#\n${clean}`,
      'under a row of groups': `,Treated,,Control\n${clean}`,
      'with a comment among its rows': clean.replace('MYC', '# old,1,2,3\nMYC'),
      'with a commented header': `# about\n#${clean}`,
      'under a sep= line': `sep=;\n${european}`,
      'in a code fence': `\`\`\`csv\n${clean}\`\`\`\n`,
      'above a source line': `${clean}\nSource: the lab\n`,
      'above a row of totals': `${clean}Total,1243,6,12.25\n`,
      "from R's write.table": '"a" "b" "c"\n"TP53" 1.5 -2 3\n"Müller" 1234.5 NA 0.25\n"MYC" 7 8 9\n',
      "from R's write.csv2": '"";"a";"b";"c"\n"TP53";1,5;-2;3\n"Müller";1234,5;NA;0,25\n"MYC";7;8;9\n',
    }),
  )('%s', async (_, source) => {
    expect(await read(source)).toMatchObject(table);
  });

  test.each(['NA', 'n/a', 'NaN', 'NULL', 'None', '#N/A', '<NA>', '?', '.', '""'])(
    'with %s for missing',
    async (word) => {
      expect(await read(clean.replace(',,', `,${word},`))).toMatchObject(table);
    },
  );

  test.each([
    [{ missing: ['-'] }, clean.replace(',,', ',-,')],
    [{ missing: ['-999'] }, clean.replace(',,', ',-999.0,')],
    [{ separator: ':' }, clean.replaceAll(',', ':')],
    [{ skip: 2 }, `1,2,3,4\n5,6,7,8\n${clean}`],
  ])('given %j', async (options, text) => {
    expect(await read(text, options)).toMatchObject(table);
  });
});

test.each([
  ['doubled quotes', ',a\n"say ""hi"", twice",1\nx,2', 'say "hi", twice'],
  ["R's escaped quotes", '"a" "b"\n"5\\" disk \\"x\\"" 1 2\n"y" 3 4', '5" disk "x"'],
  ['a backslash before the closing quote', ',a,note\n"C:\\",1,"x"\ny,2,z', 'C:\\'],
  ['a quote inside bare text', 'id\ta\n5\'-"UTR\t1\nx\t2', '5\'-"UTR'],
  ['a line break', ',a\n"two\nlines",1\nx,2', 'two\nlines'],
  ['a number after a space', 'id\ta\nGene 1\t5\nGene 2\t6', 'Gene 1'],
  ['semicolons', 'taxon,a,b\nk;p;c;o,1,2\nk;p;c;x,3,4', 'k;p;c;o'],
  ['a hash', 'tag,a,b\n#love,1,2\n#art,3,4', '#love'],
  ['the spelling of a number', 'id,a\n007,1\n1.10,2\n2310009E13,3', '007'],
  ['a word for missing', 'country,a\nNA,1\nDE,2', 'NA'],
])('a name keeps %s', async (_, text, name) => {
  expect((await read(text)).rows[0]).toBe(name);
});

test('a code page is assumed with a warning, and can be given', async () => {
  const cyrillic = Buffer.from(',a\n\xc4\xe0,1\n\x80x,2\n', 'latin1');
  expect(await read(cyrillic)).toMatchObject({
    rows: ['Äà', '€x'],
    warnings: [expect.stringContaining('--encoding')],
  });
  expect(await read(cyrillic, { encoding: 'windows-1251' })).toMatchObject({
    rows: ['Да', 'Ђx'],
    warnings: [],
  });
  await expectRefusal(read(cyrillic, { encoding: 'utf-8' }), 'not valid utf-8');
});

test('one stray byte leaves the UTF-8 around it whole', async () => {
  const mixed = Buffer.concat([Buffer.from(',a\n가 caf'), Buffer.from([0xe9]), Buffer.from(',1\nx,2\n')]);
  expect((await read(mixed)).rows[0]).toBe('가 café');
});

test('a comma that could mark decimals or thousands is not guessed at', async () => {
  const text = 'id;a;b\nx;1,234;5\ny;2,500;6\n';
  await expectRefusal(
    read(text),
    'Line 2: the comma in "1,234" could mark decimals or thousands. Give --decimal',
  );
  expect((await read(text, { decimal: ',' })).cells[0]).toEqual([1.234, 5]);
  expect((await read(text, { decimal: '.' })).cells[0]).toEqual([1234, 5]);
});

test('a decimal comma may first appear far down', async () => {
  const { cells, said } = await read(`id;a;b\n${linesOf(1000, (i) => `g${i};0;1`)}last;2,5;1,234\n`);
  expect(cells.at(-1)).toEqual([2.5, 1.234]);
  expect(said).toContain('decimal commas');
});

test('a table of TRUE and FALSE is one of 1 and 0', async () => {
  expect((await read(',a,b\nx,TRUE,FALSE\ny,False,NA\nz,true,true')).cells).toEqual([
    [1, 0],
    [0, null],
    [1, 1],
  ]);
});

// One small file of each format that declares its layout.
import { strToU8, zipSync } from 'fflate';

const tabbed = (...lines) => `${lines.join('\n').replaceAll('|', '\t')}\n`;

export const gct12 = tabbed('#1.2|||', '2|2||', 'Name|Description|a|b', 'x|7157|1.5|2', 'y|672|3|');

export const gct13 = tabbed(
  '#1.3',
  '2|2|2|2',
  'id|symbol|length|a|b',
  'dose|na|na|0.5|10',
  'tissue|-666|-666|lung|-666',
  'x|TP53|1200|1.5|2',
  'y|MYC|900|3|NaN',
);

export const geo = tabbed(
  '!Series_title|"A 5" study"',
  '',
  '!Sample_title|"first"|"second"',
  '!Sample_source_name_ch1|"lung"|"lung"',
  '!Sample_characteristics_ch1|"age: 61"|"state: tumour"',
  '!Sample_characteristics_ch1|"state: normal"|""',
  '!series_matrix_table_begin',
  '"ID_REF"|"a"|"b"',
  '7892501|1.5|2',
  '7892502|3|null',
  '!series_matrix_table_end',
);

export const matrixMarket =
  '%%MatrixMarket matrix coordinate real general\n% a comment\n2 3 3\n2 3 -4.5\n1 1 1e2\n1 2 7\n';

/** A workbook with these sheets, each given as the XML of its rows. A name that starts with _ is hidden. */
export function workbook(sheets, { strings = '', properties = '' } = {}) {
  const names = Object.keys(sheets);
  const link = (id, type, target) =>
    `<Relationship Id="${id}" Type="relationships/${type}" Target="${target}"/>`;
  const listed = names.map(
    (name, at) => `<sheet name="${name}" r:id="s${at}" state="${name[0] === '_' ? 'hidden' : 'visible'}"/>`,
  );
  const files = {
    'xl/workbook.xml': `<workbook><workbookPr ${properties}/><sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${link('t', 'sharedStrings', 'strings.xml')}${link('f', 'styles', '/xl/styles.xml')}
      ${names.map((_, at) => link(`s${at}`, 'worksheet', `sheets/${at}.xml`)).join('')}</Relationships>`,
    'xl/strings.xml': `<sst>${strings}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[Red]0.0 &quot;days&quot;"/></numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(
      names.map((name, at) => [
        `xl/sheets/${at}.xml`,
        `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`,
      ]),
    ),
  };
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])), {
    level: 0,
    mtime: '2020-01-01',
  });
}

/** Rows of numbers and inline strings, with no cell references. A cell that starts with < is XML already. */
export const sheetRows = (...rows) =>
  rows.map((cells) => `<row>${cells.map(sheetCell).join('')}</row>`).join('');

function sheetCell(cell) {
  if (typeof cell === 'number') return `<c><v>${cell}</v></c>`;
  return cell[0] === '<' ? cell : `<c t="inlineStr"><is><t>${cell}</t></is></c>`;
}

// What one text is as a number, whatever table it stands in.
export type DecimalMark = '.' | ',';

const missingWords = new Set(['', 'na', 'n/a', 'nan', '-nan', 'null', 'none', '#n/a', '<na>', '?', '.']);
const plainNumber = /^[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?$/;
export const groupedNumber = {
  '.': /^[-+]?[1-9]\d{0,2}([, '’])\d{3}(\1\d{3})*(\.\d*)?$/,
  ',': /^[-+]?[1-9]\d{0,2}([. '’])\d{3}(\1\d{3})*(,\d*)?$/,
};

export const isMissingWord = (text: string): boolean => missingWords.has(text.toLowerCase());

/** A finite number as people, spreadsheets and Fortran write it. Anything else is `undefined`. */
export function parseNumber(text: string, mark: DecimalMark): number | undefined {
  const spelled = mark === '.' && plainNumber.test(text) ? text : respell(text, mark);
  const value = spelled === undefined ? Number.NaN : Number(spelled);
  return Number.isFinite(value) ? value : undefined;
}

function respell(text: string, mark: DecimalMark): string | undefined {
  if (/^[A-Za-z]/.test(text)) return undefined;
  let plain = text
    .replace(/[\uff01-\uff5e\u00a0\u2009\u202f]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[−–]/g, '-')
    .replace(/[dD](?=[-+]\d+$)/, 'e');
  const thousands = groupedNumber[mark].exec(plain)?.[1];
  if (thousands) plain = plain.replaceAll(thousands, '');
  if (mark === ',' && plain.includes('.')) return undefined;
  if (mark === ',') plain = plain.replace(',', '.');
  return plainNumber.test(plain) ? plain : undefined;
}

export const isNumberInAnyStyle = (text: string): boolean =>
  (parseNumber(text, '.') ?? parseNumber(text, ',')) !== undefined;

export const isInfinite = (text: string): boolean =>
  /^[-+]?(inf|infinity|∞)$/i.test(text) || (plainNumber.test(text) && !Number.isFinite(Number(text)));

/** Text that was meant as a measurement, such as "<0.1", "5%" or "#DIV/0!", and so is no label. */
export const isSpoiledNumber = (text: string): boolean =>
  isInfinite(text) ||
  /^(#[A-Z/0]+[!?]|=[A-Z(].*\d.*)$/.test(text) ||
  isNumberInAnyStyle(text.replace(/^-?[<>≤≥~$€£(]=? ?/, '').replace(/ ?[%€)*-]$/, ''));

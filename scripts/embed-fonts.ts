// The PDF's fonts, cut down to Latin, Greek, Cyrillic and the common signs.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const subsetFont: (font: Buffer, text: string, options: object) => Promise<Buffer> = require('subset-font');

const RANGES = [
  [0x20, 0x7e],
  [0xa0, 0x24f],
  [0x384, 0x3ce],
  [0x400, 0x491],
  [0x1e00, 0x1ef9],
  [0x2010, 0x208e],
  [0x20ac, 0x20ac],
  [0x2122, 0x2126],
  [0x2190, 0x2195],
  [0x2206, 0x2265],
  [0x25a0, 0x25a1],
];

export async function moduleText(): Promise<string> {
  const text = RANGES.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, at) => String.fromCodePoint(first + at)),
  ).join('');
  const subset = async (weight: string) => {
    const font = readFileSync(require.resolve(`dejavu-fonts-ttf/ttf/DejaVuSansCondensed${weight}.ttf`));
    const options = { targetFormat: 'truetype', noLayoutClosure: true, noHinting: true };
    return (await subsetFont(font, text, options)).toString('base64');
  };
  const characters = RANGES.map((range) => range.map((code) => `\\u{${code.toString(16)}}`).join('-')).join(
    '',
  );
  const fonts = { characters, normal: await subset(''), bold: await subset('-Bold') };
  return `export const fonts: Record<'characters' | 'normal' | 'bold', string> = ${JSON.stringify(fonts)};\n`;
}

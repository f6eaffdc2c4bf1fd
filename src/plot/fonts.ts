// Node only: the fonts that the command's PNG is drawn with.
import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';

export const readPackaged = (path: string): Promise<Buffer> =>
  readFile(createRequire(import.meta.url).resolve(path));

const bundled = ['', '-Bold'].map((weight) => `dejavu-fonts-ttf/ttf/DejaVuSansCondensed${weight}.ttf`);

// The widely used scripts that DejaVu lacks.
const otherScripts = ['Han', 'Hiragana', 'Katakana', 'Hangul', 'Thai', 'Devanagari', 'Bengali', 'Tamil'].map(
  (script) => new RegExp(`\\p{Script=${script}}`, 'u'),
);

// macOS and Windows have no fontconfig to ask.
const wideFonts: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['/System/Library/Fonts/Supplemental/Arial Unicode.ttf'],
  win32: ['msyh.ttc', 'malgun.ttf', 'Nirmala.ttf', 'LeelawUI.ttf'].map(
    (file) => `${process.env.WINDIR}\\Fonts\\${file}`,
  ),
};

/** The bundled fonts, then any of the system's that cover scripts in this text which those do not. */
export async function fontsFor(text: string): Promise<Uint8Array[]> {
  const samples = otherScripts.flatMap((script) => script.exec(text)?.[0] ?? []);
  const paths = new Set((await Promise.all(samples.map(systemFontsWith))).flat());
  const found = await Promise.all([...paths].map((path) => readFile(path).catch(() => [])));
  return [...(await Promise.all(bundled.map(readPackaged))), ...found.flat()];
}

async function systemFontsWith(character: string): Promise<string[]> {
  const pattern = `:outline=true:charset=${character.codePointAt(0)?.toString(16)}`;
  try {
    const { stdout } = await promisify(execFile)('fc-list', ['--format=%{file}\n', pattern]);
    const paths = stdout.split('\n').filter(Boolean).sort();
    return [...paths.filter((path) => /sans.*regular/i.test(path)), ...paths].slice(0, 1);
  } catch {
    return wideFonts[process.platform] ?? [];
  }
}

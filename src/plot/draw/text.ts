export const fontFamily = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans Condensed', sans-serif";

/** How far below the middle of a line its baseline lies, as a share of the font size. */
export const baselineShift = 0.35;

// Node has no fonts to measure, so widths are estimated, on the wide side for each font above.
const widths: [RegExp, number][] = [
  [/\p{M}/u, 0],
  [/[ijlI.,:;'|! ]/, 0.29],
  [/[frt()[\]/-]/, 0.37],
  [/[mwMW@%…]/, 0.9],
  [/\p{Lu}/u, 0.7],
  [/[^\0-\u2bff]|\p{Extended_Pictographic}/u, 1.05],
  [/[<>=+−×≤≥&#]/, 0.75],
];

const characterWidth = (character: string): number =>
  widths.find(([pattern]) => pattern.test(character))?.[1] ?? 0.58;

export function textWidth(text: string, size: number): number {
  let width = 0;
  for (const character of text) width += characterWidth(character);
  return width * size;
}

/** The text, cut short with an ellipsis if it is wider than `room`. */
export function fitText(text: string, size: number, room: number): string {
  let kept = '';
  let width = 0;
  for (const character of text) {
    width += characterWidth(character) * size;
    if (width > room + 0.01) return `${kept.trimEnd()}…`;
    if (width + characterWidth('…') * size <= room) kept += character;
  }
  return text;
}

/** Phrases joined into as few lines as fit in `room`. A phrase that is too long alone is broken between its words. */
export function wrapText(phrases: string[], joint: string, size: number, room: number): string[] {
  const lines: string[] = [];
  for (const phrase of phrases) {
    const longer = `${lines.at(-1)}${joint}${phrase}`;
    if (lines.length > 0 && textWidth(longer, size) <= room) lines[lines.length - 1] = longer;
    else if (joint === ' ') lines.push(fitText(phrase, size, room));
    else lines.push(...wrapText(phrase.split(' '), ' ', size, room));
  }
  return lines;
}

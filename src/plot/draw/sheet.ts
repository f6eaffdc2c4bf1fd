// What the sheets of small charts share: their text and their heading.
import type { Label } from './scene';
import { fitText, wrapText } from './text';
import type { Theme } from './theme';

export interface SheetFrame {
  width: number;
  theme: Theme;
  /** Raster pixels to each unit of the scene. */
  density: number;
  title?: string | undefined;
}

export const [size, margin, lineHeight] = [10, 10, 14];

export const labeller =
  (theme: Theme) =>
  (text: string, x: number, y: number, look: Partial<Label> = {}): Label => ({
    kind: 'label',
    text,
    x,
    y,
    size,
    fill: theme.muted,
    ...look,
  });

/** A label for each line of the title and the description. */
export function drawHeading(
  { width, theme, title }: Omit<SheetFrame, 'density'>,
  description: string,
): Label[] {
  const inner = width - 2 * margin;
  return [
    ...(title ? [{ text: fitText(title, 14, inner), size: 12.5, bold: true, fill: theme.ink }] : []),
    ...wrapText(description.split(' '), ' ', size, inner).map((text) => ({ text })),
  ].map((look, line) => labeller(theme)('', margin, margin + (line + 0.5) * lineHeight, look));
}

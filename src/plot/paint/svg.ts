import { toBase64 } from '../base64';
import type { Box, Label, Scene, Shape } from '../draw/scene';
import { baselineShift, fontFamily } from '../draw/text';
import { escapeMarkup } from '../format';
import { indexedPng } from './indexed-png';

const short = (value: number): number => Number(value.toFixed(2));

const placed = ({ x, y, width, height }: Box): string =>
  `x="${short(x)}" y="${short(y)}" width="${short(width)}" height="${short(height)}"`;

/** A scene as an SVG document. Text stays editable text. */
export function paintSvg({ width, height, background, shapes }: Scene, description: string): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${fontFamily}" role="img">`,
    `<title>${escapeMarkup(description)}</title>`,
    `<rect width="${width}" height="${height}" fill="${background}"/>`,
    ...shapes.flatMap(element),
    '</svg>\n',
  ].join('\n');
}

function element(shape: Shape): string | [] {
  switch (shape.kind) {
    case 'rectangle':
      return `<rect ${placed(shape)} fill="${shape.fill}"/>`;
    case 'line':
      return shape.path
        ? `<path d="${shape.path}" fill="none" stroke="${shape.stroke}" stroke-width="${shape.width}"/>`
        : [];
    case 'label':
      return text(shape);
    case 'raster':
      // xlink, because drawing programs still ignore a plain href.
      return `<image ${placed(shape)} preserveAspectRatio="none" image-rendering="optimizeSpeed" xlink:href="data:image/png;base64,${toBase64(indexedPng(shape))}"/>`;
  }
}

function text({ text, x, y, size, fill, anchor, bold, upright }: Label): string {
  const attributes = [
    `x="${short(x)}" y="${short(y + baselineShift * size)}" font-size="${size}" fill="${fill}"`,
    anchor && `text-anchor="${anchor}"`,
    bold && 'font-weight="bold"',
    upright && `transform="rotate(-90 ${short(x)} ${short(y)})"`,
  ];
  return `<text ${attributes.filter(Boolean).join(' ')}>${escapeMarkup(text)}</text>`;
}

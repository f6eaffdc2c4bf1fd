import { fromBase64, toBase64 } from '../base64';
import type { Box, Label, Scene, Shape } from '../draw/scene';
import { baselineShift, fontFamily } from '../draw/text';
import { escapeMarkup } from '../format';
import { encodeRaster } from './png-format';

const short = (value: number): number => Number(value.toFixed(2));

const placed = ({ x, y, width, height }: Box): string =>
  `x="${short(x)}" y="${short(y)}" width="${short(width)}" height="${short(height)}"`;

/** A scene as an SVG document. Text stays editable text. */
export function paintSvg({ width, height, background, shapes }: Scene, description: string): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${fontFamily}" role="img">`,
    `<title>${escapeMarkup(description)}</title>`,
    `<rect id="background" width="${width}" height="${height}" fill="${background}"/>`,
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
      return `<image ${placed(shape)} preserveAspectRatio="none" image-rendering="optimizeSpeed" xlink:href="data:image/png;base64,${toBase64(encodeRaster(shape))}"/>`;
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

export interface EmbeddedRaster {
  box: Box;
  file: Uint8Array;
}

/** Takes a document from {@link paintSvg} apart: its background, its rasters, and a document of all the rest. */
export function splitLayers(svg: string): { background: string; rasters: EmbeddedRaster[]; ink: string } {
  const rasters: EmbeddedRaster[] = [];
  let background = '#ffffff';
  const ink = svg
    .replace(/^<rect id="background" .* fill="(.*)"\/>$/m, (_, fill) => {
      background = fill;
      return '';
    })
    .replace(
      /^<image x="(.*?)" y="(.*?)" width="(.*?)" height="(.*?)" .*?base64,(.*)"\/>$/gm,
      (_, ...parts) => {
        const [x, y, width, height] = parts.slice(0, 4).map(Number);
        rasters.push({ box: { x, y, width, height }, file: fromBase64(parts[4]) });
        return '';
      },
    );
  return { background, rasters, ink };
}

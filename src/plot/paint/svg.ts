import { toBase64 } from '../../io/base64';
import type { Box, Label, Shape } from '../draw/scene';
import { baselineShift, fontFamily } from '../draw/text';
import { escapeMarkup } from '../format';
import { lengthIn } from '../page';
import type { Picture } from '../picture';
import { encodeRaster } from './png-format';

const short = (value: number): number => Number(value.toFixed(2));

const placed = ({ x, y, width, height }: Box): string =>
  `x="${short(x)}" y="${short(y)}" width="${short(width)}" height="${short(height)}"`;

/** A scene as an SVG document. Text stays editable text. */
export function paintSvg({ scene, page, description }: Picture): string {
  const { background, shapes } = scene;
  const [width, height] = [short(scene.width), short(scene.height)];
  const stated = (length: number) =>
    `${short(lengthIn(page.unit, length, page))}${page.unit === 'px' ? '' : page.unit}`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${stated(scene.width)}" height="${stated(scene.height)}" viewBox="0 0 ${width} ${height}" font-family="${fontFamily}" role="img">`,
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
    case 'area':
      return shape.path ? `<path d="${shape.path}" fill="${shape.fill}"/>` : [];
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

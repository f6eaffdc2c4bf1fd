import { jsPDF } from 'jspdf';
import { fonts } from '../generated/fonts';
import type { Area, Label, Line, Shape } from '../plot/draw/scene';
import { baselineShift } from '../plot/draw/text';
import { lengthIn } from '../plot/page';
import { channelsOf } from '../plot/paint/palette';
import { encodeRaster } from '../plot/paint/png-format';
import type { Picture } from '../plot/picture';

const FAMILY = 'DejaVuSansCondensed';
const lacking = new RegExp(`[^${fonts.characters}]`, 'gu');

export function paintPdf({ scene, page, description }: Picture): Uint8Array {
  const points = lengthIn('pt', 1, page);
  const pdf = new jsPDF({
    unit: 'pt',
    format: [scene.width * points, scene.height * points],
    orientation: scene.width > scene.height ? 'landscape' : 'portrait',
    compress: true,
    putOnlyUsedFonts: true,
    floatPrecision: 4,
  });
  pdf.setProperties({ title: description.replace(/[^ -~]+/g, ' '), creator: 'rcbc' });
  for (const style of ['normal', 'bold'] as const) {
    pdf.addFileToVFS(style, fonts[style]);
    pdf.addFont(style, FAMILY + (style === 'bold' ? '-Bold' : ''), 'normal');
  }
  for (const shape of scene.shapes) paint(pdf, shape, points);
  return new Uint8Array(pdf.output('arraybuffer'));
}

const channels = (color: string) => channelsOf(color) as [number, number, number];

function paint(pdf: jsPDF, shape: Shape, points: number): void {
  if (shape.kind === 'label') paintLabel(pdf, shape, points);
  else if ('path' in shape) paintPath(pdf, shape, points);
  else {
    const [x, y, width, height] = [shape.x, shape.y, shape.width, shape.height].map(
      (length) => length * points,
    );
    if (shape.kind === 'raster')
      pdf.addImage(encodeRaster(shape), 'PNG', x, y, width, height, `${x} ${y}`, 'FAST');
    else pdf.setFillColor(...channels(shape.fill)).rect(x, y, width, height, 'F');
  }
}

function paintPath(pdf: jsPDF, shape: Line | Area, points: number): void {
  if (!shape.path) return;
  if (shape.kind === 'area') pdf.setFillColor(...channels(shape.fill));
  else pdf.setDrawColor(...channels(shape.stroke)).setLineWidth(shape.width * points);
  for (const [, command, x, y] of shape.path.matchAll(/([MLZ])([^MLZ ]*) ?([^MLZ]*)/g)) {
    if (command === 'Z') pdf.close();
    else pdf[command === 'M' ? 'moveTo' : 'lineTo'](Number(x) * points, Number(y) * points);
  }
  pdf[shape.kind === 'area' ? 'fill' : 'stroke']();
}

function paintLabel(
  pdf: jsPDF,
  { text, x, y, size, fill, anchor = 'start', bold, upright }: Label,
  points: number,
): void {
  const printable = text.normalize('NFC').replace(/\s/g, ' ').replace(lacking, '□');
  pdf
    .setFont(FAMILY + (bold ? '-Bold' : ''))
    .setFontSize(size * points)
    .setTextColor(...channels(fill));
  const along = -{ start: 0, middle: 0.5, end: 1 }[anchor] * pdf.getTextWidth(printable);
  const across = baselineShift * size * points;
  if (upright) pdf.text(printable, x * points + across, y * points - along, { angle: 90 });
  else pdf.text(printable, x * points + along, y * points + across);
}

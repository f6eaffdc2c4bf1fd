// Node only. Node has no canvas, so resvg draws the text and the lines. It is slow to fill large areas, though,
// and would take longer than most fits: the background and the rasters, which lie under all else, are copied here.
import { deflateSync, inflateSync } from 'node:zlib';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import { fontsFor, readPackaged } from './fonts';
import { printDensity } from './heatmap';
import { channelsOf } from './paint/palette';
import { pngFile, rasterParts } from './paint/png-format';
import { type EmbeddedRaster, splitLayers } from './paint/svg';

let started: Promise<void> | undefined;

/** An SVG from `heatmapSvg` as a PNG file at twice its size. It needs no font on the machine. */
export async function svgToPng(svg: string): Promise<Uint8Array> {
  const { background, rasters, ink } = splitLayers(svg);
  const { width, height, pixels } = await renderInk(ink);
  const stride = 1 + 3 * width;
  const blank = Buffer.alloc(stride).fill(Uint8Array.from(channelsOf(background)), 1);
  const lines = Buffer.alloc(height * stride, blank);
  for (const raster of rasters) copyRaster(raster, lines, stride);
  for (let y = 0; y < height; y++)
    blendLine(pixels.subarray(4 * y * width, 4 * (y + 1) * width), lines, y * stride + 1);
  return pngFile(width, height, deflateSync(lines, { level: 3 }));
}

async function renderInk(svg: string) {
  started ??= initWasm(readPackaged('@resvg/resvg-wasm/index_bg.wasm'));
  const [fontBuffers] = await Promise.all([fontsFor(svg), started]);
  const renderer = new Resvg(svg, { fitTo: { mode: 'zoom', value: printDensity }, font: { fontBuffers } });
  const image = renderer.render();
  const { width, height, pixels } = image;
  image.free();
  renderer.free();
  return { width, height, pixels };
}

function copyRaster({ box, file }: EmbeddedRaster, target: Uint8Array, stride: number): void {
  const { columns, rows, palette, compressed } = rasterParts(file);
  const lines = inflateSync(compressed);
  const [left, top, width, height] = [box.x, box.y, box.width, box.height].map((value) =>
    Math.round(value * printDensity),
  );
  for (let y = 0; y < height; y++) {
    const source = Math.floor(((y + 0.5) * rows) / height) * (columns + 1) + 1;
    for (let x = 0, at = (top + y) * stride + 1 + 3 * left; x < width; x++, at += 3) {
      const color = 3 * lines[source + Math.floor(((x + 0.5) * columns) / width)];
      target[at] = palette[color];
      target[at + 1] = palette[color + 1];
      target[at + 2] = palette[color + 2];
    }
  }
}

/** Lays RGBA pixels, which resvg has already multiplied by their alpha, over RGB ones. */
function blendLine(ink: Uint8Array, target: Uint8Array, start: number): void {
  for (let from = 0, at = start; from < ink.length; from += 4, at += 3) {
    if (ink[from + 3] === 0) continue;
    const through = 1 - ink[from + 3] / 255;
    for (let channel = 0; channel < 3; channel++) {
      target[at + channel] = Math.round(ink[from + channel] + through * target[at + channel]);
    }
  }
}

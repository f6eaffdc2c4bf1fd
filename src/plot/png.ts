// Node only. Node has no canvas, so resvg draws the text and the lines. It is slow to fill large areas, though,
// and would take longer than most fits: the background and the rasters, which lie under all else, are copied here.
import { setFlagsFromString } from 'node:v8';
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
  blend(pixels, width, lines);
  return pngFile(width, height, deflateSync(lines, { level: 3 }));
}

function startResvg(): Promise<void> {
  // V8 would spend longer optimising resvg than resvg spends drawing one figure. The fit is over by now, so its
  // own WebAssembly is not held back.
  setFlagsFromString('--wasm-tiering-budget=2000000000');
  return initWasm(readPackaged('@resvg/resvg-wasm/index_bg.wasm'));
}

async function renderInk(svg: string) {
  started ??= startResvg();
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
  const sourceOf = (pixel: number, pixels: number, sources: number) =>
    Math.floor(((pixel + 0.5) * sources) / pixels);
  const sourceColumns = Int32Array.from({ length: width }, (_, x) => sourceOf(x, width, columns));
  const line = new Uint8Array(3 * width);
  let before: Uint8Array | undefined;
  for (let y = 0; y < height; y++) {
    const start = sourceOf(y, height, rows) * (columns + 1) + 1;
    const source = lines.subarray(start, start + columns);
    if (!before || !source.equals(before)) {
      for (let at = 0; at < line.length; at++)
        line[at] = palette[3 * source[sourceColumns[(at / 3) | 0]] + (at % 3)];
    }
    before = source;
    target.set(line, (top + y) * stride + 1 + 3 * left);
  }
}

/** Lays RGBA pixels, which resvg has already multiplied by their alpha, over RGB lines. */
function blend(ink: Uint8Array, width: number, lines: Uint8Array): void {
  const whole = new Uint32Array(ink.buffer, ink.byteOffset, ink.length / 4);
  for (let pixel = 0; pixel < whole.length; pixel++) {
    if (whole[pixel] === 0) continue;
    const through = 1 - ink[4 * pixel + 3] / 255;
    // Each line so far has begun with a filter byte.
    const at = 3 * pixel + Math.floor(pixel / width) + 1;
    for (let channel = 0; channel < 3; channel++) {
      lines[at + channel] = Math.round(ink[4 * pixel + channel] + through * lines[at + channel]);
    }
  }
}

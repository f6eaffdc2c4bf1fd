// Node only. Node has no canvas, so resvg draws the text and the lines. It is slow to fill large areas, though,
// and would take longer than most fits: the background and the rasters, which lie under all else, are copied here.
import { setFlagsFromString } from 'node:v8';
import { deflateSync } from 'node:zlib';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import type { Raster } from './draw/scene';
import { fontsFor, readPackaged } from './fonts';
import { densityOf } from './page';
import { channelsOf } from './paint/palette';
import { pngFile, withResolution } from './paint/png-format';
import { paintSvg } from './paint/svg';
import type { Picture } from './picture';

let started: Promise<void> | undefined;

/** A picture as a PNG file. It needs no font on the machine. */
export async function paintPng(picture: Picture): Promise<Uint8Array> {
  const { scene, page } = picture;
  const density = densityOf(page);
  const [width, height] = [scene.width, scene.height].map((length) => Math.round(length * density));
  const ink = paintSvg({
    ...picture,
    scene: {
      width: width / density,
      height: height / density,
      background: 'none',
      shapes: scene.shapes.filter(({ kind }) => kind !== 'raster'),
    },
    page: { ...page, unit: 'px', zoom: density },
  });
  const stride = 1 + 3 * width;
  const blank = Buffer.alloc(stride).fill(Uint8Array.from(channelsOf(scene.background)), 1);
  const lines = Buffer.alloc(height * stride, blank);
  for (const shape of scene.shapes) if (shape.kind === 'raster') copyRaster(shape, density, lines, stride);
  blend(await renderInk(ink), width, lines);
  return withResolution(pngFile(width, height, deflateSync(lines, { level: 3 })), page.dpi);
}

function startResvg(): Promise<void> {
  // V8 would spend longer optimising resvg than resvg spends drawing one figure. The fit is over by now, so its
  // own WebAssembly is not held back.
  setFlagsFromString('--wasm-tiering-budget=2000000000');
  return initWasm(readPackaged('@resvg/resvg-wasm/index_bg.wasm'));
}

async function renderInk(svg: string): Promise<Uint8Array> {
  started ??= startResvg();
  const [fontBuffers] = await Promise.all([fontsFor(svg), started]);
  const renderer = new Resvg(svg, { font: { fontBuffers } });
  const image = renderer.render();
  const { pixels } = image;
  image.free();
  renderer.free();
  return pixels;
}

function copyRaster(raster: Raster, density: number, target: Uint8Array, stride: number): void {
  const { columns, pixels } = raster;
  const palette = Uint8Array.from(raster.palette.flatMap(channelsOf));
  const [left, top, right, bottom] = [
    raster.x,
    raster.y,
    raster.x + raster.width,
    raster.y + raster.height,
  ].map((value) => Math.round(value * density));
  const sourceOf = (pixel: number, count: number, sources: number) =>
    Math.floor(((pixel + 0.5) * sources) / count);
  const width = Math.min(right, (stride - 1) / 3) - left;
  const sourceColumns = Int32Array.from({ length: width }, (_, x) => sourceOf(x, right - left, columns));
  const line = new Uint8Array(3 * sourceColumns.length);
  let before: Buffer | undefined;
  for (let y = top; y < bottom; y++) {
    const source = Buffer.from(
      pixels.buffer,
      sourceOf(y - top, bottom - top, pixels.length / columns) * columns,
      columns,
    );
    if (!before || !source.equals(before)) {
      for (let at = 0; at < line.length; at++)
        line[at] = palette[3 * source[sourceColumns[(at / 3) | 0]] + (at % 3)];
    }
    before = source;
    target.set(line, y * stride + 1 + 3 * left);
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

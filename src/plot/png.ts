// Node only: Node has no canvas, so the command turns the SVG into pixels with resvg and a font of its own.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import { printDensity } from './heatmap';

const readPackaged = (path: string) => readFile(createRequire(import.meta.url).resolve(path));

let bundledFonts: Promise<Uint8Array[]> | undefined;

async function start(): Promise<Uint8Array[]> {
  const fonts = ['', '-Bold'].map((weight) =>
    readPackaged(`dejavu-fonts-ttf/ttf/DejaVuSansCondensed${weight}.ttf`),
  );
  await initWasm(readPackaged('@resvg/resvg-wasm/index_bg.wasm'));
  return Promise.all(fonts);
}

/** An SVG document as a PNG file at twice its size. It needs no font on the machine. */
export async function svgToPng(svg: string): Promise<Uint8Array> {
  bundledFonts ??= start();
  const renderer = new Resvg(svg, {
    fitTo: { mode: 'zoom', value: printDensity },
    font: { fontBuffers: await bundledFonts },
  });
  const image = renderer.render();
  try {
    return image.asPng();
  } finally {
    image.free();
    renderer.free();
  }
}

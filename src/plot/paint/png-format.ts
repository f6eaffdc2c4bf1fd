import { gzipSync, strToU8, zlibSync } from 'fflate';
import type { Raster } from '../draw/scene';
import { channelsOf } from './palette';

const signature = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const bitDepth = 8;
const colorTypes = { rgb: 2, indexed: 3 };

const uint32 = (value: number): number[] => [
  value >>> 24,
  (value >>> 16) & 255,
  (value >>> 8) & 255,
  value & 255,
];

/** A PNG file from its compressed lines. Each line starts with a byte for its filter, where 0 is none. */
export function pngFile(width: number, height: number, lines: Uint8Array, palette?: number[]): Uint8Array {
  const colorType = palette ? colorTypes.indexed : colorTypes.rgb;
  return concatenate(
    signature,
    chunk('IHDR', [...uint32(width), ...uint32(height), bitDepth, colorType, 0, 0, 0]),
    palette ? chunk('PLTE', palette) : [],
    chunk('IDAT', lines),
    chunk('IEND', []),
  );
}

/** Says how large a PNG file is meant to be printed. */
export function withResolution(file: Uint8Array, dpi: number): Uint8Array<ArrayBuffer> {
  const afterHeader = signature.length + 25;
  const perMeter = uint32(Math.round(dpi / 0.0254));
  const resolution = chunk('pHYs', [...perMeter, ...perMeter, 1]);
  return concatenate(file.subarray(0, afterHeader), resolution, file.subarray(afterHeader));
}

/** A raster as a PNG file with a palette: one byte a pixel, and no canvas needed. */
export function encodeRaster({ pixels, columns, palette }: Raster): Uint8Array {
  const rows = pixels.length / columns;
  const lines = new Uint8Array(rows * (columns + 1));
  for (let y = 0; y < rows; y++)
    lines.set(pixels.subarray(y * columns, (y + 1) * columns), y * (columns + 1) + 1);
  return pngFile(columns, rows, zlibSync(lines, { level: 3 }), palette.flatMap(channelsOf));
}

function chunk(type: string, content: ArrayLike<number>): Uint8Array {
  const body = concatenate(strToU8(type), content);
  // fflate keeps its CRC-32 private, but a gzip file ends with that same checksum and then the length.
  const checksum = gzipSync(body, { level: 0 }).slice(-8, -4).reverse();
  return concatenate(uint32(content.length), body, checksum);
}

function concatenate(...parts: ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

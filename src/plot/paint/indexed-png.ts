import { gzipSync, strToU8, zlibSync } from 'fflate';
import type { Raster } from '../draw/scene';
import { channelsOf } from './palette';

const signature = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const uint32 = (value: number): number[] => [
  value >>> 24,
  (value >>> 16) & 255,
  (value >>> 8) & 255,
  value & 255,
];

/** A raster as a PNG file with a palette: one byte a pixel, and no canvas needed. */
export function indexedPng({ pixels, columns, palette }: Raster): Uint8Array {
  const rows = pixels.length / columns;
  // Each line starts with its filter, and 0 is none.
  const lines = new Uint8Array(rows * (columns + 1));
  for (let y = 0; y < rows; y++)
    lines.set(pixels.subarray(y * columns, (y + 1) * columns), y * (columns + 1) + 1);
  const [bitDepth, indexedColor] = [8, 3];
  return concatenate(
    signature,
    chunk('IHDR', [...uint32(columns), ...uint32(rows), bitDepth, indexedColor, 0, 0, 0]),
    chunk('PLTE', palette.flatMap(channelsOf)),
    chunk('IDAT', zlibSync(lines, { level: 3 })),
    chunk('IEND', []),
  );
}

function chunk(type: string, content: ArrayLike<number>): Uint8Array {
  const body = concatenate(strToU8(type), content);
  // fflate keeps its CRC-32 private, but a gzip file ends with that same checksum and then the length.
  const checksum = gzipSync(body, { level: 0 }).slice(-8, -4).reverse();
  return concatenate(uint32(content.length), body, checksum);
}

function concatenate(...parts: ArrayLike<number>[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

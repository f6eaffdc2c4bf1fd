import { deflateSync, inflateSync } from 'fflate';

const ALPHABET = new TextEncoder().encode('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/');
const PADDING = '='.charCodeAt(0);

/** By hand, since the way through `btoa` makes a string of every byte first and is ten times slower. */
export function toBase64(bytes: Uint8Array): string {
  const codes = new Uint8Array(4 * Math.ceil(bytes.length / 3));
  for (let at = 0, to = 0; at < bytes.length; at += 3) {
    const bits = (bytes[at] << 16) | ((bytes[at + 1] ?? 0) << 8) | (bytes[at + 2] ?? 0);
    for (let shift = 18; shift >= 0; shift -= 6) codes[to++] = ALPHABET[(bits >> shift) & 63];
  }
  return new TextDecoder().decode(codes.fill(PADDING, Math.ceil((4 * bytes.length) / 3)));
}

const VALUES = new Uint8Array(256);
for (const [value, code] of ALPHABET.entries()) VALUES[code] = value;

function fromBase64(text: string): Uint8Array {
  const codes = new TextEncoder().encode(text);
  const bytes = new Uint8Array(3 * Math.ceil(codes.length / 4));
  for (let at = 0, to = 0; at < codes.length; at += 4) {
    const bits =
      (VALUES[codes[at]] << 18) |
      (VALUES[codes[at + 1]] << 12) |
      (VALUES[codes[at + 2]] << 6) |
      VALUES[codes[at + 3]];
    for (let shift = 16; shift >= 0; shift -= 8) bytes[to++] = bits >> shift;
  }
  return bytes.subarray(0, bytes.length - +text.endsWith('=') - +text.endsWith('=='));
}

export function packBytes({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  // Noisy measurements are slow to compress and barely shrink, so a sample decides whether to try.
  const sample = bytes.subarray(0, 1 << 16);
  const isWorthIt = deflateSync(sample, { level: 1 }).length < 0.7 * sample.length;
  return toBase64(deflateSync(bytes, { level: isWorthIt ? 1 : 0 }));
}

/** With `length`, it unpacks no further than that. */
export const unpackBytes = (text: string, length?: number): Uint8Array =>
  inflateSync(fromBase64(text), length === undefined ? {} : { out: new Uint8Array(length) }).slice();

import { sum } from 'd3-array';
import { isObject, quote, RcbcError } from '../../core/shared';
import { checkLimit, limits } from '../limits';
import { gunzip } from './gzip';
import { peek } from './peek';

/** A file's content. A string is the text itself, not a path. A Node read stream is an async iterable. */
export type Source = Blob | Uint8Array | ArrayBuffer | string | AsyncIterable<Uint8Array>;

/** Unpacked content, with its first bytes at hand to tell the format by. */
export interface Bytes {
  start: Uint8Array;
  chunks: AsyncIterable<Uint8Array>;
  gzipped: boolean;
}

const startLength = 1024;
export const chunkLength = 2 ** 18;

/** Runs `use` on a source's bytes, and closes the source however that ends. */
export async function withBytes<Result>(
  source: Source,
  use: (bytes: Bytes) => Promise<Result>,
): Promise<Result> {
  const chunks = chunksOf(source);
  try {
    const stored = await lookAhead(chunks, false);
    if (!startsWith(stored, '\x1f\x8b')) return await use(stored);
    return await use(await lookAhead(gunzip(stored.chunks), true));
  } finally {
    await chunks.return();
  }
}

/** `signature` has one character for each byte. */
export const startsWith = ({ start }: Bytes, signature: string): boolean =>
  [...signature].every((character, at) => start[at] === character.charCodeAt(0));

/** All of a file that cannot be read as it streams by. */
export async function readWhole(bytes: Bytes, limit: number, what: string): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of bytes.chunks) {
    length += chunk.length;
    checkLimit(length, limit, `bytes in ${what}`);
    parts.push(chunk);
  }
  // A copy, since a library may write to it, and a Buffer's `slice` makes none.
  return parts.length === 1 ? new Uint8Array(parts[0]) : concatenate(parts);
}

export function concatenate(parts: Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const whole = new Uint8Array(totalLength(parts));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

const totalLength = (parts: Uint8Array[]): number => sum(parts, (part) => part.length);

async function lookAhead(stream: AsyncIterable<Uint8Array>, gzipped: boolean): Promise<Bytes> {
  const [head, chunks] = await peek(inSmallChunks(stream), (parts) => totalLength(parts) >= startLength);
  return { start: concatenate(head).subarray(0, startLength), chunks, gzipped };
}

async function* inSmallChunks(stream: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array, void> {
  let total = 0;
  for await (const chunk of stream) {
    total += chunk.length;
    checkLimit(total, limits.streamedBytes, 'bytes');
    for (let at = 0; at < chunk.length; at += chunkLength) yield chunk.subarray(at, at + chunkLength);
  }
}

async function* chunksOf(source: Source): AsyncGenerator<Uint8Array, void> {
  if (source instanceof Blob) {
    // Safari cannot iterate over a Blob's stream.
    const step = 16 * chunkLength;
    for (let at = 0; at < source.size; at += step)
      yield toBytes(await source.slice(at, at + step).arrayBuffer());
  } else if (isObject(source) && Symbol.asyncIterator in source) {
    for await (const chunk of source) yield toBytes(chunk);
  } else yield toBytes(source);
}

function toBytes(content: unknown): Uint8Array {
  if (typeof content === 'string') return new TextEncoder().encode(content);
  if (content instanceof ArrayBuffer) return new Uint8Array(content);
  if (ArrayBuffer.isView(content))
    return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  throw new RcbcError(
    'invalid-option',
    `A source must be a Blob, bytes, text or a stream of bytes, not ${quote(content)}.`,
  );
}

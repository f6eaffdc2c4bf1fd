import { isObject, quote, RcbcError } from '../../core/shared';
import { allocateBytes, checkLimit, invalidFile, limits } from '../limits';
import { concatenate, totalLength } from './buffers';
import { gunzip } from './gzip';
import { peek } from './peek';

/**
 * A file's content. A string is the text itself, not a path. A Node read stream is an async iterable. Give one its `size`
 * in bytes, and a file that is over a limit is refused before it is read.
 */
export type Source =
  Blob | Uint8Array | ArrayBuffer | string | (AsyncIterable<Uint8Array> & { size?: number | undefined });

/** Unpacked content, with its first bytes at hand to tell the format by. */
export interface Bytes {
  start: Uint8Array;
  /** More of them, for a signature that stands further in. */
  opening: Uint8Array;
  chunks: AsyncIterable<Uint8Array>;
  /** Where it is known beforehand. */
  size?: number | undefined;
  gzipped: boolean;
}

const startLength = 1024;
const openingLength = 2 ** 14 + 8;
export const chunkLength = 2 ** 18;

/** Runs `use` on a source's bytes, and closes the source however that ends. */
export async function withBytes<Result>(
  source: Source,
  use: (bytes: Bytes) => Promise<Result>,
): Promise<Result> {
  const chunks = chunksOf(source);
  try {
    const size: number | undefined = Object(source).size ?? Object(source).byteLength;
    checkLimit(size ?? 0, limits.streamedBytes, 'bytes');
    const stored = await lookAhead(chunks, false);
    if (!startsWith(stored, '\x1f\x8b')) return await use({ ...stored, size });
    return await use(await lookAhead(gunzip(stored.chunks), true));
  } finally {
    await chunks.return();
  }
}

/** `signature` has one character for each byte. */
export const startsWith = ({ start }: Bytes, signature: string): boolean =>
  [...signature].every((character, at) => start[at] === character.charCodeAt(0));

/** All of a file that cannot be read as it streams by. It is a copy, since a library may write to it. */
export async function readWhole({ chunks, size }: Bytes, limit: number, what: string): Promise<Uint8Array> {
  checkLimit(size ?? 0, limit, `bytes in ${what}`);
  const whole = size === undefined ? undefined : allocateBytes(size);
  const parts: Uint8Array[] = [new Uint8Array(0)];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    checkLimit(length, limit, `bytes in ${what}`);
    if (!whole) parts.push(chunk);
    else if (length <= whole.length) whole.set(chunk, length - chunk.length);
  }
  if (whole && length !== size)
    throw invalidFile(`The file had ${size} bytes, but ${length} came when it was read.`);
  return whole ?? concatenate(parts);
}

async function lookAhead(stream: AsyncIterable<Uint8Array>, gzipped: boolean): Promise<Bytes> {
  const [head, chunks] = await peek(inSmallChunks(stream), (parts) => totalLength(parts) >= openingLength);
  const opening = concatenate(head).subarray(0, openingLength);
  return { start: opening.subarray(0, startLength), opening, chunks, gzipped };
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

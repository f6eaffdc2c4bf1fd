import { invalidFile } from '../limits';
import { concatenate } from './buffers';
import { type Bytes, chunkLength, startsWith } from './bytes';

/** Text in pieces. A byte-order mark wins over `encoding`, and with neither it is UTF-8 where it can be. */
export function decodeText(
  bytes: Bytes,
  encoding: string | undefined,
  warnings: string[],
): AsyncIterable<string> {
  const known = markedEncoding(bytes) ?? encoding ?? unmarkedUtf16(bytes.start);
  if (known) return decodeAs(known, bytes.chunks);
  const controls = bytes.start.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length;
  if (controls > 1 + bytes.start.length / 32)
    throw invalidFile('This is not text, nor a binary format that rcbc reads (xlsx, npy, gzip, zip).');
  return decodeMostlyUtf8(bytes.chunks, warnings);
}

function markedEncoding(bytes: Bytes): string | undefined {
  if (startsWith(bytes, '\xff\xfe\0\0') || startsWith(bytes, '\0\0\xfe\xff'))
    throw invalidFile('The text is UTF-32. Save it as UTF-8.');
  if (startsWith(bytes, '\xef\xbb\xbf')) return 'utf-8';
  if (startsWith(bytes, '\xff\xfe')) return 'utf-16le';
  return startsWith(bytes, '\xfe\xff') ? 'utf-16be' : undefined;
}

/** Digits and separators in UTF-16 have a zero in every other byte. */
function unmarkedUtf16(start: Uint8Array): string | undefined {
  const zeros = (parity: number) => start.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.abs(even - odd) <= start.length / 4) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

async function* decodeAs(encoding: string, chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const decode = (chunk?: Uint8Array) => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch (cause) {
      throw invalidFile(`The text is not valid ${encoding}.`, cause);
    }
  };
  for await (const chunk of chunks) yield decode(chunk);
  yield decode();
}

const notUtf8 =
  'Some text is not UTF-8 and was read as Windows-1252. If names look wrong, give --encoding (gbk, shift_jis, …).';

async function* decodeMostlyUtf8(
  chunks: AsyncIterable<Uint8Array>,
  warnings: string[],
): AsyncGenerator<string> {
  const strict = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  const decode = (bytes: Uint8Array) => {
    try {
      return strict.decode(bytes);
    } catch {
      if (!warnings.includes(notUtf8)) warnings.push(notUtf8);
      return decodeMixed(bytes);
    }
  };
  let held: Uint8Array = new Uint8Array(0);
  for await (const chunk of chunks) {
    const bytes = held.length > 0 ? concatenate([held, chunk]) : chunk;
    // Cutting after an ASCII byte never splits a character.
    const end = held.length > chunkLength ? bytes.length : bytes.findLastIndex((byte) => byte < 128) + 1;
    held = bytes.slice(end);
    yield decode(bytes.subarray(0, end));
  }
  yield decode(held);
}

/** Each run of non-ASCII bytes is UTF-8 if it is valid as that, and otherwise Windows-1252. */
function decodeMixed(bytes: Uint8Array): string {
  const utf8 = new TextDecoder();
  // Without `stream`, some releases of Node decode this as Latin-1 and lose € and curly quotes.
  const western = new TextDecoder('windows-1252').decode(bytes, { stream: true });
  return western.replace(/\P{ASCII}+/gu, (run, at: number) => {
    const text = utf8.decode(bytes.subarray(at, at + run.length));
    return text.includes('\uFFFD') ? run : text;
  });
}

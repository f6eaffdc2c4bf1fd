import { Gunzip } from 'fflate';
import { checkExpansion, invalidFile } from '../limits';

// Deflate expands about 1000-fold at most, so one step cannot take much memory.
const stepLength = 2 ** 15;

/** Unpacks gzip, several members (as bgzip writes) included. */
export async function* gunzip(packed: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array, void> {
  const ready: Uint8Array[] = [];
  let [packedBytes, unpackedBytes, checksum] = [0, 0, 0];
  let trailer: number[] = [];
  const inflater = new Gunzip((chunk) => {
    ready.push(chunk);
    unpackedBytes += chunk.length;
    checksum = crc32(chunk, checksum);
  });
  inflater.onmember = () => {
    checksum = 0;
  };
  const push = (bytes: Uint8Array, isLast: boolean) => {
    try {
      inflater.push(bytes, isLast);
    } catch (cause) {
      throw damaged(cause);
    }
    packedBytes += bytes.length;
    checkExpansion(packedBytes, unpackedBytes);
    return ready.splice(0);
  };

  for await (const chunk of packed) {
    trailer = [...trailer, ...chunk.subarray(-8)].slice(-8);
    for (let at = 0; at < chunk.length; at += stepLength)
      yield* push(chunk.subarray(at, at + stepLength), false);
  }
  const last = push(new Uint8Array(0), true);
  // fflate skips the checksum, and a damaged stream can unpack to plausible digits.
  if (trailer.length < 8 || new DataView(Uint8Array.from(trailer).buffer).getInt32(0, true) !== checksum)
    throw damaged();
  yield* last;
}

const damaged = (cause?: unknown) => invalidFile('The gzip data is damaged or cut short.', cause);

const crcTable = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

function crc32(bytes: Uint8Array, previous: number): number {
  let crc = ~previous;
  for (let at = 0; at < bytes.length; at++) crc = crcTable[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc;
}

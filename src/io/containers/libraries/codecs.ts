// Each fills `into` exactly, or throws. The libraries check neither lengths nor checksums, and lz4js misreads a frame
// whose blocks have checksums, so the frames are walked here.
import { Decompress } from 'fzstd';
import { xxhash64 } from 'hyparquet/src/xxhash.js';
import { decompressBlock } from 'lz4js';
import { hash as xxhash32 } from 'lz4js/xxh32.js';
import { viewOf } from '../../stream/buffers';

const LZ4 = {
  signature: 0x184d2204,
  contentChecksum: 4,
  contentSize: 8,
  blockChecksums: 16,
  storedBlock: 2 ** 31,
};
const ZSTD = { signature: 0xfd2fb528, checksum: 4, singleSegment: 32, repeatedByte: 1 };

function checkLength(length: number, into: Uint8Array): Uint8Array {
  if (length !== into.length)
    throw new RangeError(`${length} bytes unpacked, and ${into.length} are declared`);
  return into;
}

function checkSum(found: number, declared: number): void {
  if (found !== declared) throw new RangeError('the data does not match its checksum');
}

export const unlz4Block = (packed: Uint8Array, into: Uint8Array): Uint8Array =>
  checkLength(decompressBlock(packed, into, 0, packed.length, 0), into);

export function unlz4Frames(packed: Uint8Array, into: Uint8Array): Uint8Array {
  const view = viewOf(packed);
  let [at, filled] = [0, 0];
  const nextWord = () => {
    at += 4;
    return view.getUint32(at - 4, true);
  };
  while (filled < into.length) {
    if (nextWord() !== LZ4.signature) throw new RangeError('no LZ4 frame');
    const [flags, first] = [packed[at], filled];
    at += flags & LZ4.contentSize ? 11 : 3;
    for (let word = nextWord(); word !== 0; word = nextWord()) {
      const block = packed.subarray(at, at + (word % LZ4.storedBlock));
      at += block.length;
      if (flags & LZ4.blockChecksums) checkSum(xxhash32(0, block, 0, block.length), nextWord());
      if (word < LZ4.storedBlock) filled = decompressBlock(block, into, 0, block.length, filled);
      else {
        into.set(block, filled);
        filled += block.length;
      }
      if (filled > into.length) checkLength(filled, into);
    }
    if (flags & LZ4.contentChecksum) checkSum(xxhash32(0, into, first, filled - first), nextWord());
  }
  return into;
}

/** Where the blocks of the frame at `start` end. */
function zstdFrameEnd(view: DataView, start: number): number {
  if (view.getUint32(start, true) !== ZSTD.signature) throw new RangeError('no Zstandard frame');
  const flags = view.getUint8(start + 4);
  const isSingle = Boolean(flags & ZSTD.singleSegment);
  // Then come the window's size, a dictionary's id and the content's size.
  let at = start + 5 + +!isSingle + [0, 1, 2, 4][flags & 3] + [+isSingle, 2, 4, 8][flags >> 6];
  for (let isLast = false; !isLast; ) {
    const header = view.getUint16(at, true) | (view.getUint8(at + 2) << 16);
    isLast = Boolean(header & 1);
    at += 3 + (((header >> 1) & 3) === ZSTD.repeatedByte ? 1 : header >> 3);
  }
  return at;
}

export function unzstd(packed: Uint8Array, into: Uint8Array): Uint8Array {
  const view = viewOf(packed);
  let filled = 0;
  for (let at = 0; filled < into.length; ) {
    const [end, first] = [zstdFrameEnd(view, at), filled];
    const next = packed[at + 4] & ZSTD.checksum ? end + 4 : end;
    new Decompress((block) => {
      if (filled + block.length > into.length) checkLength(filled + block.length, into);
      into.set(block, filled);
      filled += block.length;
    }).push(packed.subarray(at, next), true);
    if (next > end)
      checkSum(Number(xxhash64(into.subarray(first, filled)) & 0xffffffffn), view.getUint32(end, true));
    at = next;
  }
  return into;
}

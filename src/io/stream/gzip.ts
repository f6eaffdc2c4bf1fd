import { Gunzip } from 'fflate';
import { checkExpansion, invalidFile } from '../limits';
import { concatenate, viewOf } from './buffers';
import { crc32 } from './checksums';

// Deflate expands about 1000-fold at most, so one step cannot take much memory.
const stepLength = 2 ** 15;
/** A member ends in its checksum and its length. */
const trailerLength = 8;
/** That end is known only after the next member's header, which may be this long. */
const longestHeader = 2 ** 17;

const damaged = (cause?: unknown) => invalidFile('The gzip data is damaged or cut short.', cause);

/** Unpacks gzip, several members (as bgzip writes) included, and holds each to its checksum. */
export class GzipReader {
  private readonly ready: Uint8Array[] = [];
  private recent: Uint8Array = new Uint8Array(0);
  private packedBytes = 0;
  private unpackedBytes = 0;
  private checksum = 0;
  private readonly inflater = new Gunzip((chunk) => {
    this.ready.push(chunk);
    this.unpackedBytes += chunk.length;
    this.checksum = crc32(chunk, this.checksum);
  });

  constructor() {
    this.inflater.onmember = (offset) => this.endMember(offset);
  }

  *add(chunk: Uint8Array): Generator<Uint8Array, void> {
    for (let at = 0; at < chunk.length; at += stepLength)
      yield* this.push(chunk.subarray(at, at + stepLength));
  }

  finish(): Uint8Array[] {
    const last = this.push(new Uint8Array(0), true);
    this.endMember(this.packedBytes);
    return last;
  }

  private push(bytes: Uint8Array, isLast = false): Uint8Array[] {
    this.recent = concatenate([this.recent.subarray(-longestHeader), bytes]);
    this.packedBytes += bytes.length;
    try {
      this.inflater.push(bytes, isLast);
    } catch (cause) {
      throw damaged(cause);
    }
    checkExpansion(this.packedBytes, this.unpackedBytes);
    return this.ready.splice(0);
  }

  private endMember(end: number): void {
    const trailer = this.recent.length - (this.packedBytes - end) - trailerLength;
    if (trailer < 0 || viewOf(this.recent).getInt32(trailer, true) !== this.checksum) throw damaged();
    this.checksum = 0;
  }
}

export async function* gunzip(packed: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array, void> {
  const reader = new GzipReader();
  for await (const chunk of packed) yield* reader.add(chunk);
  yield* reader.finish();
}

// The directory is read here, since fflate gives neither a member's checksum nor its start alone.
import { inflateSync } from 'fflate';
import { quote, RcbcError } from '../../core/shared';
import { allocateBytes, checkExpansion, checkLimit, invalidFile, limits } from '../limits';
import { viewOf } from './buffers';
import { type Bytes, readWhole } from './bytes';
import { crc32 } from './checksums';
import { inflatedStart } from './deflate';

export interface Archive {
  names: string[];
  /** One member, unpacked. */
  extract(name: string): Uint8Array | undefined;
  /** Its first bytes, which take no memory to speak of. */
  startOf(name: string): Uint8Array;
}

interface Member {
  /** Undefined under a password. */
  method: number | undefined;
  checksum: number;
  size: number;
  packed: Uint8Array;
}

const [STORED, DEFLATED] = [0, 8];
const SIGNATURES = { member: 0x02014b50, end: 0x06054b50, wideEnd: 0x07064b50 };
/** A size or a place with this value stands in a field of 64 bits instead. */
const TOO_WIDE = 0xffffffff;

function readDirectory(file: Uint8Array): Map<string, Member> {
  const view = viewOf(file);
  const short = (at: number) => view.getUint16(at, true);
  const word = (at: number) => view.getUint32(at, true);
  const wide = (at: number) => Number(view.getBigUint64(at, true));
  let end = file.length - 22;
  while (word(end) !== SIGNATURES.end) end--;
  let at = end >= 20 && word(end - 20) === SIGNATURES.wideEnd ? wide(wide(end - 12) + 48) : word(end + 16);

  const members = new Map<string, Member>();
  do {
    if (word(at) !== SIGNATURES.member) throw new RangeError('no directory');
    const extras = at + 46 + short(at + 28);
    const comment = extras + short(at + 30);
    let field = extras;
    while (field < comment && short(field) !== 1) field += 4 + short(field + 2);
    let widened = 0;
    const [size, packedSize, header] = [24, 20, 42].map((offset) =>
      word(at + offset) === TOO_WIDE ? wide(field + 4 + 8 * widened++) : word(at + offset),
    );
    const start = header + 30 + short(header + 26) + short(header + 28);
    members.set(new TextDecoder().decode(file.subarray(at + 46, extras)), {
      method: short(at + 8) & 1 ? undefined : short(at + 10),
      checksum: word(at + 16) | 0,
      size,
      packed: file.subarray(start, start + packedSize),
    });
    at = comment + short(at + 32);
  } while (word(at) === SIGNATURES.member);
  return members;
}

function asDamage<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    throw cause instanceof RcbcError
      ? cause
      : invalidFile('The zip or xlsx file is damaged or cut short.', cause);
  }
}

/** A zip lists its members at its end, so it is held whole. */
export async function openZip(bytes: Bytes): Promise<Archive> {
  const file = await readWhole(bytes, limits.archiveBytes, 'a zip, xlsx or npz file');
  const members = asDamage(() => readDirectory(file));
  const readable = (name: string): Member => {
    const member = members.get(name) as Member;
    if (member.method === STORED || member.method === DEFLATED) return member;
    throw invalidFile(`${quote(name)} has a password, or is not packed with deflate. Unpack it first.`);
  };
  let unpacked = 0;
  return {
    names: [...members.keys()].filter((name) => !name.endsWith('/') && !name.startsWith('__MACOSX/')),
    startOf(name) {
      const { method, packed } = readable(name);
      return method === STORED ? packed : asDamage(() => inflatedStart(packed));
    },
    extract(name) {
      if (!members.has(name)) return undefined;
      const { method, checksum, size, packed } = readable(name);
      checkLimit(size, limits.archiveBytes, 'unpacked bytes in one member of a zip, xlsx or npz file');
      checkExpansion(packed.length, size);
      unpacked += size;
      checkExpansion(file.length, unpacked);
      checkLimit(unpacked, limits.containerBytes, 'unpacked bytes');
      const content =
        method === STORED ? packed : asDamage(() => inflateSync(packed, { out: allocateBytes(size) }));
      if (content.length === size && crc32(content) === checksum) return content;
      throw invalidFile(`The zip or xlsx file is damaged: ${quote(name)} does not match its checksum.`);
    },
  };
}

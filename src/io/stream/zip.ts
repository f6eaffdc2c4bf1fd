import { type UnzipFileInfo, unzipSync } from 'fflate';
import { checkExpansion, checkLimit, invalidFile, limits } from '../limits';
import { type Bytes, readWhole } from './bytes';

export interface Archive {
  names: string[];
  /** One member, unpacked. */
  extract(name: string): Uint8Array | undefined;
}

/** A zip lists its members at its end, so it is held whole. */
export async function openZip(bytes: Bytes): Promise<Archive> {
  const packed = await readWhole(bytes, limits.archiveBytes, 'a zip or xlsx file');
  const { length } = packed;
  let unpacked = 0;
  const unzip = (filter: (member: UnzipFileInfo) => boolean) => {
    try {
      return unzipSync(packed, { filter });
    } catch (cause) {
      throw invalidFile('The zip or xlsx file is damaged or cut short.', cause);
    }
  };

  const members = new Map<string, UnzipFileInfo>();
  let listed = 0;
  unzip((member) => {
    // A damaged directory can claim billions of members, and each real one takes 46 bytes or more.
    if (++listed > length / 46) throw new RangeError('More members than the file has room for');
    members.set(member.name, member);
    return false;
  });
  return {
    names: [...members.keys()].filter((name) => !name.endsWith('/') && !name.startsWith('__MACOSX/')),
    extract(name) {
      const member = members.get(name);
      if (!member) return undefined;
      checkLimit(
        member.originalSize,
        limits.archiveBytes,
        'unpacked bytes in one member of a zip or xlsx file',
      );
      checkExpansion(Math.min(member.size, length), member.originalSize);
      unpacked += member.originalSize;
      checkExpansion(length, unpacked);
      checkLimit(unpacked, limits.containerBytes, 'unpacked bytes');
      return unzip((other) => other.name === name && other.originalSize === member.originalSize)[name];
    },
  };
}

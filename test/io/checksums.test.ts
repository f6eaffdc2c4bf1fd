// Damage that still unpacks gives plausible numbers, so whatever has a checksum or a length is held to it.
import { deflateSync, gzipSync } from 'node:zlib';
import { range } from 'd3-array';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { unlz4Frames, unzstd } from '../../src/io/containers/libraries/codecs';
import * as sums from '../../src/io/stream/checksums';
import { expectRefusal, fixture, inPieces, read } from './reading';

test("the checksums are zlib's", () => {
  const bytes = fc.oneof(
    fc.uint8Array({ maxLength: 9000, size: 'max' }),
    fc.constant(new Uint8Array(70_000).fill(255)),
  );
  const agrees = (plain) => {
    const [zlib, gzip] = [deflateSync(plain), gzipSync(plain)];
    expect([sums.adler32(plain), sums.crc32(plain)]).toEqual([
      zlib.readInt32BE(zlib.length - 4),
      gzip.readInt32LE(gzip.length - 8),
    ]);
  };
  fc.assert(fc.property(bytes, agrees), { seed: 21, numRuns: 20 });
});

const altered = (bytes, text, other) => {
  const copy = Buffer.from(bytes);
  copy.write(other, copy.indexOf(text));
  return copy;
};

test('every member of a gzip is checked, in pieces of any size', async () => {
  // bgzip ends in an empty member.
  const members = Buffer.concat(
    ['id,a,b\nx,1,2\n', 'y,3,4\n', ''].map((text) => gzipSync(text, { level: 0 })),
  );
  for (const length of [1, 7, 1000]) {
    expect((await read(inPieces(members, length))).cells).toEqual([
      [1, 2],
      [3, 4],
    ]);
    await expectRefusal(read(inPieces(altered(members, '1,2', '9'), length)), 'damaged');
  }
});

test('a member of a zip is checked', () => {
  const zip = zipSync({ 'x.csv': Buffer.from('id,a,b\nx,1,2\ny,3,4\n') }, { level: 0 });
  return expectRefusal(read(altered(zip, '3,4', '9')), '"x.csv" does not match its checksum');
});

test("MATLAB's packed array is checked", () => {
  const file = Buffer.from(fixture('containers/v7.mat'));
  file[136 + file.readUInt32LE(132) - 1] ^= 1;
  return expectRefusal(read(file), 'does not match its checksum');
});

test('a Parquet page with a checksum is checked', async () => {
  const file = fixture('containers/checked.parquet');
  expect((await read(file)).cells).toEqual([[1.5], [2.5], [3.5]]);
  const damaged = Buffer.from(file);
  damaged.writeDoubleLE(9.5, damaged.indexOf(new Uint8Array(Float64Array.of(2.5).buffer)));
  await expectRefusal(read(damaged), 'a page of "a" does not match its checksum');
});

const plain = Buffer.from(
  range(120)
    .map((at) => `${(at * at) % 97},`)
    .join(''),
);

// That text, as the two formats' own commands pack it.
describe.each([
  [
    'lz4 -BX',
    unlz4Frames,
    'BCJNGHRAvRMBAADxwTAsMSw0LDksMTYsMjUsMzYsNDksNjQsODEsMywyNCw0Nyw3MiwyLDMxLDYyLDk1LDMzLDcwLDEyLDUzLDk2LDQ0LDkxLDQzLDk0LDUwLDgsNjUsMjcsODgsNTQsMjIsODksNjEsMzUsMTEsODYsNjYsNDgsMzIsMTgsNiw5Myw4NSw3OSw3NSw3Myw3Myw3NSw3OSw4NSw5Myw2LDE4LDMyLDQ4LDY2LDg2LDExLDM1LDYxLDg5LDIyLDU0LDg4LDI3LDY1LDgsNTAsOTQsNDOPABA0mwAgNTOnACA3MLMAIDk1vwBAMzEsMs8AIDQ32wAQM+UAIDY08QARM/0AnzE2LDksNCwxLBQBJ1AzLDk2LKQm4E4AAAAAEqAsUg==',
  ],
  [
    'zstd --check',
    unzstd,
    'KLUv/QRYPQQAwk4aC7C1DWTSS41gJZkHb153cnH20TLjwCMcfWqRQTi2zB1rMNPTQ0w054iLXnfpduLuUg9JeMIVHlrqTjtk4u2lt0deLzpizkSHeDoNZtbCV5O3ljk2CIs8dfTJcYQDZyyPZi9eeeLumm8QCQC8WDkBtjVIk4CxEzCsOSYIcupOZgMKBScFt2+Wyg==',
  ],
])('%s', (_, unpack, text) => {
  const packed = Buffer.from(text, 'base64');

  test('unpacks, one frame after another', () => {
    expect(unpack(Buffer.concat([packed, packed]), Buffer.alloc(2 * plain.length))).toEqual(
      Buffer.concat([plain, plain]),
    );
  });

  test('is held to its declared length', () => {
    for (const change of [-1, 1]) expect(() => unpack(packed, Buffer.alloc(plain.length + change))).toThrow();
  });

  test('gives the same bytes or none, whichever byte is damaged', () => {
    for (const at of packed.keys()) {
      const into = Buffer.alloc(plain.length);
      try {
        unpack(
          packed.map((byte, place) => (place === at ? byte ^ 4 : byte)),
          into,
        );
      } catch {
        continue;
      }
      expect(into).toEqual(plain);
    }
  });
});

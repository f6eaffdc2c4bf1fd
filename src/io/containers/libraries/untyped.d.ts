declare module 'lz4js/xxh32.js' {
  export function hash(seed: number, bytes: Uint8Array, start: number, length: number): number;
}

declare module 'hyparquet-compressors/src/brotli.js' {
  export { decompressBrotli } from 'hyparquet-compressors';
}

declare module 'hyparquet-compressors/src/lz4.js' {
  export { decompressLz4 } from 'hyparquet-compressors';
}

declare module '@uwdata/flechette/src/compression.js' {
  export { setCompressionCodec } from '@uwdata/flechette';
}

declare module '@uwdata/flechette/src/constants.js' {
  export { CompressionType, Type } from '@uwdata/flechette';
}

declare module '@uwdata/flechette/src/decode/decode-ipc.js' {
  export { decodeIPC } from '@uwdata/flechette/dist/types/decode/decode-ipc.js';
}

declare module '@uwdata/flechette/src/decode/table-from-ipc.js' {
  export { createTable } from '@uwdata/flechette/dist/types/decode/table-from-ipc.js';
}

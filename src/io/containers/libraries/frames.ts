export { setCompressionCodec } from '@uwdata/flechette/src/compression.js';
export { CompressionType, Type } from '@uwdata/flechette/src/constants.js';
export { decodeIPC } from '@uwdata/flechette/src/decode/decode-ipc.js';
export { createTable } from '@uwdata/flechette/src/decode/table-from-ipc.js';
export { parquetMetadata, parquetRead, parquetSchema } from 'hyparquet';
export { parquetHeader } from 'hyparquet/src/column.js';
// The package's index starts WebAssembly as it loads, which fails under a limit on addresses.
export { decompressBrotli } from 'hyparquet-compressors/src/brotli.js';
export { decompressLz4 } from 'hyparquet-compressors/src/lz4.js';
export { readXls } from 'xls-reader';
export { unlz4Block, unlz4Frames, unzstd } from './codecs';

export { CompressionType, setCompressionCodec, tableFromIPC } from '@uwdata/flechette';
export { decompress as unzstd } from 'fzstd';
export { parquetMetadata, parquetRead, parquetSchema } from 'hyparquet';
export { compressors } from 'hyparquet-compressors';
export { decompressFrame as unlz4 } from 'lz4js';
export { readXls } from 'xls-reader';

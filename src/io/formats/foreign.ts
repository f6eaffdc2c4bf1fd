import { invalidFile } from '../limits';
import type { Bytes } from '../stream/bytes';

const exportIt = 'Export the matrix as CSV.';
const unpackIt = 'Unpack it first, or pack it with gzip.';

/** Formats that users may well try, by their first bytes, and what to do instead. */
const foreignFormats: [signature: RegExp, name: string, advice: string][] = [
  [
    /^\xd0\xcf.\xe0/,
    'an old or password-protected Excel file',
    'Save it as .xlsx with no password, or as CSV.',
  ],
  [/^\x89HDF/, 'an HDF5 file (h5, h5ad, loom or gctx)', exportIt],
  [/^(PAR1\p{Cc}|ARROW1|FEA1)/u, 'a Parquet or Arrow file', exportIt],
  [/^(RD[AXB]\d\n|X\n\p{Cc})/u, 'an R data file', 'Export the matrix with write.csv.'],
  [/^MATLAB \d\.\d MAT-file/, 'a MATLAB file', 'Export the matrix with writematrix.'],
  [/^BZh\d1AY/, 'a bzip2 file', unpackIt],
  [/^\xfd7zXZ/, 'an xz file', unpackIt],
  [/^\x28\xb5\x2f\xfd/, 'a Zstandard file', unpackIt],
  [/^.{257}ustar/s, 'a tar archive', 'Unpack it first.'],
  [/^%PDF-/, 'a PDF file', exportIt],
  [/^\s*<(!doctype|html|\?xml)/i, 'a web page or XML', 'If it was downloaded, the download may have failed.'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'Run git lfs pull to get the data.'],
  [/^\s*\{\s*"format":\s*"rcbc-result"/, 'a saved result', 'Open it with rcbc plot.'],
  [/^\s*(\{\s*"|\[\s*[[{])/, 'JSON', exportIt],
];

export function refuseForeignFormat({ start }: Bytes): void {
  const text = String.fromCharCode(...start);
  const found = foreignFormats.find(([signature]) => signature.test(text));
  if (found) throw invalidFile(`This is ${found[1]}, not a table that rcbc can read. ${found[2]}`);
}

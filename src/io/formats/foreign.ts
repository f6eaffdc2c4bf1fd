import { invalidFile } from '../limits';
import type { Bytes } from '../stream/bytes';

const exportIt = 'Export the matrix as CSV.';
const unpackIt = 'Unpack it first, or pack it with gzip.';
// Under the compression may be one object (.rds) or a workspace (.rda), and R has a function for each.
const ifFromR =
  'If R saved it: write.csv(as.matrix(tryCatch(readRDS(path), error = function(e) get(load(path)[1]))), "x.csv")';
const fromZarr =
  'In Python: anndata.read_zarr(path).write_h5ad("x.h5ad") for AnnData, or numpy.save("x.npy", zarr.open(path, mode="r")[:]) for a plain array.';

/** Formats that users may well try, by their first bytes, and what to do instead. */
const foreignFormats: [signature: RegExp, name: string, advice: string][] = [
  [/^FEA1/, 'a Feather file of version 1', 'In Python: pandas.read_feather(path).to_csv("x.csv")'],
  [/^RD[AXB]\d\n/, 'an R workspace', 'In R: write.csv(as.matrix(get(load(path)[1])), "x.csv")'],
  [
    /^[XAB]\n\p{Cc}/u,
    'an R data file',
    'In R: write.csv(as.matrix(readRDS(path)), "x.csv"). For a Seurat or SingleCellExperiment object: ' +
      'DropletUtils::write10xCounts("folder", counts), with its counts.',
  ],
  [/^\x80[^\P{Cc}\t\n\r]/u, 'a Python pickle', 'In Python: pandas.read_pickle(path).to_csv("x.csv")'],
  [/^<stata_dta>/, 'a Stata file', 'In Python: pandas.read_stata(path).to_csv("x.csv")'],
  [/^\$FL[23]/, 'an SPSS file', 'In R: write.csv(haven::read_sav(path), "x.csv")'],
  [
    /^SQLite format 3/,
    'an SQLite database',
    'In a shell: sqlite3 -header -csv FILE "select * from TABLE" > x.csv',
  ],
  [/^BZh\d1AY/, 'a bzip2 file', `${unpackIt} ${ifFromR}`],
  [/^\xfd7zXZ/, 'an xz file', `${unpackIt} ${ifFromR}`],
  [/^\x28\xb5\x2f\xfd/, 'a Zstandard file', `${unpackIt} ${ifFromR}`],
  [/^.{257}ustar/s, 'a tar archive', 'Unpack it first.'],
  [/^%PDF-/, 'a PDF file', exportIt],
  [
    /^<Header>\s+FileVersion,/,
    "NanoString's RCC file of one sample",
    'Export all samples from nSolver as one table.',
  ],
  [/^\s*<(!doctype|html|\?xml)/i, 'a web page or XML', 'If it was downloaded, the download may have failed.'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'Run git lfs pull to get the data.'],
  [/^\s*\{\s*"format":\s*"rcbc-result"/, 'a saved result', 'Open it with rcbc plot.'],
  [/^\s*\{.*"zarr_format"/s, 'a part of a Zarr store', fromZarr],
  [/^\s*\[\s*[[{]/, 'JSON', exportIt],
];

export function refuseForeignFormat({ start }: Bytes): void {
  const text = String.fromCharCode(...start);
  const found = foreignFormats.find(([signature]) => signature.test(text));
  if (found) throw invalidFile(`This is ${found[1]}, not a table that rcbc can read. ${found[2]}`);
}

/** By the names of the files in a folder or a zip. */
export function refuseZarr(names: string[], subject = 'This'): void {
  if (names.some((name) => /(^|\/)(\.zgroup|\.zarray|zarr\.json)$/.test(name)))
    throw invalidFile(`${subject} is a Zarr store, which rcbc cannot read. ${fromZarr}`);
}

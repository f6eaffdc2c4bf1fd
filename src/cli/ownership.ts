// Which files rcbc wrote, and so may replace. A folder of results lists them with their checksums.
import { createHash } from 'node:crypto';
import { closeSync, existsSync, openSync, readFileSync, readSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { savedName } from '../io/saved/format';
import { tableNames } from '../io/tables';
import { consensusNames, reportingNames } from '../io/tables/reporting';
import { newickNames } from '../io/tables/trees';
import { figureNames } from '../plot/file-names';
import { pathTableNames } from './run/path-tables';

const listName = '.rcbc-files';

export const dataNames: string[] = [...tableNames, ...newickNames, ...reportingNames, savedName];
/** All that a folder of results can hold. */
export const resultNames: string[] = [...dataNames, ...consensusNames, ...figureNames, ...pathTableNames];

/** Those that only a result with layers has. */
export const layerNames: string[] = resultNames.filter((name) => name.startsWith('layer'));

/** Each piece is good only until the next is read. */
function* piecesOf(path: string): Generator<Buffer> {
  const [file, buffer] = [openSync(path, 'r'), Buffer.allocUnsafe(2 ** 16)];
  try {
    for (let length = readSync(file, buffer); length > 0; length = readSync(file, buffer))
      yield buffer.subarray(0, length);
  } finally {
    closeSync(file);
  }
}

const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

export function beginsLike(path: string, pattern: RegExp): boolean {
  const [start] = isFile(path) ? piecesOf(path) : [];
  return start !== undefined && pattern.test(start.toString());
}

/** A line of the list, as sha256sum writes it. */
export function entryOf(path: string, name = basename(path)): string {
  const hash = createHash('sha256');
  for (const piece of piecesOf(path)) hash.update(piece);
  return `${hash.digest('hex')}  ${name}`;
}

export const nameIn = (entry: string): string => entry.slice(66);

const BEGINNINGS: Record<string, RegExp> = {
  [savedName]: /^\{\s*"format": ?"rcbc-result"/,
  'rows.csv': /^name,cluster,position/,
  'columns.csv': /^name,cluster,position/,
  'blocks.csv': /^row_cluster,column_cluster,/,
  'clusters.csv': /^axis,cluster,/,
  'markers.csv': /^axis,cluster,/,
  'stability.csv': /^axis,cluster,/,
  'profiles.csv': /^axis,cluster,/,
  'counts.csv': /^axis,criterion,/,
  'cross-tables.csv': /^axis,annotation,/,
  'outliers.csv': /^kind,row,column,/,
  'entries.csv': /^row,column,value,row_cluster,/,
  'validation.csv': /^lambda,loss,/,
  'methods.txt': /was clustered with .*rcbc/,
  'heatmap.svg': /^<svg .*\n<title>.*\n<rect /,
  'report.html': /This report is drawn by a script inside the file/,
  'layers.csv': /^layer,rows,columns,higher,/,
  'layer-members.csv': /^layer,axis,index,/,
  'layers.svg': /^<svg .*\n<title>.*\n<rect /,
  'path.csv': /^lambda,row_clusters,/,
};

/**
 * Earlier releases and the app's downloads leave no list. A file is then known by how it begins, and by one that is
 * written with it. A result.json may have been saved alone, so it does not vouch for a file that any table could pass for.
 */
function looksOwn(folder: string, name: string): boolean {
  const partner = name.startsWith('path')
    ? 'path.csv'
    : figureNames.some((each) => each === name)
      ? `${layerNames.includes(name) ? 'layers' : 'heatmap'}.svg`
      : BEGINNINGS[name]
        ? savedName
        : 'blocks.csv';
  return [name, partner].every(
    (each) => !BEGINNINGS[each] || beginsLike(join(folder, each), BEGINNINGS[each]),
  );
}

export const ownEntries = (folder: string): string[] =>
  isFile(join(folder, listName))
    ? readFileSync(join(folder, listName), 'utf8').split(/\r?\n/).filter(Boolean)
    : resultNames
        .filter((name) => isFile(join(folder, name)) && looksOwn(folder, name))
        .map((name) => entryOf(join(folder, name)));

/** Among files of one folder of results. One that was changed since is the user's. */
export function notOwn(paths: string[]): string[] {
  const own = paths.length > 0 ? ownEntries(dirname(paths[0])) : [];
  return paths.filter((path) => !own.includes(entryOf(path)));
}

export const writeList = (folder: string, entries: string[]): void =>
  writeFileSync(join(folder, listName), [...new Set(entries)].map((entry) => `${entry}\n`).join(''));

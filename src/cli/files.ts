// Writing that cannot spoil what is already there.
import {
  accessSync,
  constants,
  existsSync,
  fstatSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
} from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { RcbcError } from '../core/shared';
import { some } from '../io/phrases';
import { beginsLike, entryOf, nameIn, notOwn, ownEntries, resultNames, writeList } from './ownership';

export interface Output {
  path: string;
  content(): Iterable<string> | AsyncIterable<string> | Promise<string | Uint8Array>;
}

const refuse = (message: string) =>
  new RcbcError('invalid-option', `${message} Choose another place with --out.`);

/** Whether two paths lead to one file, through links or not. */
export function isSameFile(path: string, other: string): boolean {
  const [a, b] = [path, other].map((name) => (name === '-' ? fstatSync(0) : statIfThere(name)));
  return a !== undefined && b !== undefined && a.ino !== 0 && a.ino === b.ino && a.dev === b.dev;
}

const statIfThere = (path: string): Stats | undefined => (existsSync(path) ? statSync(path) : undefined);

const isInput = (path: string, inputs: (string | undefined)[]): boolean =>
  inputs.some((input) => input !== undefined && isSameFile(input, path));

/** Those of some names in a folder of results that rcbc wrote, and that this run does not read. */
export function ownAmong(folder: string, names: string[], inputs: (string | undefined)[]): string[] {
  const present = names
    .map((name) => join(folder, name))
    .filter((path) => statIfThere(path)?.isFile() && !isInput(path, inputs));
  const others = notOwn(present);
  return present.filter((path) => !others.includes(path)).map((path) => basename(path));
}

interface Replacing {
  /** Whether a file that rcbc did not write may be replaced. */
  force: boolean | undefined;
  /** How rcbc's own begins, for a file that is not in a folder of results. */
  beginning?: RegExp;
}

/** Fails before any long work if these paths cannot be written, or if one of them is an input or the user's own file. */
export function checkWritable(
  paths: string[],
  inputs: (string | undefined)[],
  { force, beginning }: Replacing,
): void {
  for (const path of paths) {
    if (isInput(path, inputs)) throw refuse(`${path} is an input, and would be overwritten.`);
    if (statIfThere(path)?.isFile() === false) throw refuse(`${path} exists, and is not a plain file.`);
    let folder = dirname(resolve(path));
    while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
    if (!statSync(folder).isDirectory()) throw refuse(`${folder} is a file, not a folder.`);
    accessSync(folder, constants.W_OK);
  }
  const atRisk = force ? [] : paths.filter((path) => statIfThere(path)?.size);
  const others = beginning ? atRisk.filter((path) => !beginsLike(path, beginning)) : notOwn(atRisk);
  if (others.length > 0)
    throw refuse(
      `This would replace ${some(others, 10)}, which rcbc did not write or you have changed since. --force allows that.`,
    );
}

function isRunning(id: number): boolean {
  try {
    return id !== process.pid && process.kill(id, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** A run that was killed could not clear its own. */
function clearDrafts(folder: string, names: string[]): void {
  for (const file of readdirSync(folder)) {
    const [, name, id] = /^\.(.+)\.([1-9]\d*)\.part$/.exec(file) ?? [];
    if (names.includes(name) && !isRunning(Number(id))) rmSync(join(folder, file), { force: true });
  }
}

const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Writes every output under a draft name, and only then renames them all. A failure or Ctrl-C changes nothing. `results`
 * is their folder, if it is one of results, which lists them as rcbc's own. Its `obsolete` files are then removed.
 */
export async function writeAll(outputs: Output[], results?: string, obsolete: string[] = []): Promise<void> {
  const names = outputs.map(({ path }) => basename(path));
  const drafts = outputs.map(({ path }) => join(dirname(path), `.${basename(path)}.${process.pid}.part`));
  const cleanUp = () => {
    for (const signal of signals) process.off(signal, stop);
    for (const draft of drafts) rmSync(draft, { force: true });
  };
  // At any other time a signal needs no handler, and so ends the process at once.
  const stop = (signal: NodeJS.Signals) => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of signals) process.on(signal, stop);
  try {
    for (const folder of new Set(outputs.map(({ path }) => dirname(path)))) {
      mkdirSync(folder, { recursive: true });
      clearDrafts(folder, [...names, ...resultNames]);
    }
    for (const [at, { content }] of outputs.entries()) await writeFile(drafts[at], await content());
    const [before, added] =
      results === undefined
        ? [[], []]
        : [ownEntries(results), drafts.map((draft, at) => entryOf(draft, names[at]))];
    const list = (kept: string[]) => results === undefined || writeList(results, [...kept, ...added]);
    // A run that is killed among the renames leaves files of both.
    list(before);
    for (const [at, { path }] of outputs.entries()) renameSync(drafts[at], path);
    for (const name of obsolete) rmSync(join(results ?? '', name), { force: true });
    list(before.filter((entry) => ![...names, ...obsolete].includes(nameIn(entry))));
  } finally {
    cleanUp();
  }
}

// Writing that cannot spoil what is already there.
import {
  accessSync,
  constants,
  existsSync,
  fstatSync,
  mkdirSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
} from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { RcbcError } from '../core/shared';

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

/** Fails before any long work if these paths cannot be written, or if one of them is an input. */
export function checkWritable(paths: string[], inputs: (string | undefined)[]): void {
  for (const path of paths) {
    if (inputs.some((input) => input !== undefined && isSameFile(input, path)))
      throw refuse(`${path} is an input, and would be overwritten.`);
    if (statIfThere(path)?.isFile() === false) throw refuse(`${path} exists, and is not a plain file.`);
    let folder = dirname(resolve(path));
    while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
    if (!statSync(folder).isDirectory()) throw refuse(`${folder} is a file, not a folder.`);
    accessSync(folder, constants.W_OK);
  }
}

const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Writes every output under a draft name, and only then renames them all. A failure or Ctrl-C changes nothing. */
export async function writeAll(outputs: Output[]): Promise<void> {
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
    for (const [at, { path, content }] of outputs.entries()) {
      mkdirSync(dirname(path), { recursive: true });
      await writeFile(drafts[at], await content());
    }
    for (const [at, { path }] of outputs.entries()) renameSync(drafts[at], path);
  } finally {
    cleanUp();
  }
}

// Runs a script beside this file in Python, if that already has scikit-learn.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Matrix } from '../../src/core';
import { inFolder } from './run';

/** A system's packages may be hidden from the Python on the path. */
const PYTHONS = ['python3', '/usr/bin/python3'];

export const canImport = (name: string, module: string): boolean =>
  spawnSync(name, ['-c', `import ${module}`]).status === 0;

export const python = PYTHONS.find((name) => canImport(name, 'sklearn'));

/** The script gets a file of the matrix, its rows and then `counts`, and prints JSON. */
export function runPython<Result>(script: string, x: Matrix, ...counts: number[]): Result {
  if (!python) throw new Error('Python does not have scikit-learn.');
  return inFolder((folder) => {
    const file = join(folder, 'x.bin');
    writeFileSync(file, x.data);
    const given = [fileURLToPath(new URL(script, import.meta.url)), file, x.rows, ...counts].map(String);
    const { status, stdout, stderr } = spawnSync(python, given, { encoding: 'utf8' });
    if (status !== 0) throw new Error(stderr);
    return JSON.parse(stdout);
  });
}

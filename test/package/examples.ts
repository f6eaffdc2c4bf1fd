// The manual's blocks of code, and what runs them.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './installed';

const firstThatRuns = (programs, ...args) => programs.find((name) => spawnSync(name, args).status === 0);

/** A program and its flag for a script. R's and Python's examples run on a machine that has all that they import. */
export function interpreterOf({ language, text }) {
  if (language === 'js') return [process.execPath, '--input-type=module', '--eval'];
  const imports = text.match(/^(import|from) .*/gm)?.join('\n') ?? '';
  const program =
    language === 'r'
      ? firstThatRuns(['Rscript'], '--version')
      : firstThatRuns(['python3', '/usr/bin/python3'], '-c', imports);
  if (!program || language === 'r') return program && [program, '-e'];
  // The examples run with another PATH, on which the name may be another Python than a virtual environment's.
  return [String(spawnSync(program, ['-c', 'import sys; print(sys.executable)']).stdout).trim(), '-c'];
}

/** `shown` is what follows the language: `printed`, or the file that a block is a part of. */
export const blocksOf = (page) =>
  Array.from(
    readFileSync(join(root, page), 'utf8').matchAll(/^```(\w+) ?(\S*)\r?\n(.*?)^```/gms),
    ([, language, shown, text]) => ({ language, shown, text }),
  ).filter(({ language, shown }) => shown || ['sh', 'js', 'r', 'python'].includes(language));

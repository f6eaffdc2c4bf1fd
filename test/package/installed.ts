// The built package, copied outside the checkout as an install would, with no network. `npm test` builds it first.
import { execFile } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';
import manifest from '../../package.json';

export const root = fileURLToPath(new URL('../..', import.meta.url));

const project = mkdtempSync(join(tmpdir(), 'rcbc-user-'));
afterAll(() => rmSync(project, { recursive: true, force: true }));

/** The package has its `dependencies` beside it, and neither its optional nor its development ones. */
export const installed = join(project, 'node_modules', manifest.name);

for (const name of [...manifest.files, 'package.json']) {
  cpSync(join(root, name), join(installed, name), { recursive: true });
}
for (const name of Object.keys(manifest.dependencies)) {
  const link = join(project, 'node_modules', name);
  mkdirSync(dirname(link), { recursive: true });
  symlinkSync(join(root, 'node_modules', name), link, 'junction');
}

// The command on the path, for the manual's scripts to call.
const bin = join(project, 'node_modules', '.bin');
mkdirSync(bin);
chmodSync(join(installed, manifest.bin.rcbc), 0o755);
if (process.platform !== 'win32') symlinkSync(join(installed, manifest.bin.rcbc), join(bin, 'rcbc'));

/** An empty folder from which the package can be imported. */
export function userFolder() {
  const cwd = mkdtempSync(join(project, 'work-'));
  // The test runner's NODE_PATH would lead back to the checkout's packages.
  const env = {
    ...process.env,
    NODE_PATH: '',
    PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter),
  };
  const run = async (program, ...args) => (await promisify(execFile)(program, args, { cwd, env })).stdout;
  const node = (...args) => run(process.execPath, ...args);
  return {
    run,
    node,
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
    write: (name, text) => writeFileSync(join(cwd, name), text),
    script: (source) => node('--input-type=module', '--eval', source),
    command: (...args) => node(join(installed, manifest.bin.rcbc), ...args),
  };
}

import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';
import { inProject } from './site';

const cli = inProject('dist/node/cli.js');

export const rcbc = (...args) => promisify(execFile)(process.execPath, [cli, ...args]);

/** Runs the built `rcbc serve` for the test file. Resolves to the address that it prints. */
export async function serve(...args) {
  const server = spawn(process.execPath, [cli, 'serve', ...args], { stdio: ['ignore', 'pipe', 'inherit'] });
  afterAll(() => void server.kill());
  const [printed] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
  return /http:\S+/.exec(printed)[0];
}

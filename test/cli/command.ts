// Runs the built command as a user would. `npm test` builds it first.
import { spawn } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const program = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));

/** An empty folder for one test, holding these files. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'rcbc-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  for (const [name, content] of Object.entries(files)) writeFileSync(path(name), content);

  const start = (line) => spawn(process.execPath, [program, ...line.split(' ')], { cwd: folder });
  const list = (name = '.') => readdirSync(path(name)).sort();
  return {
    path,
    list,
    start,
    run: (line, input = '') => {
      const child = start(line);
      child.stdin.on('error', () => {}).end(input);
      return outcome(child);
    },
    write: (name, text) => writeFileSync(path(name), text),
    read: (name) => readFileSync(path(name), 'utf8'),
    /** Every file of a folder, with its bytes. */
    contents: (name) =>
      Object.fromEntries(list(name).map((file) => [file, readFileSync(join(path(name), file), 'latin1')])),
  };
}

export async function outcome(child) {
  const ended = new Promise((resolve) => child.on('close', (code, signal) => resolve({ code, signal })));
  const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr)]);
  return { ...(await ended), stdout, stderr };
}

/** One column of a CSV file that has no quotes. */
export function column(csv, name) {
  const [header, ...rows] = csv
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((cells) => cells[header.indexOf(name)]);
}

/** 30 rows in 3 clusters by 12 columns in 2, interleaved, with a little fixed noise. */
export const checkerboard = (() => {
  const means = [
    [0, 10],
    [20, -10],
    [-20, 30],
  ];
  const columns = Array.from({ length: 12 }, (_, j) => j);
  const noise = (i, j) => (Math.sin(i * 127.1 + j * 311.7) * 43758.5) % 1;
  const row = (i) => `g${i},${columns.map((j) => (means[i % 3][j % 2] + noise(i, j)).toFixed(3))}\n`;
  return `gene,${columns.map((j) => `s${j}`)}\n${Array.from({ length: 30 }, (_, i) => row(i)).join('')}`;
})();

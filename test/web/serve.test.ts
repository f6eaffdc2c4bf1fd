import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { rcbc, serve } from './command';
import { inProject } from './site';

const address = await serve('--port', '0');

test('it serves each file of the app on loopback, cross-origin isolated', async () => {
  expect(new URL(address).hostname).toBe('127.0.0.1');
  expect(readdirSync(inProject('dist/app'))).toEqual([
    'app.css',
    'app.js',
    'frames.js',
    'hdf5.js',
    'icon.svg',
    'index.html',
    'pdf.js',
    'shared.js',
    'viewer.js',
    'worker.js',
  ]);
  for (const [path, file, type] of [
    ['?from=a-link', 'index.html', 'text/html'],
    ['worker.js', 'worker.js', 'text/javascript'],
    ['app.css', 'app.css', 'text/css'],
  ]) {
    const response = await fetch(address + path);
    expect(await response.text()).toBe(readFileSync(inProject(`dist/app/${file}`), 'utf8'));
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-type': expect.stringContaining(type),
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-embedder-policy': 'require-corp',
    });
  }
});

test.each(['package.json', '..%2findex.js', 'node/cli.js', '%'])('it has no /%s', async (path) => {
  expect((await fetch(address + path)).status).toBe(404);
});

test('it takes no upload', async () => {
  expect((await fetch(address, { method: 'POST', body: 'a,b' })).status).toBe(405);
});

test('a busy or impossible port is refused in plain words', async () => {
  const { port } = new URL(address);
  await expect(rcbc('serve', '--port', port)).rejects.toMatchObject({
    stderr: expect.stringContaining(`Port ${port} is in use`),
  });
  await expect(rcbc('serve', '--port', '70000')).rejects.toMatchObject({
    stderr: expect.stringContaining('from 0 to 65535'),
  });
});

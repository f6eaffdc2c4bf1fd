import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** An empty folder that lasts for the test file. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'rcbc-web-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

const types = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};
const isolation = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

/** A plain static host for the test file, as a user might have. Resolves to its address. */
export async function host(folder, { isolated = false } = {}) {
  const server = createServer(({ url }, response) => {
    try {
      const body = url === '/favicon.ico' ? '' : readFileSync(join(folder, url));
      response
        .writeHead(200, { 'Content-Type': types[extname(url)] ?? 'text/plain', ...(isolated && isolation) })
        .end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  afterAll(() => void server.close());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return `http://127.0.0.1:${server.address().port}/`;
}

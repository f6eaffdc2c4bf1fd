import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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

/** Packs the built package, and unpacks it in a project. npm packs a copy, because in the checkout it would rebuild. */
export function installTarball(project) {
  const [copy, installed] = [scratchFolder(), join(project, 'node_modules/rcbc')];
  const { scripts, ...manifest } = JSON.parse(readFileSync(inProject('package.json'), 'utf8'));
  writeFileSync(join(copy, 'package.json'), JSON.stringify(manifest));
  cpSync(inProject('dist'), join(copy, 'dist'), { recursive: true });
  const options = { cwd: copy, encoding: 'utf8', shell: process.platform === 'win32' };
  const tarball = execFileSync('npm', ['pack', '--offline', '--silent'], options).trim();
  mkdirSync(installed, { recursive: true });
  execFileSync('tar', ['-xzf', tarball, '--strip-components=1', '-C', installed], options);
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

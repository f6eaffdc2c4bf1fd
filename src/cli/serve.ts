import { readdir, readFile } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { RcbcError } from '../core/shared';

const host = '127.0.0.1';
const defaultPort = 7222;

const contentTypes: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

const headers = {
  // Cross-origin isolation, without which the CPU backend has no shared memory and so no threads.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Resource-Policy': 'same-origin',
  // A worker takes its policy from its own response, not from the page's.
  'Content-Security-Policy': "connect-src 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-cache',
};

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run the web app on this computer; your data stays in the browser')
    .option(
      '-p, --port <number>',
      `the port, or 0 for any free one (default: ${defaultPort} if it is free)`,
      parsePort,
    )
    .addHelpText('after', '\nExamples:\n  rcbc serve\n  rcbc serve --port 8080')
    .action(async ({ port }: { port?: number }) => {
      // The command is built to dist/node, and the app to dist/app.
      const server = await serveApp(new URL('app/', import.meta.url), port);
      console.log(`rcbc is at http://${host}:${(server.address() as AddressInfo).port}/ (Ctrl-C stops it)`);
    });
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535)
    throw new InvalidArgumentError('Give a whole number from 0 to 65535.');
  return Number(text);
}

/** Serves a folder's files on loopback. They are read once, so no request ever names a path on disk. */
async function serveApp(folder: URL, port?: number): Promise<Server> {
  const files = new Map<string, Buffer>();
  for (const name of await readdir(folder)) files.set(`/${name}`, await readFile(new URL(name, folder)));

  const server = createServer(({ method, url = '/' }, response) => {
    const path = url.split('?')[0].replace(/^\/$/, '/index.html');
    const file = files.get(path);
    const type = contentTypes[extname(path)] ?? 'application/octet-stream';
    if (method !== 'GET' && method !== 'HEAD') response.writeHead(405, { Allow: 'GET, HEAD' }).end();
    else if (!file) response.writeHead(404, { 'Content-Type': 'text/plain' }).end('Not found\n');
    else response.writeHead(200, { ...headers, 'Content-Type': type }).end(file);
  });
  const listen = (port: number) =>
    new Promise<Server>((resolve, reject) =>
      server.once('error', reject).listen(port, host, () => resolve(server)),
    );

  if (port === undefined) return listen(defaultPort).catch(() => listen(0));
  return listen(port).catch((cause: NodeJS.ErrnoException) => {
    const reason = cause.code === 'EADDRINUSE' ? 'is in use' : `cannot be opened (${cause.code})`;
    throw new RcbcError(
      'invalid-option',
      `Port ${port} ${reason}. Choose another with --port, or leave it out.`,
      { cause },
    );
  });
}

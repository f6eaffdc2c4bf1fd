// Compiles the CPU kernels once for each precision, and the host's own kernels. Optimising is slow, so a build is kept
// until a source changes.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const backendFolder = join(root, 'src/core/backend/cpu/assembly');
const hostFolder = join(root, 'src/core/math/assembly');
const cache = join(root, 'node_modules/.cache/rcbc-wasm');
const COMMON = 'index.ts --outFile kernels.wasm -O3 --noAssert --runtime stub --use abort= --initialMemory 1';
const THREADED = '--enable simd,threads --importMemory --noExportMemory --sharedMemory --maximumMemory 65536';

async function compile(baseDir: string, flags: string, real = 'f32'): Promise<string> {
  const { default: asc } = await import('assemblyscript/asc');
  let binary = '';
  const { error, stderr } = await asc.main([...`${COMMON} ${flags}`.split(' '), '--baseDir', baseDir], {
    readFile(name, folder) {
      if (name === 'real.ts') return `export type real = ${real};`;
      const path = resolve(folder, name);
      return existsSync(path) ? readFileSync(path, 'utf8') : null;
    },
    writeFile(_name, contents) {
      // Twice as long as the bytes, but far smaller than base 64 once it is compressed.
      binary = Buffer.from(contents).toString('hex');
    },
  });
  if (error) throw new Error(stderr.toString() || error.message);
  return binary;
}

export async function moduleText(): Promise<string> {
  const hash = createHash('sha256');
  for (const path of [
    ...[backendFolder, hostFolder].flatMap((folder) => readdirSync(folder).map((name) => join(folder, name))),
    join(backendFolder, '../../constants.ts'),
    join(root, 'node_modules/assemblyscript/package.json'),
    fileURLToPath(import.meta.url),
  ]) {
    hash.update(readFileSync(path));
  }
  const built = join(cache, hash.digest('hex'));
  if (!existsSync(built)) {
    const backend = {
      f32: await compile(backendFolder, THREADED),
      f64: await compile(backendFolder, THREADED, 'f64'),
    };
    const host = await compile(hostFolder, '--enable simd');
    mkdirSync(cache, { recursive: true });
    writeFileSync(
      built,
      `export const backendWasm = ${JSON.stringify(backend)};\nexport const hostWasm = '${host}';\n`,
    );
  }
  return readFileSync(built, 'utf8');
}

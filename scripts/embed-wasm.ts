// Compiles the CPU kernels once for each precision. Optimising is slow, so a build is kept until a source changes.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const baseDir = join(root, 'src/core/backend/cpu/assembly');
const cache = join(root, 'node_modules/.cache/rcbc-wasm');
const flags =
  `index.ts --outFile kernels.wasm -O3 --noAssert --runtime stub --enable simd,threads --use abort=
  --importMemory --noExportMemory --sharedMemory --initialMemory 1 --maximumMemory 65536`.split(/\s+/);

async function compile(real: 'f32' | 'f64'): Promise<string> {
  const { default: asc } = await import('assemblyscript/asc');
  let binary = '';
  const { error, stderr } = await asc.main([...flags, '--baseDir', baseDir], {
    readFile(name, folder) {
      if (name === 'real.ts') return `export type real = ${real};`;
      const path = resolve(folder, name);
      return existsSync(path) ? readFileSync(path, 'utf8') : null;
    },
    writeFile(_name, contents) {
      binary = Buffer.from(contents).toString('base64');
    },
  });
  if (error) throw new Error(stderr.toString() || error.message);
  return binary;
}

export async function moduleText(): Promise<string> {
  const hash = createHash('sha256');
  const sources = readdirSync(baseDir).map((name) => join(baseDir, name));
  const compiler = join(root, 'node_modules/assemblyscript/package.json');
  for (const path of [
    ...sources,
    join(baseDir, '../../constants.ts'),
    compiler,
    fileURLToPath(import.meta.url),
  ]) {
    hash.update(readFileSync(path));
  }
  const built = join(cache, hash.digest('hex'));
  if (!existsSync(built)) {
    const wasm = { f32: await compile('f32'), f64: await compile('f64') };
    mkdirSync(cache, { recursive: true });
    writeFileSync(built, `export const wasm = ${JSON.stringify(wasm)};\n`);
  }
  return readFileSync(built, 'utf8');
}

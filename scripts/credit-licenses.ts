// Writes dist/THIRD-PARTY-LICENSES.txt: the licence of each package whose code is bundled into dist.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { dependencies } from '../package.json';
import { withoutExtras } from './late-parts';

const root = fileURLToPath(new URL('..', import.meta.url));

async function bundledFolders(): Promise<string[]> {
  // Between them, the command and the app reach every source file.
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ['src/cli/main.ts', 'src/web/app.ts', 'src/web/worker.ts'],
    external: Object.keys(dependencies),
    outdir: 'dist',
    bundle: true,
    format: 'esm',
    platform: 'node',
    plugins: [withoutExtras],
    metafile: true,
    write: false,
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  return [...new Set([...folders, 'node_modules/dejavu-fonts-ttf'])]
    .sort()
    .map((folder) => join(root, folder));
}

function credit(folder: string): string {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  const text = file
    ? readFileSync(join(folder, file), 'utf8').trim()
    : `By ${author?.name ?? author}. Its package holds no licence file: see https://spdx.org/licenses/${license}`;
  return `${name} ${version} (${license})\n\n${text}\n`;
}

const credits = (await bundledFolders()).map(credit);
writeFileSync(
  join(root, 'dist/THIRD-PARTY-LICENSES.txt'),
  ['rcbc bundles code from these packages.\n', ...credits].join(`\n${'-'.repeat(80)}\n\n`),
);

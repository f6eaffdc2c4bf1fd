// Builds the static web app into dist/app. Any static host can serve that folder, under any path.
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { type BuildOptions, build } from 'esbuild';
import { lateParts, latePartsIn, withoutExtras } from './late-parts';

const inProject = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const outdir = inProject('dist/app');
const entries = ['index.html', 'icon.svg', 'app.css', 'app.ts', 'worker.ts'];

rmSync(outdir, { recursive: true, force: true });
const common: BuildOptions = {
  outdir,
  loader: { '.html': 'copy', '.svg': 'copy' },
  bundle: true,
  minify: true,
  // h5wasm holds its WebAssembly as text, which escapes would make three times as long.
  charset: 'utf8',
  plugins: [withoutExtras, latePartsIn('.')],
  format: 'esm',
  target: 'es2022',
};
await Promise.all([
  build({
    ...common,
    entryPoints: entries.map((file) => ({ in: inProject(`src/web/${file}`), out: file.split('.')[0] })),
    // The page and its worker have much in common.
    splitting: true,
    chunkNames: 'shared',
  }),
  // Each of these is one file, since a bundler may copy it alone.
  build({
    ...common,
    entryPoints: Object.entries(lateParts).map(([out, path]) => ({ in: inProject(path), out })),
  }),
]);

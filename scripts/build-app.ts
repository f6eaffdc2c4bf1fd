// Builds the static web app into dist/app. Any static host can serve that folder, under any path.
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { lateParts, latePartsIn, withoutExtras } from './late-parts';

const inProject = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const outdir = inProject('dist/app');
const entries = ['index.html', 'icon.svg', 'app.css', 'app.ts', 'worker.ts'];

rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: [
    ...entries.map((file) => ({ in: inProject(`src/web/${file}`), out: file.split('.')[0] })),
    ...Object.entries(lateParts).map(([out, path]) => ({ in: inProject(path), out })),
  ],
  outdir,
  loader: { '.html': 'copy', '.svg': 'copy' },
  bundle: true,
  minify: true,
  // h5wasm holds its WebAssembly as text, which escapes would make three times as long.
  charset: 'utf8',
  plugins: [withoutExtras, latePartsIn('.')],
  format: 'esm',
  target: 'es2022',
});

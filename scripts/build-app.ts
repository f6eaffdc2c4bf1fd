// Builds the static web app into dist/app. Any static host can serve that folder, under any path.
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const inProject = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const outdir = inProject('dist/app');
const entries = ['index.html', 'icon.svg', 'app.css', 'app.ts', 'worker.ts'];

rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: entries.map((file) => inProject(`src/web/${file}`)),
  outdir,
  loader: { '.html': 'copy', '.svg': 'copy' },
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
});

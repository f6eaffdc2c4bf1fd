// Builds the static web app into dist/app. Any static host can serve that folder, under any path.
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { painterAt, withoutExtras } from './pdf-painter';

const inProject = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const outdir = inProject('dist/app');
const entries = ['index.html', 'icon.svg', 'app.css', 'app.ts', 'worker.ts'];

rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: [
    ...entries.map((file) => ({ in: inProject(`src/web/${file}`), out: file.split('.')[0] })),
    { in: inProject('src/pdf/paint.ts'), out: 'pdf' },
  ],
  outdir,
  loader: { '.html': 'copy', '.svg': 'copy' },
  bundle: true,
  minify: true,
  plugins: [withoutExtras, painterAt('./pdf.js')],
  format: 'esm',
  target: 'es2022',
});

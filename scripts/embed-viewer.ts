// The report's script and style sheet as text, so that report.html is one file.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

async function bundle(file: string): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL(`../src/plot/report/${file}`, import.meta.url))],
    bundle: true,
    minify: true,
    write: false,
    target: 'es2022',
  });
  // Escaped, so that a page may in turn inline a bundle that holds this text.
  return JSON.stringify(outputFiles[0].text.trim()).replaceAll('<', '\\u003c');
}

export async function moduleText(): Promise<string> {
  return `export const viewerScript: string = ${await bundle('page.ts')};
export const viewerStyle: string = ${await bundle('report.css')};
`;
}

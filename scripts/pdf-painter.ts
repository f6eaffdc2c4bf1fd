// The PDF painter, with its library and fonts, is larger than all else. It is built once, as a file of the app, which
// the entry point and the command import too.
import { readFile } from 'node:fs/promises';
import type { Plugin } from 'esbuild';

/** Has a bundle import the built painter from `path`. */
export const painterAt = (path: string): Plugin => ({
  name: 'painter-at',
  setup: (build) => build.onResolve({ filter: /\/pdf\/paint$/ }, () => ({ path, external: true })),
});

/** jsPDF can load three more packages, to draw HTML and SVG. rcbc never asks that of it. */
export const withoutExtras: Plugin = {
  name: 'without-extras',
  setup(build) {
    build.onResolve({ filter: /^jspdf$/ }, ({ resolveDir, kind }) =>
      build.resolve('jspdf/dist/jspdf.es.min.js', { resolveDir, kind }),
    );
    build.onLoad({ filter: /jspdf\.es\.min\.js$/ }, async ({ path }) => {
      const source = await readFile(path, 'utf8');
      return { contents: source.replace(/import\("(html2canvas|dompurify|canvg)"\)/g, 'Promise.reject()') };
    });
  },
};

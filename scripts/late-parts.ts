// The PDF painter, the report's script and the libraries that read containers are larger than all else. Each is built
// once, as a file of the app, which the entry points and the command load too.
import { readFile } from 'node:fs/promises';
import type { Plugin } from 'esbuild';

export const lateParts = {
  pdf: 'src/pdf/paint.ts',
  hdf5: 'src/io/containers/libraries/hdf5.ts',
  frames: 'src/io/containers/libraries/frames.ts',
  viewer: 'src/generated/viewer.ts',
};

/**
 * Has a bundle take them from `folder`. A library is named by a URL, which bundlers copy as a file. A plain import() would
 * have them split the bundle, and Vite cannot do that in a worker.
 */
export const latePartsIn = (folder: string): Plugin => ({
  name: 'late-parts',
  setup(build) {
    build.onResolve({ filter: /\/pdf\/paint$/ }, () => ({ path: `${folder}/pdf.js`, external: true }));
    build.onResolve({ filter: /\/generated\/viewer$/ }, () => ({
      path: `${folder}/viewer.js`,
      external: true,
    }));
    build.onLoad({ filter: /containers[\\/]load\.ts$/ }, () => ({
      contents: `
        import { importFile } from './import-file';
        export const loadHdf5 = (copy) => importFile(new URL('${folder}/hdf5.js', import.meta.url), copy);
        export const loadFrames = () => importFile(new URL('${folder}/frames.js', import.meta.url));`,
    }));
  },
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

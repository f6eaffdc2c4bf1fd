// The command is built with the library, so that the package holds its readers and figures once. Only the core differs
// between a browser and Node, so the command takes that from dist/node.
import { basename } from 'node:path';
import type { Plugin } from 'esbuild';

const NODE_FILES: Record<string, string> = { core: 'index', hardware: 'hardware', 'find-layers': 'layers' };

/** `installed` are the packages that come with rcbc and are not bundled. */
export const coreFromNode = (installed: string[]): Plugin => ({
  name: 'core-from-node',
  setup(build) {
    build.onResolve({ filter: /\/core(\/hardware|\/find-layers)?$/ }, ({ path, importer }) =>
      /[\\/]src[\\/]cli[\\/]/.test(importer)
        ? { path: `./node/${NODE_FILES[basename(path)]}.js`, external: true }
        : undefined,
    );
    build.onResolve({ filter: new RegExp(`^(node:|${installed.join('|')})`) }, ({ path }) => ({
      path,
      external: true,
    }));
  },
});

/** The kernels are the same in a browser, so the package holds them once too. */
export const partsFromLibrary: Plugin = {
  name: 'parts-from-library',
  setup(build) {
    build.onResolve({ filter: /^\.\/main$/ }, () => ({ path: '../command.js', external: true }));
    build.onResolve({ filter: /\/generated\/(wasm|shaders)$/ }, ({ path }) => ({
      path: `../${basename(path)}.js`,
      external: true,
    }));
  },
};

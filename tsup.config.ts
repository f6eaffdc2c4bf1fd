import { defineConfig, type Options } from 'tsup';
import { dependencies } from './package.json';
import { latePartsIn } from './scripts/late-parts';
import { coreFromNode, partsFromLibrary } from './scripts/node-parts';

// Without the preamble, tsup reports a chunk that comes out empty as a failure.
const terserOptions: Options['terserOptions'] = {
  compress: { passes: 3 },
  ecma: 2020,
  format: { preamble: '/* rcbc */', comments: /vite-ignore|webpackIgnore/ },
};

const library = {
  index: 'src/core/index.ts',
  layers: 'src/core/find-layers.ts',
  io: 'src/io/index.ts',
  plot: 'src/plot/index.ts',
  pdf: 'src/pdf/index.ts',
  simulate: 'src/simulate/index.ts',
};

export default defineConfig([
  {
    // The library's files are self-contained, so that a plain module script can load each with no import map.
    entry: {
      ...library,
      command: 'src/cli/main.ts',
      wasm: 'src/generated/wasm.ts',
      shaders: 'src/generated/shaders.ts',
    },
    format: 'esm',
    platform: 'browser',
    noExternal: [/./],
    removeNodeProtocol: false,
    minify: 'terser',
    terserOptions: { ...terserOptions, module: true },
    // Terser sees one chunk at a time, so it cannot shorten the names that pass between them.
    minifyIdentifiers: true,
    esbuildPlugins: [latePartsIn('./app'), coreFromNode(Object.keys(dependencies))],
    // `npm run typecheck` checks the types. Checking them again here would take most of the build's time.
    dts: { entry: library, compilerOptions: { noCheck: true } },
    clean: ['!node/**'],
  },
  {
    entry: {
      index: 'src/core/index.ts',
      layers: 'src/core/find-layers.ts',
      hardware: 'src/core/hardware.ts',
      cli: 'src/cli/bin.ts',
    },
    outDir: 'dist/node',
    format: 'esm',
    platform: 'node',
    noExternal: [/./],
    // Names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    esbuildPlugins: [partsFromLibrary],
    clean: true,
  },
]);

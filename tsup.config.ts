import { defineConfig, type Options } from 'tsup';
import { latePartsIn } from './scripts/late-parts';

// Without the preamble, tsup reports a chunk that comes out empty as a failure.
const terserOptions: Options['terserOptions'] = {
  compress: { passes: 3 },
  ecma: 2020,
  format: { preamble: '/* rcbc */', comments: /vite-ignore|webpackIgnore/ },
};

export default defineConfig([
  {
    // Self-contained, so that a plain module script can load each file with no import map.
    entry: {
      index: 'src/core/index.ts',
      io: 'src/io/index.ts',
      plot: 'src/plot/index.ts',
      pdf: 'src/pdf/index.ts',
      simulate: 'src/simulate/index.ts',
    },
    format: 'esm',
    platform: 'browser',
    noExternal: [/^(?!.*\/(pdf\/paint|generated\/viewer)$)/],
    minify: 'terser',
    terserOptions,
    // Terser sees one chunk at a time, so it cannot shorten the names that pass between them.
    minifyIdentifiers: true,
    esbuildPlugins: [latePartsIn('./app')],
    // `npm run typecheck` checks the types. Checking them again here would take most of the build's time.
    dts: { compilerOptions: { noCheck: true } },
    clean: ['!node/**'],
  },
  {
    entry: { index: 'src/core/index.ts', cli: 'src/cli/main.ts' },
    outDir: 'dist/node',
    format: 'esm',
    platform: 'node',
    noExternal: ['#platform'],
    minify: 'terser',
    // The names of functions stay, for stack traces.
    terserOptions: {
      ...terserOptions,
      compress: { inline: false, reduce_funcs: false },
      keep_classnames: true,
      keep_fnames: true,
      mangle: { module: false, toplevel: false },
      module: true,
    },
    esbuildPlugins: [latePartsIn('../app')],
    clean: true,
  },
]);

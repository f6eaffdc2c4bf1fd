import { defineConfig } from 'tsup';
import { latePartsIn } from './scripts/late-parts';

export default defineConfig([
  {
    // Self-contained, so that a plain module script can load each file with no import map.
    entry: {
      index: 'src/core/index.ts',
      layers: 'src/core/find-layers.ts',
      io: 'src/io/index.ts',
      plot: 'src/plot/index.ts',
      pdf: 'src/pdf/index.ts',
      simulate: 'src/simulate/index.ts',
    },
    format: 'esm',
    platform: 'browser',
    noExternal: [/^(?!.*\/(pdf\/paint|generated\/viewer)$)/],
    minify: 'terser',
    // Without the preamble, tsup reports a chunk that comes out empty as a failure.
    terserOptions: {
      compress: { passes: 3 },
      ecma: 2020,
      format: { preamble: '/* rcbc */', comments: /vite-ignore|webpackIgnore/ },
    },
    // Terser sees one chunk at a time, so it cannot shorten the names that pass between them.
    minifyIdentifiers: true,
    esbuildPlugins: [latePartsIn('./app')],
    // `npm run typecheck` checks the types. Checking them again here would take most of the build's time.
    dts: { compilerOptions: { noCheck: true } },
    clean: ['!node/**'],
  },
  {
    entry: { index: 'src/core/index.ts', layers: 'src/core/find-layers.ts', cli: 'src/cli/main.ts' },
    outDir: 'dist/node',
    format: 'esm',
    platform: 'node',
    noExternal: ['#platform'],
    // Names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    esbuildPlugins: [latePartsIn('../app')],
    clean: true,
  },
]);

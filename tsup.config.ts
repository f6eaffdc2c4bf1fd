import { defineConfig } from 'tsup';
import { painterAt } from './scripts/pdf-painter';

export default defineConfig([
  {
    // Self-contained, so that a plain module script can load each file with no import map. Nothing here may use
    // import(): Vite cannot split a worker's bundle.
    entry: {
      index: 'src/core/index.ts',
      io: 'src/io/index.ts',
      plot: 'src/plot/index.ts',
      pdf: 'src/pdf/index.ts',
      simulate: 'src/simulate/index.ts',
    },
    format: 'esm',
    platform: 'browser',
    noExternal: [/^(?!.*\/pdf\/paint$)/],
    minify: 'terser',
    // Only its source can be cut down to the parts that are used.
    esbuildOptions: (options) =>
      Object.assign(options, { alias: { 'ml-matrix': './node_modules/ml-matrix/src/index.js' } }),
    esbuildPlugins: [painterAt('./app/pdf.js')],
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
    esbuildPlugins: [painterAt('../app/pdf.js')],
    clean: true,
  },
]);

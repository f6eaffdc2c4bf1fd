import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Dawn is a native addon that is not safe in worker threads.
  test: {
    include: ['test/**/*.test.ts'],
    server: { deps: { external: [/\/dist\//] } },
    pool: 'forks',
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const root = fileURLToPath(new URL('.', import.meta.url));

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        // The engine is tested from source, so that a failure points at a line of TypeScript.
        resolve: { alias: [{ find: /^#(.+)$/, replacement: `${root}libs/$1/index.ts` }] },
        test: { name: 'engine', include: ['test/engine/**/*.test.ts'], isolate: false },
      },
      {
        extends: true,
        // The service is tested as built, because its threads and processes run from dist.
        test: {
          name: 'service',
          include: ['test/service/**/*.test.ts'],
          globalSetup: ['test/support/global-setup.ts'],
          server: { deps: { external: [/\/dist\//] } },
        },
      },
    ],
  },
});

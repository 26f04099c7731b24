import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/browser-notice.ts'],
    // Tests use the built package as users do, so Node loads it and its workers untransformed.
    server: { deps: { external: [/\/dist\//] } },
    // The default leaves a core idle, which doubles the run on two.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 60_000,
  },
});

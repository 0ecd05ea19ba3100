import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{tracer,server,web,cli,tests}/**/*.test.ts'],
    exclude: ['**/node_modules/**', 'tests/fixtures/**', 'tests/cases/**'],
    // Most tests start real compilers and browsers; these only stop a hang.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});

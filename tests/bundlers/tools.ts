/** The versions that the tests install. docs/your-stack.md lists them. */
import { findBrowser } from '../../scripts/find-browser.ts';

const vitest = (version: string, ...others: string[]) => [
  ...['vitest', '@vitest/coverage-v8', '@vitest/coverage-istanbul'].map(
    (name) => `${name}@${version}`,
  ),
  ...others,
];

const playwright = 'playwright@1.66.1';

export const tools = {
  'Vitest 2': ['vitest@2.1.9', 'vite@5.4.21'],
  'Vitest 3.0': vitest('3.0.9'),
  'Vitest 3.2': vitest('3.2.7', '@vitest/browser@3.2.7', playwright),
  'Vitest 4': vitest('4.1.12', '@vitest/browser-playwright@4.1.12', playwright),
  'Vitest 5': vitest('5.1.2', '@vitest/browser-playwright@5.1.2', playwright),
  'Jest 26': ['jest@26.6.3'],
  'Jest 27': ['jest@27.5.1'],
  'Jest 28': ['jest@28.1.3'],
  'Jest 29': ['jest@29.7.0'],
  oldBundlers: ['webpack@4.47.0', 'rollup@2.80.0'],
  rustBundlers: ['@rsbuild/core@2.3.10', '@rspack/core@2.3.7', 'rolldown@1.5.1', 'tsdown@0.23.9'],
  frameworks: [
    ...['svelte@5.63.0', '@sveltejs/vite-plugin-svelte@7.4.0'],
    ...['vue@3.5.48', '@vitejs/plugin-vue@6.1.2', 'vite@8.4.5', 'vitest@4.1.12'],
  ],
};

/** A Vitest configuration that runs in Chromium. The packages lie outside the project's folder. */
export function browserMode(tool: string, plugins: string, test: object) {
  const launch = JSON.stringify({ executablePath: findBrowser() });
  const isOld = tool === 'Vitest 3.2';
  return `import initrace from 'initrace/vite';
    ${isOld ? '' : "import { playwright } from '@vitest/browser-playwright';"}
    export default {
      cacheDir: '.vite', server: { fs: { strict: false } }, plugins: [${plugins}],
      test: { ...${JSON.stringify(test)}, browser: {
        enabled: true, headless: true,
        provider: ${isOld ? "'playwright'" : `playwright({ launchOptions: ${launch} })`},
        instances: [{ browser: 'chromium', ${isOld ? `launch: ${launch}` : ''} }],
      } },
    };`;
}

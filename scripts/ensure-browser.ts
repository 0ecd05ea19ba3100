/** Installs Chromium for the browser tests, unless there is one. */
import { spawnSync } from 'node:child_process';
import { findBrowser } from './find-browser.ts';

const installers = [
  ...(process.getuid?.() === 0 ? ['apt-get update && apt-get install -y chromium'] : []),
  'npx playwright-core install chromium',
];
for (const command of installers) {
  if (!findBrowser()) spawnSync(command, { shell: true, stdio: 'inherit' });
}
if (!findBrowser()) {
  console.error('The tests need Chrome or Chromium. Install one, or set CHROME_PATH.');
  process.exit(1);
}

import { chromium } from 'playwright-core';
import { findBrowser } from '../../scripts/find-browser.ts';

export function launchBrowser() {
  const executablePath = findBrowser();
  if (!executablePath) throw new Error('No Chrome or Chromium found. `npm test` installs one.');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** Installs packages (`name@version`) side by side, once, into .cache/. Returns their node_modules. */
export function installedTogether(...packages: string[]): string {
  const cache = join(import.meta.dirname, '../.cache/installs');
  const hash = createHash('sha256').update(packages.join(' ')).digest('hex').slice(0, 8);
  const folder = join(cache, `${packages[0]!.replace('/', '+')}-${hash}`);
  if (!existsSync(folder)) {
    mkdirSync(cache, { recursive: true });
    const draft = mkdtempSync(join(cache, 'draft-'));
    const flags = ['--prefix', draft, '--no-audit', '--no-fund', '--ignore-scripts'];
    execFileSync('npm', ['install', ...flags, ...packages], { stdio: 'pipe' });
    if (existsSync(folder)) rmSync(draft, { recursive: true });
    else renameSync(draft, folder);
  }
  return join(folder, 'node_modules');
}

/** Installs one package, and returns its folder. */
export const installed = (name: string, version: string): string =>
  join(installedTogether(`${name}@${version}`), name);

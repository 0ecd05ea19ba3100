import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** Installs a package from the registry once, into .cache/, and returns its folder. */
export function installed(name: string, version: string): string {
  const cache = join(import.meta.dirname, '../.cache/installs');
  const folder = join(cache, `${name}@${version}`);
  if (!existsSync(folder)) {
    mkdirSync(cache, { recursive: true });
    const draft = mkdtempSync(join(cache, 'draft-'));
    const flags = ['--prefix', draft, '--no-audit', '--no-fund', '--ignore-scripts'];
    execFileSync('npm', ['install', ...flags, `${name}@${version}`], { stdio: 'pipe' });
    if (existsSync(folder)) rmSync(draft, { recursive: true });
    else renameSync(draft, folder);
  }
  return join(folder, 'node_modules', name);
}

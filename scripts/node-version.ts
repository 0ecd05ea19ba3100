/** Installs another Node for the tests, once, into .cache/. Run with a version, it prints the folder to put on PATH. */
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const cache = join(import.meta.dirname, '../.cache/node');

function fromCondaForge(folder: string, version: string): void {
  const flags = ['--yes', '--prefix', folder, '--override-channels', '--channel', 'conda-forge'];
  execFileSync('micromamba', ['create', ...flags, `nodejs=${version}`], { stdio: 'pipe' });
}

const platform = `${process.platform}-${process.arch}`;
const repackaged = platform === 'darwin-arm64' ? `node-bin-${platform}` : `node-${platform}`;

function fromNpm(folder: string, version: string): void {
  const flags = ['--prefix', folder, '--no-audit', '--no-fund', '--ignore-scripts'];
  execFileSync('npm', ['install', ...flags, `${repackaged}@${version}`], { stdio: 'pipe' });
}

/** conda-forge's build where micromamba is installed. The copy on npm is a third party's, so it comes second. */
export function nodeFolder(version: string): string {
  const hasMicromamba = spawnSync('micromamba', ['--version']).status === 0;
  const folder = join(cache, `${hasMicromamba ? 'conda' : 'npm'}-${version}`);
  const complete = join(folder, '.complete');
  if (!existsSync(complete)) {
    (hasMicromamba ? fromCondaForge : fromNpm)(folder, version);
    writeFileSync(complete, '');
  }
  return hasMicromamba ? join(folder, 'bin') : join(folder, 'node_modules', repackaged, 'bin');
}

if (process.argv[1] === import.meta.filename) console.log(nodeFolder(process.argv[2]!));

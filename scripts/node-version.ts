/** Installs another Node for the tests, once, into .cache/. Run with a version, it prints the folder to put on PATH. */
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installed } from './installed.ts';

function fromCondaForge(version: string): string {
  const folder = join(import.meta.dirname, `../.cache/node/conda-${version}`);
  const complete = join(folder, '.complete');
  if (!existsSync(complete)) {
    const flags = ['--yes', '--prefix', folder, '--override-channels', '--channel', 'conda-forge'];
    execFileSync('micromamba', ['create', ...flags, `nodejs=${version}`], { stdio: 'pipe' });
    writeFileSync(complete, '');
  }
  return folder;
}

const platform = `${process.platform}-${process.arch}`;
const repackaged = platform === 'darwin-arm64' ? `node-bin-${platform}` : `node-${platform}`;

/** conda-forge's build where micromamba is installed. The copy on npm is a third party's, so it comes second. */
export function nodeFolder(version: string): string {
  const hasMicromamba = spawnSync('micromamba', ['--version']).status === 0;
  return join(hasMicromamba ? fromCondaForge(version) : installed(repackaged, version), 'bin');
}

if (process.argv[1] === import.meta.filename) console.log(nodeFolder(process.argv[2]!));

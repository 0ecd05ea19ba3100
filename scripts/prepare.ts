/** npm runs this after an install and before a pack, so twice for a package that comes from git. */
import { execSync } from 'node:child_process';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMP = 'dist/.prepared';
const FOLDERS = ['tracer', 'server', 'web', 'cli', 'samples', 'scripts'];

const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (script: string): unknown => execSync(`npm run ${script}`, { stdio: 'inherit' });

// `npm ci` in this folder, not in a project that depends on it, is for working on it.
const { npm_command: command, INIT_CWD: calledIn } = process.env;
if (command === 'ci' && calledIn === process.cwd()) run('tools');

const sources = FOLDERS.flatMap((folder) =>
  ['', ...readdirSync(folder, { recursive: true, encoding: 'utf8' })].map((path) =>
    join(folder, path),
  ),
).concat('package.json', 'package-lock.json', 'tsconfig.json');
const builtAt = changedAt(STAMP);
if (sources.some((path) => changedAt(path) >= builtAt)) {
  run('build');
  writeFileSync(STAMP, '');
}

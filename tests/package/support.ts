import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { execute, root } from '../support/project.ts';

const GENERATED = ['node_modules', 'dist', '.git', '.cache', '.initrace'];
export const PROGRAM = `
class Report {
  heading = this.title();
  title(): string { return 'report'; }
}
class SalesReport extends Report {
  region = 'north';
  override title(): string { return 'sales ' + this.region; }
}
console.log(new SalesReport().heading);
`;

export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** `npm test` and git hooks set these, and they would point the tools back at this checkout. */
const env = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^(npm_config_local_prefix|GIT_(DIR|INDEX_FILE|WORK_TREE))$/.test(name))
    .map((name) => [name, undefined]),
);

export async function succeed(cwd: string, command: string, ...args: string[]) {
  const { stdout, stderr, exitCode } = await execute(command, args, { cwd, env });
  expect(exitCode, `${command} ${args.join(' ')}\n${stdout}\n${stderr}`).toBe(0);
  return stdout;
}

/** Commits and packs a copy of the sources, so this checkout's dist/ is never touched. */
export function usePackage() {
  const work = mkdtempSync(join(tmpdir(), 'initrace-package-'));
  const sources = join(work, 'sources');
  const tarball = join(work, `initrace-${manifest.version}.tgz`);
  beforeAll(async () => {
    cpSync(root, sources, {
      recursive: true,
      filter: (path) => path === root || !GENERATED.includes(basename(path)),
    });
    const author = ['-c', 'user.name=test', '-c', 'user.email=', '-c', 'commit.gpgsign=false'];
    await succeed(sources, 'git', 'init');
    await succeed(sources, 'git', 'add', '.');
    await succeed(sources, 'git', ...author, 'commit', '-m', 'Copy');
    symlinkSync(join(root, 'node_modules'), join(sources, 'node_modules'), 'junction');
    await succeed(sources, 'npm', 'pack', '--pack-destination', work);
  });

  afterAll(() => rmSync(work, { recursive: true, force: true }));

  return { sources, tarball };
}

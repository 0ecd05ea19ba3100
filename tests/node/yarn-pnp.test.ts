import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { dirname, delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { installed } from '../../scripts/installed.ts';
import { cli, execute, makeProject, root } from '../support/project.ts';
import { BUG, BUGGY, earlyRead, nodeOfVersion, readRun } from './support.ts';

const EXPORTED = `${BUG}exports.make = () => new Sales();`;

test("Yarn Plug'n'Play is traced, from inside its zip files and from outside", async () => {
  const yarn = join(installed('@yarnpkg/cli-dist', '4.18.1'), 'bin/yarn.js');
  const folder = makeProject({
    'package.json': {
      workspaces: ['linked'],
      scripts: { test: 'node main.cjs && node main.mjs' },
      dependencies: { initrace: 'file:./packed', zipped: 'file:./zipped', linked: 'workspace:*' },
    },
    'yarn.lock': '',
    'zipped/package.json': { name: 'zipped', version: '1.0.0' },
    'zipped/index.js': EXPORTED,
    // With a peer dependency, Yarn loads it through a virtual path.
    'linked/package.json': { name: 'linked', peerDependencies: { zipped: '*' } },
    'linked/index.js': EXPORTED,
    'main.cjs': `${BUGGY}require('zipped').make(); require('linked').make();`,
    'main.mjs': `${BUGGY}import 'zipped';`,
    'main.mts': `${BUGGY}import 'zipped'; const n: number = 1;`,
  });
  for (const name of ['package.json', 'dist/cli', 'dist/tracer']) {
    cpSync(join(root, name), join(folder, 'packed', name), { recursive: true });
  }
  const settings = {
    YARN_NPM_REGISTRY_SERVER: execFileSync('npm', ['config', 'get', 'registry']).toString().trim(),
    YARN_GLOBAL_FOLDER: join(root, '.cache/yarn'),
    YARN_ENABLE_GLOBAL_CACHE: 'false',
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
    YARN_ENABLE_TELEMETRY: 'false',
  };
  async function succeed(node: string, ...args: string[]) {
    const env = { ...settings, PATH: dirname(node) + delimiter + process.env.PATH };
    const outcome = await execute(node, args, { cwd: folder, env });
    expect(outcome.exitCode, outcome.stdout + outcome.stderr).toBe(0);
    return outcome;
  }
  await succeed(process.execPath, yarn, 'install');

  const run = ['run', '--out', 'trace.json', '--include', 'zipped'];
  const files = ['linked/index.js', 'main.cjs', 'main.mjs', 'node_modules/zipped/index.js'];
  for (const node of [nodeOfVersion(20), nodeOfVersion(24)]) {
    for (const args of [
      [yarn, 'initrace', ...run, '--', 'yarn', 'test'],
      [cli, ...run, '--', node, yarn, 'test'],
    ]) {
      expect((await succeed(node, ...args)).stdout).toBe('sales undefined\n'.repeat(2));
      expect(readRun(folder).findings).toEqual(files.map((file) => earlyRead(file)));
    }
    await succeed(node, yarn, 'initrace', ...run, 'main.mts');
    expect(readRun(folder).findings).toEqual([earlyRead('main.mts')]);
    const registered = await succeed(
      node,
      yarn,
      'node',
      '--import',
      'initrace/register',
      'main.mjs',
    );
    expect(registered.stderr).toContain('main.mjs:6');
  }
});

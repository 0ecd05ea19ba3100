/** The README's install commands, as they are written, with the latest npm and pnpm. */
import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { installed } from '../../scripts/installed.ts';
import { nodeFolder } from '../../scripts/node-version.ts';
import { PROGRAM, succeed, usePackage } from '../package/support.ts';
import { makeProject, root } from '../support/project.ts';

const { sources, tarball } = usePackage();
const readme = readFileSync(join(root, 'README.md'), 'utf8');

const TOOLS = {
  npm: () => `node '${join(installed('npm', '12.2.3'), 'bin/npm-cli.js')}'`,
  pnpm: () =>
    `'${join(installed(`@pnpm/exe.${process.platform}-${process.arch}`, '12.31.0'), 'pnpm')}'`,
};

test.each([
  ['npm', 'the packed file', /\bnpm install .*?\.tgz/, 'npm ci'],
  ['pnpm', 'the packed file', /pnpm add .*?\.tgz/, 'pnpm install --frozen-lockfile'],
  ['npm', 'git', /^npm config .* URL$/m, 'npm ci'],
  ['pnpm', 'git', /^pnpm add .* URL$/m, 'pnpm install --frozen-lockfile'],
] as const)('%s installs from %s, and again from its lockfile', async (tool, _, pattern, again) => {
  const project = makeProject({ 'package.json': { type: 'module' }, 'app.ts': PROGRAM });
  copyFileSync(tarball, join(project, basename(tarball)));
  const shell = (command: string) =>
    succeed(
      project,
      'sh',
      '-c',
      `PATH='${nodeFolder('24')}':$PATH; ${tool}() { ${TOOLS[tool]()} "$@"; }; ${command}`,
    );
  await shell(pattern.exec(readme)![0].replaceAll('URL', `git+${pathToFileURL(sources).href}`));
  rmSync(join(project, 'node_modules'), { recursive: true });
  await shell(again);
  expect(await shell('node_modules/.bin/initrace run app.ts')).toBe('sales undefined\n');
});

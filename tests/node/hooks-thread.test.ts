/** Where Node runs module hooks on a thread of their own. */
import { describe, expect, test } from 'vitest';
import { cli, execute, makeProject } from '../support/project.ts';
import { BUGGY, earlyRead, nodeOfVersion, readRun } from './support.ts';

const FILES = {
  'setup.cjs': `const { isMainThread } = require('node:worker_threads');
    require('node:fs').writeSync(1, isMainThread ? 'setup\\n' : 'setup for hooks\\n');
    globalThis.word = 'set up';`,
  'hooks.mjs': `export const load = (url, context, next) => url.endsWith('word.mjs')
    ? { format: 'module', source: 'console.log("' + globalThis.word + '")', shortCircuit: true }
    : next(url, context);`,
  'word.mjs': '',
  'buggy.mjs': BUGGY,
  'main.cjs': `import('./buggy.mjs');`,
  'later.cjs': `setTimeout(() => import('./buggy.mjs'), 500);`,
  'registers.cjs': `import('./buggy.mjs').then(() => {
    require('node:module').register('./hooks.mjs', require('node:url').pathToFileURL(__filename));
    return import('./word.mjs');
  });`,
};

// The numbered ones are among the last releases in which initrace uses that thread.
describe.each(['of the tests', '22.22.2', '24.10.0'])('on Node %s', (version) => {
  test.each([
    [['buggy.mjs'], 'setup\nsales undefined\n'],
    [['main.cjs'], 'setup\nsales undefined\n'],
    [['later.cjs'], 'setup\nsales undefined\n'],
    [['registers.cjs'], 'setup\nsales undefined\nsetup for hooks\nset up\n'],
    [['--loader', './hooks.mjs', 'buggy.mjs'], expect.stringContaining('setup for hooks')],
  ])('with %j, a preload runs as often as untraced', async (words, printed) => {
    const cwd = makeProject(FILES);
    const node = /^\d/.test(version) ? nodeOfVersion(version) : process.execPath;
    const command = [node, '--require', './setup.cjs', ...words];
    const plain = await execute(node, command.slice(1), { cwd });
    const args = [cli, 'run', '--out', 'trace.json', '--', ...command];
    const run = await execute(process.execPath, args, { cwd });
    expect(plain.stdout).toEqual(printed);
    expect(run.stdout.split('\n').sort()).toEqual(plain.stdout.split('\n').sort());
    expect(readRun(cwd).findings).toEqual([earlyRead('buggy.mjs')]);
  });
});

test('an import in the first turn of CommonJS finds TypeScript', async () => {
  const cwd = makeProject({ 'main.cjs': `import('./buggy.mjs');`, 'buggy.mts': BUGGY });
  await execute(process.execPath, [cli, 'run', '--out', 'trace.json', 'main.cjs'], { cwd });
  expect(readRun(cwd).findings).toEqual([earlyRead('buggy.mts')]);
});

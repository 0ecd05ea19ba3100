import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { initrace, makeProject, node } from '../support/project.ts';
import { bin, earlyRead, readRun, reports } from './support.ts';

const build = (compiler: string, defines: boolean) => `import ts from '${compiler}';
import transformer from 'initrace/transformer';

const program = ts.createProgram(['src/main.ts'], {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.CommonJS,
  useDefineForClassFields: ${defines},
  outDir: 'out',
  types: [],
  lib: ['lib.es5.d.ts'],
});
program.emit(undefined, undefined, undefined, false, { before: [transformer] });
`;

const sources = {
  ...reports,
  'src/main.ts': `import { Memo } from './memo';
import { Period, SalesReport } from './sales';
console.log(new SalesReport().heading, new Memo('kept').text, Period.Month);
`,
};

test.each([
  [
    true,
    'undefined',
    [earlyRead, { kind: 'write-clobbered', at: { file: 'src/memo.ts', line: 9 } }],
  ],
  [false, 'kept', [earlyRead]],
])('program.emit with useDefineForClassFields: %s', async (defines, text, findings) => {
  const files = { ...sources, 'build.mjs': build('typescript', defines) };
  const folder = makeProject(files, ['initrace', 'typescript']);
  expect(await node(folder, 'build.mjs')).toMatchObject({ exitCode: 0, stderr: '' });

  const stdout = `sales undefined ${text} 1\n`;
  expect(await node(folder, 'out/main.js')).toEqual({ stdout, stderr: '', exitCode: 0 });
  expect(await initrace(folder, 'run', '--out', 'run.json', 'out/main.js')).toMatchObject({
    stdout,
  });
  expect(readRun(join(folder, 'run.json')).findings).toMatchObject(findings);
});

test('another version of TypeScript is refused, with the way out', async () => {
  // This tool brings TypeScript 5.6 with it.
  const older = createRequire(bin('@arethetypeswrong/core/package.json')).resolve('typescript');
  const files = { ...sources, 'build.mjs': build(pathToFileURL(older).href, true) };
  const folder = makeProject(files, ['initrace']);
  const { stderr, exitCode } = await node(folder, 'build.mjs');

  expect(exitCode).toBe(1);
  expect(stderr).toMatch(/works only inside TypeScript 6/);
  expect(stderr).toContain('instrument');
});

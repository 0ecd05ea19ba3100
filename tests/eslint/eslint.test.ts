import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';
import { installed } from '../../scripts/installed.ts';
import initrace from '../../tracer/hosts/eslint/eslint.ts';
import { makeProject, node } from '../support/project.ts';

const EARLY = 'export class Box {\n  area = this.side * 2;\n  side = 3;\n}\n';
const MOVED = 'export class Box {\n  side = 3;\n  area = this.side * 2;\n}\n';
const BASE =
  'export class Base {\n  kind = "a";\n  label = this.describe();\n  describe() { return `${this.size}`; }\n}\n';
const LEAF =
  'import { Base } from "./base.js";\nexport class Leaf extends Base {\n  size = Date.now();\n}\n';

function linter(files: Record<string, unknown>, options = {}) {
  const cwd = makeProject(files);
  const eslint = new ESLint({
    cwd,
    overrideConfigFile: true,
    overrideConfig: [
      { files: ['**/*.ts'], languageOptions: { parser: typescript.parser } },
      initrace.configs.recommended,
    ],
    ...options,
  });
  const lint = async (name: string, text = readFileSync(join(cwd, name), 'utf8')) =>
    (await eslint.lintText(text, { filePath: join(cwd, name) }))[0];
  const lines = async (name: string, text?: string) =>
    (await lint(name, text)).messages.map(({ line }) => line);
  return { cwd, lint, lines };
}

test('a finding stands at its place, in unsaved text and in a file that is not on disk', async () => {
  const { lint, lines } = linter({ 'box.ts': MOVED });
  expect(await lines('box.ts')).toEqual([]);
  expect((await lint('box.ts', `\uFEFF\r\n${EARLY}`)).messages).toMatchObject([
    {
      ruleId: 'initrace/error',
      severity: 2,
      line: 3,
      column: 10,
      endColumn: 19,
      message: expect.stringMatching(/`side`.*\(read-before-init\)$/),
    },
  ]);
  expect(await lines('box.ts')).toEqual([]);
  expect(await lines('new.js', EARLY)).toEqual([2]);
});

test('a safe edit is a fix, and one that changes an object’s keys a suggestion', async () => {
  const virtual =
    'class A {\n  title = `${this.name}`;\n}\nexport class B extends A {\n  name = "b";\n}\n';
  const { lint } = linter({ 'box.ts': EARLY, 'b.js': virtual }, { fix: true });
  expect(await lint('box.ts')).toMatchObject({ output: MOVED, messages: [] });
  const { output, messages } = await lint('b.js');
  expect(output).toBeUndefined();
  expect(messages[0].suggestions).toMatchObject([
    {
      desc: expect.stringContaining('unsafe'),
      fix: { text: expect.stringContaining('get name()') },
    },
  ]);
});

test('a base gets the findings of its subclasses, as files change, come and go on disk', async () => {
  const { cwd, lint, lines } = linter({ 'base.js': BASE, 'leaf.js': LEAF });
  expect((await lint('base.js')).messages).toMatchObject([
    { line: 4, message: expect.stringContaining('leaf.js:3') },
  ]);
  expect(await lines('leaf.js')).toEqual([]);
  writeFileSync(join(cwd, 'leaf.js'), 'export class Leaf {}');
  expect(await lines('base.js')).toEqual([]);
  writeFileSync(join(cwd, 'other.js'), LEAF);
  expect(await lines('base.js')).toEqual([4]);
  rmSync(join(cwd, 'other.js'));
  expect(await lines('base.js')).toEqual([]);
});

test('the settings file gives levels and exclusions, and a secret stays out of the message', async () => {
  const { cwd, lint, lines } = linter({
    'initrace.config.json': { kinds: { 'read-before-init': 'warning' }, exclude: ['old'] },
    'box.js': EARLY,
    'old/box.js': EARLY,
    'login.js':
      'class A {\n  constructor() { this.password = "sesame"; this.use(); }\n  use() { this.url = `${this.secret}`; }\n}\nexport class B extends A {\n  secret = "sesame";\n}',
  });
  expect((await lint('box.js')).messages).toMatchObject([
    { ruleId: 'initrace/warning', severity: 1 },
  ]);
  expect(await lines('old/box.js')).toEqual([]);
  const { messages } = await lint('login.js');
  expect(messages.map(({ message }) => message)).toEqual([expect.not.stringContaining('sesame')]);
  writeFileSync(join(cwd, 'initrace.config.json'), '{ "kinds": { "read-before-init": "off" } }');
  expect(await lines('box.js')).toEqual([]);
});

test('it reports and fixes in oxlint', async () => {
  const rules = { 'initrace/error': 'error', 'initrace/warning': 'warn' };
  const folder = makeProject(
    {
      '.oxlintrc.json': { jsPlugins: ['initrace/eslint'], rules },
      'box.ts': `// é\n${EARLY}`,
      'base.js': BASE,
      'leaf.js': LEAF,
    },
    ['initrace'],
  );
  const oxlint = join(installed('oxlint', '1.100.0'), 'bin/oxlint');
  // Given the folder, oxlint would follow the link in node_modules and fix this checkout.
  const files = ['box.ts', 'base.js', 'leaf.js'];
  const { stdout, exitCode } = await node(folder, oxlint, '--fix', '--format', 'unix', ...files);
  expect(stdout.split('\n').filter((line) => line.includes('initrace'))).toEqual([
    expect.stringMatching(/^base\.js:4:\d+: .*read-before-init/),
  ]);
  expect(exitCode).toBe(1);
  expect(readFileSync(join(folder, 'box.ts'), 'utf8')).toBe(`// é\n${MOVED}`);
});

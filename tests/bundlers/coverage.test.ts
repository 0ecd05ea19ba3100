import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, execute, makeProject } from '../support/project.ts';
import { bin, cleanEnv, newerNode, projectWith, readRun, tsconfig } from './support.ts';
import { browserMode, tools } from './tools.ts';

/** Partly covered on purpose. `title()` reads `unit` too early, on line 22. */
const stack = `export class Base {
  size = 0;
  heading = this.title();
  title() {
    return 'none';
  }
  push() {
    return ++this.size;
  }
}
export class Stack extends Base {
  static made = 0;
  unit = 'items';
  #limit = Stack.made > 9 ? 1 : 3;
  onFull = () => this.unit;
  constructor(first = 0) {
    super();
    if (first) this.push();
    Stack.made += 1;
  }
  title() {
    return 'stack of ' + this.unit;
  }
  get isFull() {
    return this.size >= this.#limit && this.onFull?.().length > 0;
  }
  async fill() {
    try {
      while (!this.isFull) await this.push();
    } catch {
      return -1;
    }
    return this.size ?? 0;
  }
  fail() {
    throw new Error(this.unit);
  }
}
`;

const checks = `test('fills', async () => {
  expect(await new Stack().fill()).toBe(3);
  for (let count = 0; count < 3; count++) new Stack(count);
});
test('keeps its lines', () => {
  try { new Stack().fail(); } catch (error) { expect(Object(error).stack).toMatch(/stack\\.[jt]s:36:11/); }
  expect.assertions(1);
});
`;

const unused = 'export class Unused {\n  size = 1;\n  grow() {\n    return ++this.size;\n  }\n}\n';

/** Runs the tests plain and traced. Every counter and every position must be the same. */
async function expectSameCoverage(node: string, folder: string, file: string, args: string[]) {
  async function coverageOf(...prefix: string[]) {
    const run = await execute(node, [...prefix, ...args], { cwd: folder, env: cleanEnv });
    expect(run.exitCode, run.stdout + run.stderr).toBe(0);
    const coverage = JSON.parse(readFileSync(join(folder, 'coverage/coverage-final.json'), 'utf8'));
    rmSync(join(folder, 'coverage'), { recursive: true });
    return coverage;
  }
  const plain = await coverageOf();
  expect(Object.keys(plain)).toHaveLength(2);
  expect(Object.values(plain[join(folder, file)].s)).toContain(0);
  expect(await coverageOf(cli, 'run', '--out', 'run.json', '--', node)).toEqual(plain);

  const { findings, trace } = readRun(join(folder, 'run.json'));
  expect(findings).toMatchObject([
    { kind: 'read-before-init', field: 'unit', at: { file, line: 22 } },
  ]);
  expect(findings[0].test).toMatch(/ > fills$/);
  expect(trace.files).toContainEqual(expect.objectContaining({ path: file }));
  expect(trace.run.gaps ?? []).toEqual([]);
}

const jestFlags = (provider: string) => [
  ...['--cacheDirectory=.cache', '--no-watchman', '--coverage', `--coverageProvider=${provider}`],
  ...['--coverageReporters=json', '--collectCoverageFrom=src/*'],
];

const asScript = (text: string) => text.replaceAll('export class', 'class');
const scripts = {
  'package.json': { jest: {} },
  'src/stack.js': `${asScript(stack)}module.exports = Stack;\n`,
  'src/unused.js': asScript(unused),
  'stack.test.js': `const Stack = require('./src/stack');\n${checks}`,
};

const modules = {
  ...tsconfig(true),
  'src/stack.ts': stack,
  'src/unused.ts': unused,
  'stack.test.ts': `import { Stack } from './src/stack';\n${checks}`,
};

test.each(['babel', 'v8'])('Jest 30 with babel-jest and the %s provider', async (provider) => {
  const args = [bin('jest/bin/jest.js'), ...jestFlags(provider)];
  await expectSameCoverage(process.execPath, makeProject(scripts), 'src/stack.js', args);
});

test('Jest 27, which puts a wrapper around each file, with the v8 provider', async () => {
  const folder = projectWith(tools['Jest 27'], scripts);
  const args = ['node_modules/jest/bin/jest.js', ...jestFlags('v8')];
  await expectSameCoverage(process.execPath, folder, 'src/stack.js', args);
});

test.each([
  ['babel', 'es2020'],
  ['v8', 'es2022'],
])('Jest 30 with ts-jest and the %s provider, for %s', async (provider, target) => {
  const compilerOptions = {
    target,
    useDefineForClassFields: true,
    module: 'commonjs',
    isolatedModules: true,
  };
  const folder = makeProject(
    { ...modules, 'tsconfig.json': { compilerOptions }, 'jest.config.json': { preset: 'ts-jest' } },
    ['ts-jest', 'typescript'],
  );
  const args = [bin('jest/bin/jest.js'), ...jestFlags(provider)];
  await expectSameCoverage(process.execPath, folder, 'src/stack.ts', args);
});

test.each([
  ['Vitest 3.2', 'v8', 'forks'],
  ['Vitest 3.2', 'istanbul', 'forks'],
  ['Vitest 4', 'v8', 'threads'],
  ['Vitest 5', 'v8', 'vmThreads'],
  ['Vitest 5', 'istanbul', 'forks'],
])('%s with the %s provider, in the pool %s', async (tool, provider, pool) => {
  const coverage = { enabled: true, provider, reporter: 'json', include: ['src/*'] };
  const folder = projectWith(tools[tool], {
    ...modules,
    'vitest.config.mjs': `export default ${JSON.stringify({ test: { globals: true, pool, coverage } })};`,
  });
  const node = tool === 'Vitest 5' ? newerNode() : process.execPath;
  await expectSameCoverage(node, folder, 'src/stack.ts', ['node_modules/vitest/vitest.mjs', 'run']);
});

function browserProject(provider: string) {
  const coverage = { enabled: true, provider, reporter: 'json', include: ['src/*'] };
  return projectWith(tools['Vitest 5'], {
    ...modules,
    'vitest.config.mjs': browserMode('Vitest 5', '', { globals: true, coverage }),
  });
}

/** A page's stack traces go through no source map. */
const inBrowser = ['node_modules/vitest/vitest.mjs', 'run', '-t', 'fills'];

test('in browser mode, v8 coverage wins over tracing, and the gate fails', async () => {
  const [node, cwd] = [newerNode(), browserProject('v8')];
  const args = [cli, 'run', '--fail-on', 'error', '--', node, ...inBrowser];
  const { stdout, stderr, exitCode } = await execute(node, args, { cwd, env: cleanEnv });

  expect(stdout).toContain('1 passed');
  expect(stderr).toContain('the files that V8 coverage measures run untraced');
  expect(exitCode).not.toBe(0);
});

test('in browser mode, the istanbul provider', async () => {
  await expectSameCoverage(newerNode(), browserProject('istanbul'), 'src/stack.ts', inBrowser);
});

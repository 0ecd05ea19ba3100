import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installed } from '../../scripts/installed.ts';
import { cli, makeProject, node, root } from '../support/project.ts';
import { BUG, earlyRead, readRun, traced } from './support.ts';

/** Every kind of branch, some taken and some not, around code that gets hooks. */
const PROGRAM = `${BUG}class Stack {
  static made = 0;
  size = 0;
  items = [];
  #limit = Stack.made > 5 ? 1 : 3;
  onFull = () => this.items.pop();
  constructor(options) {
    this.name = options?.name ?? 'stack';
    if (!options) return;
    this.tags = options.tags && options.tags.map((tag) => tag.id);
    this.last = this.items.at(-1)?.value.text;
    Stack.made++;
  }
  push(item) {
    if (this.size >= this.#limit) throw new RangeError(this.name);
    else if (item === undefined) this.items.length = 0;
    this.items.push(item);
    return ++this.size;
  }
  async drain() {
    for (const item of this.items) {
      switch (typeof item) {
        case 'string':
          continue;
        case 'symbol':
          this.name = item.description;
          break;
        default:
          await this.onFull();
      }
    }
    while (this.size > 9) this.size--;
  }
  get unused() {
    return this.items.length || this.size;
  }
}
class Plain extends Stack {
  extra = 1;
}
class Never extends Plain {}
function Old() { this.made = Stack.made || -1; }
Old.prototype.unused = function () { return this.made; };
const stack = new Plain({ name: 'a' });
try {
  for (const item of ['a', 1, 2, 3]) stack.push(item);
  console.log('never');
} catch (error) {
  console.log(error.message, new Sales().heading, new Stack().name, new Old().made);
} finally {
  void stack.drain();
}
process.on('exit', () => stack.size || console.log('empty'));
`;

const c8 = () => join(installed('c8', '12.0.0'), 'bin/c8.js');
const report = (name: string) => ['--reporter=json', `--reports-dir=${name}`];
const figures = (folder: string, name: string) =>
  JSON.parse(readFileSync(join(folder, name, 'coverage-final.json'), 'utf8'));

const LOADS_ALL = `import { createRequire } from 'node:module';
  import { Worker } from 'node:worker_threads';
  createRequire(import.meta.url)('./required.cjs');
  await import('./imported.mjs');
  await import('./dist/built.js');
  const worker = new Worker('./threaded.cjs');
  worker.on('message', () => worker.terminate());`;

test('c8 gives the figures of the plain run, whether it is inside the run or around it', async () => {
  const folder = makeProject({
    'main.mjs': LOADS_ALL,
    'required.cjs': PROGRAM,
    'imported.mjs': `${PROGRAM}export default Stack;`,
    'threaded.cjs': `${PROGRAM}const { parentPort } = require('node:worker_threads');
      parentPort.on('message', () => {}); setTimeout(() => parentPort.postMessage(1));`,
    'built.ts': `${PROGRAM}export {};`,
  });
  const tsc = ['--noCheck', '--sourceMap', '--target', 'es2022', '--module', 'commonjs'];
  await node(
    folder,
    join(root, 'node_modules/typescript/bin/tsc'),
    ...tsc,
    '--outDir',
    'dist',
    'built.ts',
  );
  await node(folder, c8(), ...report('plain'), 'node', 'main.mjs');
  const files = ['built.ts', 'imported.mjs', 'required.cjs', 'threaded.cjs'];
  expect(Object.keys(figures(folder, 'plain'))).toHaveLength(files.length + 1);

  const inside = await traced(folder, '--', 'node', c8(), ...report('inside'), 'node', 'main.mjs');
  expect(inside.findings).toEqual(files.map((file) => earlyRead(file)));
  expect(figures(folder, 'inside')).toEqual(figures(folder, 'plain'));

  const around = await node(
    folder,
    c8(),
    ...report('around'),
    'node',
    cli,
    'run',
    '--out',
    'trace.json',
    'main.mjs',
  );
  expect(around.stderr).not.toMatch(/coverage/i);
  expect(readRun(folder).findings).toEqual(inside.findings);
  expect(figures(folder, 'around')).toEqual(figures(folder, 'plain'));
});

test('c8 gives the figures of the plain run under tsx', async () => {
  const folder = makeProject(
    { 'main.mts': `${PROGRAM}import './old.cts'; enum A { B }`, 'old.cts': `${PROGRAM}export {};` },
    ['tsx'],
  );
  const command = ['node', '--import', 'tsx', 'main.mts'];
  await node(folder, c8(), ...report('plain'), ...command);
  const run = await traced(folder, '--', 'node', c8(), ...report('traced'), ...command);
  expect(run.findings).toEqual([earlyRead('main.mts'), earlyRead('old.cts')]);
  expect(figures(folder, 'traced')).toEqual(figures(folder, 'plain'));
});

const TESTS = `${PROGRAM}require('node:test')('fails', () => {
  throw new Error(new Sales().heading);
});`;
const TEST_LINE = PROGRAM.split('\n').length;

test("node:test's coverage is that of the plain run, and so is the place of a failed test", async () => {
  const folder = makeProject({
    'stack.cjs': PROGRAM,
    'a.test.cjs': `${TESTS}require('./stack.cjs');`,
  });
  const flags = ['--experimental-test-coverage', '--test-reporter=tap'];
  const linesOf = (text: string) =>
    text
      .split('\n')
      .flatMap((line) => (/(?:stack|test)\.cjs/.test(line) ? line.replace(/ +/g, ' ') : []));

  const plain = await node(folder, '--test', ...flags);
  expect(plain.stdout).toContain(`a.test.cjs:${TEST_LINE}:`);
  const run = await traced(folder, '--', 'node', '--test', ...flags);
  expect(run.findings).toEqual([earlyRead('a.test.cjs'), earlyRead('stack.cjs')]);
  expect(linesOf(run.stdout)).toEqual(linesOf(plain.stdout));

  const alone = await traced(folder, '--', 'node', ...flags, 'a.test.cjs');
  expect(linesOf(alone.stdout)).toEqual(
    linesOf((await node(folder, ...flags, 'a.test.cjs')).stdout),
  );
  expect(alone.trace.run.gaps).toEqual([expect.stringContaining('its own test coverage')]);
});

test.each(['a.test.mts', 'a.test.cts'])('node:test gives the right line in %s', async (file) => {
  const folder = makeProject({
    'tsconfig.json': { compilerOptions: { target: 'ES2020', experimentalDecorators: true } },
    [file]: `import { test } from 'node:test';
      interface Shape {
        size: number;
      }
      enum Size { Small, Large }
      const mark = (...args: unknown[]) => {};
      @mark export class Box { constructor(public size: Size) {} @mark label = \`a
        b\`; }
      test('first', () => { throw new Error(new Box(0).label); }); // line 9
      type Long =
        | 'a'
        | 'b';
      export function late() {}
      test('second', () => { throw new Error(); });`,
  });
  const { stdout } = await traced(folder, file);
  expect(
    [...stdout.matchAll(/(?:location: '|test at ).*ts:(\d+):/g)].map(([, line]) => line),
  ).toEqual(['9', '14']);
  expect(stdout).toMatch(/a\n +b/);
});

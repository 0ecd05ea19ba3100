/** What a whole-program compiler or a module cycle does to instrumented files. */
import { expect, test } from 'vitest';
import { instrument } from '../../tracer/index.ts';
import { initrace, makeProject, node, root } from '../support/project.ts';

test("a decorated class without a constructor keeps its base's parameter types", async () => {
  const compilerOptions = {
    target: 'ES2022',
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  const main = `import 'reflect-metadata';
const typesOf = (target: object) => Reflect.getMetadata('design:paramtypes', target)?.map((type) => type.name);
const service = (target) => void console.log(target.name, typesOf(target));
class Clock {}
@service class Base { constructor(public clock: Clock) {} }
@service class Sub extends Base { label = 'sub'; }
@service class Alone {}
console.log(Reflect.hasOwnMetadata('design:paramtypes', Sub), new Sub(new Clock()).label);`;
  const project = makeProject({ 'tsconfig.json': { compilerOptions }, 'main.ts': main }, [
    'reflect-metadata',
  ]);
  expect((await initrace(project, 'run', 'main.ts')).stdout).toBe(
    "Base [ 'Clock' ]\nSub [ 'Clock' ]\nAlone undefined\nfalse sub\n",
  );
});

test('an imported const enum may be erased', async () => {
  const main = `import { Mode } from './mode';
import * as modes from './mode';
class Theme { mode = Mode.dark; other = modes.Mode.dark; text = this.show(); show() { return Mode.dark.toFixed(1); } }
console.log(JSON.stringify(new Theme()));`;
  const project = makeProject({
    'tsconfig.json': { compilerOptions: { target: 'ES2022', module: 'CommonJS', types: [] } },
    'mode.ts': 'export const enum Mode { light, dark }',
    'main.ts': instrument(main, { filename: 'main.ts' }).code,
  });
  expect(await node(project, `${root}node_modules/typescript/bin/tsc`)).toMatchObject({
    stdout: '',
    exitCode: 0,
  });
  const run = await node(project, '--import', `${root}dist/runtime.global.js`, 'main.js');
  expect(run).toMatchObject({ stdout: '{"mode":1,"other":1,"text":"1.0"}\n', stderr: '' });
});

test('a hoisted function works, and its classes are traced, before its module has run', async () => {
  const project = makeProject({
    'main.mjs': `import './user.mjs';
export function Stamped(Base) { return class extends Base { early = this.stamp; stamp = 1; }; }
export function Point(x) { this.x = x; }
export function show(value) { return value.x; }`,
    'user.mjs': `import { Point, show, Stamped } from './main.mjs';
console.log(new (Stamped(Object))().stamp, show(new Point(2)));`,
  });
  const { stdout, stderr } = await initrace(project, 'run', 'main.mjs');
  expect(stdout).toBe('1 2\n');
  expect(stderr).toContain('`stamp` is read before it is set');
});

test.each([
  ['main.mjs', "import { EventEmitter } from 'node:events'; import { inherits } from 'node:util';"],
  ['main.cjs', "const { EventEmitter } = require('events'); const { inherits } = require('util');"],
])('util.inherits in %s', async (file, imports) => {
  const project = makeProject({
    [file]: `${imports}
function Job() { EventEmitter.call(this); this.start(); }
inherits(Job, EventEmitter);
function Mail() { Mail.super_.call(this); this.queue = 'outbox'; }
inherits(Mail, Job);
Mail.prototype.start = function () { console.log('to ' + this.queue); };
new Mail();`,
  });
  expect((await initrace(project, 'run', '--out', 'trace.json', file)).stdout).toBe(
    'to undefined\n',
  );
  const { findings } = JSON.parse(
    (await initrace(project, 'report', '--format', 'json', 'trace.json')).stdout,
  );
  expect(findings).toMatchObject([
    { kind: 'read-before-init', className: 'Mail', field: 'queue', at: { line: 6 } },
  ]);
});

test('an import cycle in compiled CommonJS is named', async () => {
  const project = makeProject({
    'tsconfig.json': { compilerOptions: { target: 'ES2022', module: 'CommonJS' } },
    'main.ts': "import { User } from './user';\nconsole.log(User.name);",
    'user.ts': "import { Post } from './post';\nexport class User { static writes = () => Post; }",
    'post.ts': "import { User } from './user';\nexport class Post { static author = new User(); }",
  });
  const { stderr, exitCode } = await initrace(project, 'run', 'main.ts');
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(/class-before-init.*`user.ts` → `post.ts` → `user.ts`/s);
});

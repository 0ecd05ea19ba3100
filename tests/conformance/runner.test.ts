import { expect, it } from 'vitest';
import { makeProject, node, root } from '../support/project.ts';

const script = (metadata, code) => `/*---\n${metadata}\n---*/\n${code}\n`;

/** A stand-in for test262, with its layout and the least of its harness. */
function suite(tests) {
  const entries = Object.entries(tests).map(([name, text]) => [`test/language/own/${name}`, text]);
  return makeProject({
    'harness/assert.js': 'function assert(ok) { if (!ok) throw new Error("assertion failed"); }',
    'harness/sta.js': '',
    'harness/doneprintHandle.js': 'function $DONE() { print("Test262:AsyncTestComplete"); }',
    'harness/extra.js': 'var extra = 1;',
    ...Object.fromEntries(entries),
  });
}

const conformance = (...args) =>
  node(root, '--import', 'tsx', 'tests/conformance/main.ts', '--jobs', '1', ...args);

it('honours includes, flags and negative tests', async () => {
  const isStrict = '(function () { return !this; })()';
  const checkout = suite({
    'includes.js': script('includes: [extra.js]', 'assert(new (class { x = extra; })().x === 1);'),
    'async.js': script('flags: [async]', 'Promise.resolve().then($DONE);'),
    'strict.js': script('flags: [onlyStrict]', `assert(${isStrict});`),
    'sloppy.js': script('flags: [noStrict]', `assert(!${isStrict});`),
    'raw.js': script('flags: [raw]', 'if (typeof assert !== "undefined") throw 1;'),
    'parse.js': script('negative: { phase: parse, type: SyntaxError }', 'class {'),
    'runtime.js': script('negative: { phase: runtime, type: TypeError }', 'null.x;'),
    'never-done.js': script('flags: [async]', ''),
    'module.js': script('flags: [module]', 'export {};'),
    'other_FIXTURE.js': 'throw 1;',
  });
  const { stdout, exitCode } = await conformance(checkout, 'own');
  expect(stdout).toContain('7 hold when instrumented');
  expect(stdout).toMatch(/1 that fail plain on Node [\d.]+, 1 modules/);
  expect(exitCode).toBe(0);
});

it('fails on a script that behaves differently once traced, in either mode', async () => {
  const checkout = suite({
    'always.js': script('', 'assert(typeof __initrace === "undefined");'),
    'inside.js': script('', 'assert(!globalThis.__initrace?.snapshot().constructions.length);'),
  });
  const { stdout, exitCode } = await conformance(checkout, 'own');
  expect(stdout).toContain('own/always.js: [traced] Error (runtime): assertion failed');
  expect(stdout).toContain('own/inside.js: [inside] Error (runtime): assertion failed');
  expect(stdout).toContain('2 break unexpectedly');
  expect(exitCode).toBe(1);
});

it('names a path that is not a checkout', async () => {
  const { stderr, exitCode } = await conformance(makeProject({}));
  expect(stderr).toContain('is not a checkout of test262');
  expect(exitCode).toBe(2);
});

import ts from 'typescript';
import { expect, test } from 'vitest';
import { mayImport } from './may-import.ts';

const judge = (text: string) =>
  mayImport(text, ts.createSourceFile('a.ts', text, ts.ScriptTarget.Latest));

test.each([
  'declare const hooks: { run: Function }; let later: Function;',
  "/** @type {import('./a')} */ let a: import('./a').A;",
  'if (a instanceof Function || a.constructor === Function) Function.prototype.call.call(a);',
  'log("import(x), eval, Function(x)"); new this.constructor(1);',
])('%s only mentions such things', (text) => expect(judge(text)).toBe(false));

test.each([
  'function f() { return a.b(c, () => import(name)); }',
  'const Make = given ?? Function;',
  'const { Function: Make } = globalThis;',
  'const Make = globalThis.Function;',
  'const Make = (function* () {}).constructor;',
])('%s can reach import()', (text) => expect(judge(text)).toBe(true));

import ts from 'typescript';
import { expect, test } from 'vitest';
import { useOf, useOfBinding } from './use.ts';

/** The use of the first `this.x`, or else of the first binding named `x`. */
function useIn(statements: string) {
  const text = `class A { m() { ${statements} } }`;
  const nodes: ts.Node[] = [];
  const collect = (node: ts.Node): void => void (nodes.push(node), ts.forEachChild(node, collect));
  collect(ts.createSourceFile('a.ts', text, ts.ScriptTarget.Latest, true));
  const read = nodes.find(
    (node) => ts.isPropertyAccessExpression(node) && node.getText() === 'this.x',
  );
  const binding = nodes.find(
    (node) => (ts.isBindingElement(node) || ts.isParameter(node)) && node.name.getText() === 'x',
  );
  return read ? useOf(read) : useOfBinding(binding as ts.BindingElement);
}

test.each([
  ['(this.x as any)!.y;', { usage: 'dereference' }],
  ['for (const a of b ?? this.x) {}', { usage: 'dereference' }],
  ['this.y = this.x();', { usage: 'call', result: { usage: 'store' } }],
  ['f(`${a ? this.x : 1}`);', { usage: 'text' }],
  ['f(a + this.x + "px");', { usage: 'text' }],
  ['f([this.x, 1].join());', { usage: 'text' }],
  ['console.log({ a: this.x });', { usage: 'text', callee: 'console' }],
  ['(a * this.x).toFixed();', { usage: 'arithmetic' }],
  ['table[this.x].y;', { usage: 'key' }],
  ['if (!this.x) return;', { usage: 'condition', ifUnset: 'returns' }],
  ['if (a && this.x) f();', { usage: 'condition', ifUnset: 'skips' }],
  ['if (this.x || a) f(); else g();', { usage: 'condition', ifUnset: 'acts', unsetCall: 'g' }],
  ['if (this.x == null) { f(); process.exit(1); }', { usage: 'test', ifUnset: 'throws' }],
  ['if (typeof this.x !== "string") throw a;', { usage: 'test', ifUnset: 'throws' }],
  ['if (this.x) return; throw a;', { usage: 'condition', ifUnset: 'throws' }],
  ['assert(this.x > 0);', { usage: 'compare', operator: '>', operand: '0', unsetCall: 'assert' }],
  ['a = 0 < this.x;', { usage: 'compare', operator: '>', operand: '0' }],
  ["this.y = this.x ?? 'a';", { usage: 'fallback', operator: '??', operand: '"a"' }],
  [
    'return this.x?.a.b() ?? 10;',
    {
      usage: 'optional',
      result: { usage: 'fallback', operator: '??', operand: '10' },
    },
  ],
  ['f(this.x || (this.x = []));', { usage: 'fallback', operator: '||', ifUnset: 'fills' }],
  ['this.x ??= [];', { usage: 'fill' }],
  ['f({ ...this.x });', { usage: 'spread' }],
  ['this.y = { next: this.x };', { usage: 'store', boxed: 'next' }],
  ['new TypeError(this.x);', { usage: 'text' }],
  ['new ParseError(a, this.x);', { usage: 'argument', callee: 'ParseError', position: 1 }],
  ['new Repo(1, this.x);', { usage: 'argument', callee: 'Repo', position: 1 }],
  ['clearTimeout(this.x);', { usage: 'discard' }],
  ['const a = this.x; b.a = 1; f(a); return a * 2;', { usage: 'arithmetic' }],
  ['const a = this.x; if (a) a.b();', { usage: 'condition', ifUnset: 'skips-use' }],
  ['if (!this.x) { f(); this.x = []; }', { usage: 'condition', ifUnset: 'fills' }],
  [
    "if (!this.x) Object.defineProperty(this, 'x', d);",
    { usage: 'condition', ifUnset: 'fills', unsetCall: 'defineProperty' },
  ],
  [
    "if (!this.x) Object.defineProperty(this, 'xy', d);",
    { usage: 'condition', ifUnset: 'acts', unsetCall: 'defineProperty' },
  ],
  [
    'f((_a = this.x) !== null && _a !== void 0 ? _a : 1);',
    { usage: 'fallback', operator: '??', operand: '1' },
  ],
  [
    '(_a = this.x) == null ? void 0 : _a.push(1);',
    { usage: 'optional', adds: true, result: { usage: 'discard' } },
  ],
  ['if (!this.x) /* this.x = 1 */ f();', { usage: 'condition', ifUnset: 'acts', unsetCall: 'f' }],
  ['child.x = this.x; this.x = 1;', { usage: 'store' }],
  ['const old = this.x; this.x = 1; f(old);', { usage: 'previous' }],
  ['if (now - this.x < 300) return; this.x = now;', { usage: 'previous' }],
  ['if (300 >= (now - this.x)) return; this.x = now;', { usage: 'previous' }],
  ['if (now - this.x > 300) this.x = now;', { usage: 'arithmetic' }],
  ['if (now - this.x < 300) return;', { usage: 'arithmetic' }],
  ['a = Boolean(this.x);', { usage: 'condition' }],
  ['if (this.x) throw a; f();', { usage: 'condition', ifUnset: 'passes' }],
  [
    'if (!record(this.x)) this.x = {};',
    { usage: 'argument', callee: 'record', position: 0, ifUnset: 'fills' },
  ],
  ['const box = [this.x]; box.pop();', { boxed: '' }],
  ['const { x } = this; return `${x}`;', { usage: 'text' }],
  ['const { x = 2 } = this;', { usage: 'fallback', operand: '2' }],
  ['const f = (x) => x.y;', { usage: 'dereference' }],
])('%s', (statements, use) => {
  const { indirect, ...found } = useIn(statements);
  expect({ ...found, into: undefined, ends: undefined, feeds: undefined }).toEqual(use);
  expect(!!indirect).toBe(/^const (a|old|f|\{ x \}) =/.test(statements));
});

test.each([
  ['this.y = `${this.x}`.trim();', { into: 'y' }],
  ['const a = this.x * 2; const b = [a]; this.y = f(b);', { into: 'y' }],
  ['const { x } = this; return x + 1;', { ends: 'returned' }],
  ['if (f(this.x) > 1) g();', { ends: 'tested' }],
  ['f(this.x + 1);', { ends: 'passed' }],
  ['this.x + 1;', { ends: 'dropped' }],
  ['table[key] = this.x;', { ends: 'stored' }],
  ["this['x'] = link(this.x);", { into: 'x', feeds: true }],
  ['node.next = this.x; this.y = this.x = node;', { into: 'next', feeds: true }],
  ['child.x = this.x; this.x = 1;', { into: 'x' }],
  ['const b = { ...this.x }; this.x = f({ ...b });', { into: 'x', feeds: true }],
  ['const b = { ...this.x }; this.x = f(c.b);', {}],
])('where it ends up: %s', (statements, destination) => {
  const { into, ends, feeds } = useIn(statements);
  expect({ into, ends, feeds }).toEqual(destination);
});

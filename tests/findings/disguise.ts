/** Changes how a program looks, and nothing that it does. Lines keep their numbers. */
import { EventEmitter } from 'node:events';
import { Transform } from 'node:stream';
import ts from 'typescript';

type Files = Record<string, string>;
/** Gives a whole number below its argument. */
type Pick = (count: number) => number;

const isSource = (name: string) => /\.[cm]?[jt]s$/.test(name);

function nodesOf(name: string, text: string) {
  const nodes: ts.Node[] = [];
  const collect = (node: ts.Node): void => void (nodes.push(node), ts.forEachChild(node, collect));
  collect(ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true));
  return nodes;
}

function edit(files: Files, change: (node: ts.Node) => [end: number, text: string] | undefined) {
  const edited = Object.entries(files).map(([name, text]) => {
    const edits = (isSource(name) ? nodesOf(name, text) : []).flatMap((node) => {
      const found = change(node);
      return found ? [[node.getStart(), ...found] as const] : [];
    });
    for (const [start, end, insert] of edits.sort((a, b) => b[0] - a[0]))
      text = text.slice(0, start) + insert + text.slice(end);
    return [name, text];
  });
  return Object.fromEntries(edited) as Files;
}

/** The names that the language, Node and CommonJS give a meaning. */
const builtIn = new Set(
  [
    globalThis,
    ...[
      Object,
      Function,
      Array,
      String,
      Number,
      Map,
      Set,
      Promise,
      Error,
      EventEmitter,
      Transform,
    ].flatMap((type) => [type, type.prototype]),
    ...[Reflect, Math, JSON, console, process, new Error()],
    Object.getOwnPropertyDescriptor({ a: 0 }, 'a'),
    { this: 0, exports: 0, module: 0, require: 0, inherits: 0, next: 0, EventEmitter, Transform },
  ].flatMap((holder) => Object.getOwnPropertyNames(holder)),
);

/** Starts of names that suggest an old value, a guard, a clean-up, a check, or nothing. */
const TEMPTING =
  'prev last old isReady init mounted stop dispose reset set get is assert fail throw on add with z Z'.split(
    ' ',
  );

export function renamed(files: Files, pick: Pick) {
  const sources = Object.entries(files).filter(([name]) => isSource(name));
  const nodes = sources.flatMap(([name, text]) => nodesOf(name, text));
  // A key may be spelt out or put together in a string.
  const strings = nodes
    .filter(ts.isStringLiteralLike)
    .map(({ text }) => text)
    .filter((text) => text.length > 2);
  const data = Object.entries(files).filter(
    ([name]) => name.endsWith('.json') && !/^(plain|tsconfig|package|sample)\./.test(name),
  );
  const isFixed = (name: string) =>
    builtIn.has(name) ||
    strings.some((text) => name === text || (/^[A-Z]/.test(text) && name.endsWith(text))) ||
    data.some(([, text]) => text.includes(name));
  const isDeclared = (node: ts.Node) => {
    const { parent } = node;
    if ((parent as ts.NamedDeclaration).name !== node || ts.isImportSpecifier(parent)) return false;
    if (ts.isMetaProperty(parent)) return false;
    if (!ts.isPropertyAccessExpression(parent)) return true;
    return ts.isBinaryExpression(parent.parent) && parent.parent.left === parent;
  };
  const imported = nodes
    .filter((node) => ts.isImportDeclaration(node) && node.getText().includes('node:'))
    .map((node) => node.getText())
    .join();
  const names = new Map<string, string>();
  for (const { text } of nodes.filter(ts.isMemberName).filter(isDeclared)) {
    if (names.has(text) || isFixed(text) || imported.includes(text)) continue;
    const start = TEMPTING[pick(TEMPTING.length)];
    names.set(text, `${text.startsWith('#') ? '#' : ''}${start}Q${names.size}`);
  }
  const change = (node: ts.Node): [number, string] | undefined =>
    ts.isMemberName(node) && names.has(node.text) ? [node.end, names.get(node.text)!] : undefined;
  return { files: edit(files, change), names };
}

export function commented(files: Files, pick: Pick) {
  const members = Object.values(files).flatMap((text) => text.match(/this\.#?\w+/g) ?? []);
  const comment = () => {
    const member = members[pick(members.length || 1)] ?? 'this.x';
    const texts = [
      `${member} = 1;`,
      `${member}.close();`,
      'else',
      'x = a ?? b',
      'long '.repeat(500),
    ];
    return `/* ${texts[pick(texts.length)]} */ `;
  };
  const takesOne = (node: ts.Node) =>
    ts.isStatement(node) ||
    ts.isClassElement(node) ||
    (ts.isBinaryExpression(node.parent ?? node) &&
      (node.parent as ts.BinaryExpression).right === node);
  return edit(files, (node) =>
    takesOne(node) && pick(3) > 0 ? [node.getStart(), comment()] : undefined,
  );
}

/**
 * A hook in the middle of `find().run()` would show in "find(...).run is not a function". So the hook
 * gets a replica of the code's outline, which it runs in the code's place when that is bound to fail.
 *
 *     find(id).run(1)  →  foresee(function* (find) { find().run() }, hook(find(id)), "call", ["run"], 2).run(1)
 */
import * as ts from 'typescript';
import type { Demand } from '../../runtime/follow/protocol.ts';
import {
  isMember,
  isThis,
  nameOfMember,
  outermost,
  privateNameOf,
  unwrap,
} from '../../syntax/nodes.ts';
import { quote } from '../hooks.ts';
import { type Following, through } from './context.ts';

interface Outline {
  code: string;
  root: string;
  /** How many members and calls lie between its root and its value. */
  length: number;
}

function outlineOf(expression: ts.Expression): Outline | undefined {
  const node = unwrap(expression);
  if (ts.isIdentifier(node)) return { code: node.text, root: node.text, length: 0 };
  if (isThis(node)) return { code: 'this', root: '', length: 0 };
  // The engine quotes all three as "(intermediate value)".
  if (ts.isAwaitExpression(node) || ts.isNewExpression(node))
    return { code: '(yield)', root: '', length: 0 };
  const name = isMember(node) && !privateNameOf(node) ? nameOfMember(node) : undefined;
  if (name === undefined && !ts.isCallExpression(node)) return undefined;
  const { expression: inner, questionDotToken } = node as ts.CallExpression;
  const outline = outlineOf(inner);
  const link = `${questionDotToken ? '?.' : ''}${name === undefined ? '()' : `[${quote(name)}]`}`;
  return outline && { ...outline, code: outline.code + link, length: outline.length + 1 };
}

/** What the code around a value needs of it, and that code's outline. */
function useOf(node: ts.Node, code: string): [Demand, string] | undefined {
  const { parent } = node;
  if (ts.isCallExpression(parent) && parent.expression === node)
    return [parent.questionDotToken ? 'optional-call' : 'call', `${code}()`];
  if (ts.isForOfStatement(parent) && !parent.awaitModifier)
    return ['iterate', `for(var $i of ${code});`];
  if (ts.isSpreadElement(parent) && ts.isArrayLiteralExpression(parent.parent))
    return ['iterate', `[...${code}]`];
  if (!ts.isVariableDeclaration(parent) || !ts.isObjectBindingPattern(parent.name))
    return undefined;
  const first = parent.name.elements[0];
  const key = first?.propertyName ?? first?.name;
  return key && ts.isIdentifier(key) ? ['destructure', `var {${key.text}:$i}=${code}`] : undefined;
}

/** For a value that has been wrapped in a hook although an error may quote it. */
export function keepMessage(wrapped: ts.Expression, following: Following): void {
  const steps: string[] = [];
  let node = outermost(wrapped);
  for (; isMember(node.parent) && node.parent.expression === node; node = outermost(node.parent))
    steps.push(quote(nameOfMember(node.parent) ?? ''));
  const outline = outlineOf(node as ts.Expression);
  const use = outline && useOf(node, outline.code);
  if (!use) return;
  const replica = `function*(${outline.root}){${use[1]}}`;
  const rest = [quote(use[0]), `[${steps.join(',')}]`, outline.length];
  following.edits.wrap(wrapped, through(following, 'foresee', replica, ...rest));
}

/** Which class a piece of code belongs to, by its text alone. */
import * as ts from 'typescript';
import { looksLikeClass } from '../trace/names.ts';
import { assignedName, hasSameThis } from './nodes.ts';
import { prototypeOwner } from './old-style.ts';
import { nameOfFunction } from './sites/function.ts';

/** A function, an initializer or a static block. */
export const isCode = (node: ts.Node): boolean =>
  ts.isFunctionLike(node) ||
  ts.isPropertyDeclaration(node) ||
  ts.isClassStaticBlockDeclaration(node);

/** The class that a method, a field or a constructor function belongs to. */
export function classOf(code: ts.Node): [name: string, node: ts.Node] | undefined {
  const { parent } = code;
  if (ts.isClassLike(parent))
    return [parent.name?.text ?? assignedName(parent) ?? '(anonymous)', parent.name ?? parent];
  if (!ts.isFunctionDeclaration(code) && !ts.isFunctionExpression(code)) return undefined;
  const own = nameOfFunction(code) ?? '';
  const name = prototypeOwner(code) ?? (looksLikeClass(own) ? own : undefined);
  return name === undefined ? undefined : [name, code];
}

/** The class whose object `this` is at a node. */
export function classOfThis(node: ts.Node): [name: string, node: ts.Node] | undefined {
  const host = ts.findAncestor(
    node,
    (each) => isCode(each) && (!ts.isFunctionLike(each) || !hasSameThis(each)),
  );
  return host && classOf(host);
}

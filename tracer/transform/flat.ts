/**
 * Every node costs time to make and print, and a hook has a dozen. When the result is only going to be
 * printed, code that holds nothing to lower is joined into one node with that text as its name.
 */
import * as ts from 'typescript';
import { Kind } from './kind.ts';

interface Flat extends ts.Identifier {
  code: string;
  /** The program's own name or `this` in it, which is where an error from it would point. */
  origin: ts.TextRange | undefined;
}

export function flat(code: string, origin?: ts.TextRange): ts.Expression {
  const node = ts.factory.createIdentifier(code) as Flat;
  node.code = code;
  node.origin = origin;
  return origin ? ts.setSourceMapRange(node, origin) : node;
}

export function isFlat(node: ts.Node): node is Flat {
  return (node as Flat).code !== undefined;
}

/** The text of a node that has no parts. */
export function codeOf(node: ts.Expression): string | undefined {
  if (node.kind === Kind.ThisKeyword) return 'this';
  return ts.isIdentifier(node) ? ((node as Flat).code ?? node.text) : undefined;
}

export function originOf(node: ts.Expression): ts.TextRange | undefined {
  return isFlat(node) ? node.origin : node.pos >= 0 ? node : undefined;
}

/** Joins two operands if one is flat and the other has no parts; else gives undefined. */
export function joinFlat(
  left: ts.Expression,
  join: (left: string, right: string) => string,
  right: ts.Expression,
): ts.Expression | undefined {
  if (!isFlat(left) && !isFlat(right)) return undefined;
  const first = codeOf(left);
  const second = codeOf(right);
  return first === undefined || second === undefined
    ? undefined
    : flat(join(first, second), originOf(right) ?? originOf(left));
}

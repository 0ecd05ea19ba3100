/** Recognises classes written, or compiled, as constructor functions and prototypes. */
import * as ts from 'typescript';
import { looksLikeClass } from '../trace/names.ts';
import type { Bindings } from './bindings.ts';
import { Kind } from './kind.ts';
import {
  assignedName,
  containsNode,
  hasModifier,
  hasSameThis,
  isAssignment,
  isMember,
  isThis,
  lastName,
  nameOfMember,
  nameOfProperty,
  outermost,
  unwrap,
} from './nodes.ts';

function classOfPrototype(node: ts.Expression): string | undefined {
  const inner = unwrap(node);
  return isMember(inner) && nameOfMember(inner) === 'prototype'
    ? lastName(inner.expression)
    : undefined;
}

/** `Name`, for the function in `Name.prototype.f = …` or in `Name.prototype = { f … }`. */
export function prototypeOwner(node: ts.FunctionLikeDeclaration): string | undefined {
  let holder = outermost(node).parent;
  if (holder && isAssignment(holder)) {
    const target = unwrap(holder.left);
    return isMember(target) ? classOfPrototype(target.expression) : undefined;
  }
  if (holder && ts.isPropertyAssignment(holder)) holder = holder.parent;
  const assignment = holder && ts.isObjectLiteralExpression(holder) ? holder.parent : undefined;
  return assignment && isAssignment(assignment) ? classOfPrototype(assignment.left) : undefined;
}

/** `function () { this.constructor = Sub; }` makes a prototype, not an object of a class. */
function linksPrototypes({ body }: ts.FunctionDeclaration | ts.FunctionExpression): boolean {
  const [only, ...rest] = body!.statements;
  const action = only && ts.isExpressionStatement(only) && rest.length === 0 && only.expression;
  return !!action && isAssignment(action) && lastName(action.left) === 'constructor';
}

/** Such a function is checked, each time that it runs, for whether it is constructing. */
export function isConstructorFunction(
  node: ts.FunctionLikeDeclaration,
  { constructed }: Bindings,
): boolean {
  if (!ts.isFunctionDeclaration(node) && !ts.isFunctionExpression(node)) return false;
  if (linksPrototypes(node) || node.asteriskToken || hasModifier(node, Kind.AsyncKeyword))
    return false;
  const assigned = assignedName(node);
  const names = [node.name?.text, assigned].filter((name) => name !== undefined);
  if (prototypeOwner(node) && assigned !== 'constructor') return false;
  if (names.some((name) => constructed.has(name))) return true;
  const parent = outermost(node).parent;
  const handedOut =
    !!parent &&
    (ts.isReturnStatement(parent) || ts.isExportAssignment(parent)) &&
    names.length === 0;
  const exported = hasModifier(node, Kind.DefaultKeyword) || assigned === 'exports';
  // If its file neither constructs nor extends it, only a capital tells it from a listener or a mixin.
  if (names.some(looksLikeClass) || assigned === 'constructor' || exported)
    return containsNode(node.body!, isThis, hasSameThis);
  const setsMember = (child: ts.Node): boolean =>
    isAssignment(child) && isMember(child.left) && isThis(child.left.expression);
  return handedOut && containsNode(node.body!, setsMember, hasSameThis);
}

/** Where Node, Backbone, CoffeeScript and Closure keep a class's base. */
const BASE_MEMBERS = /^(constructor|_*(super_?|parent|base|superclass|superCtor))$/i;

function isBase(node: ts.Expression, call: ts.Node, bindings: Bindings): boolean {
  const name = lastName(node) ?? '';
  const fn = ts.findAncestor(call, ts.isFunctionLike);
  const binding = bindings.resolve(unwrap(node));
  // `onReady.call(this)` runs a callback that the constructor was given.
  if (!fn || (binding?.scope === fn && binding.kind === 'parameter')) return false;
  // The capital is for `Backbone.View.call(this)`, of which the file says nothing else.
  if (bindings.constructed.has(name) || looksLikeClass(name)) return true;
  if (isMember(unwrap(node))) return BASE_MEMBERS.test(name);
  const own = nameOfProperty(fn.name) ?? assignedName(fn) ?? '';
  // A compiler passes the base to a wrapper, or keeps `_createSuper(Sub)` in one of its variables.
  const { initializer } = (binding?.declaration ?? {}) as Partial<ts.VariableDeclaration>;
  const isMadeForIt =
    !!initializer &&
    ts.isCallExpression(initializer) &&
    initializer.arguments.some((each) => lastName(each) === own);
  return (
    isMadeForIt || assignedName(fn) === 'constructor' || !!bindings.bases.get(own)?.includes(name)
  );
}

/** The base that a call in a constructor function runs, if it looks like one. */
export function oldStyleBase(node: ts.Node, bindings: Bindings): ts.Expression | undefined {
  if (!ts.isCallExpression(node) || !node.arguments[0] || !isThis(unwrap(node.arguments[0])))
    return undefined;
  const callee = unwrap(node.expression);
  if (ts.isIdentifier(callee)) return /^_call_?super$/i.test(callee.text) ? callee : undefined;
  if (!isMember(callee) || !/^(call|apply)$/.test(nameOfMember(callee) ?? '')) return undefined;
  return isBase(callee.expression, node, bindings) ? callee.expression : undefined;
}

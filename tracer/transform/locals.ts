/** What a function declares, and which of its values depend on its parameters. */
import * as ts from 'typescript';
import { Kind } from './kind.ts';
import type { Scope } from './scope.ts';
import {
  forEachBoundName,
  hasModifier,
  hasSameThis,
  isAssignment,
  isMember,
  isThis,
  leftmost,
  nameOfMember,
  unwrap,
} from './syntax.ts';

const LAST_BIT = 19;
const EVERY_PARAMETER = 2 ** (LAST_BIT + 1) - 1;

interface Locals {
  declarations: Map<string, ts.VariableDeclaration | ts.ParameterDeclaration>;
  /** For a variable, or `this.name`, a bit for each parameter that its value depends on. */
  masks: Map<string, number>;
}

const analysed = new WeakMap<ts.Node, Locals>();

export function valueParameters(fn: ts.SignatureDeclaration): ts.ParameterDeclaration[] {
  return fn.parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== 'this');
}

function variableName(node: ts.Node): string | undefined {
  if (ts.isIdentifier(node)) return node.text;
  return isMember(node) && isThis(unwrap(node.expression))
    ? `this.${nameOfMember(node)}`
    : undefined;
}

function maskOf(node: ts.Node, masks: Map<string, number>): number {
  if (ts.isFunctionLike(node) || ts.isTypeNode(node)) return 0;
  let mask = masks.get(variableName(node) ?? '') ?? 0;
  if (ts.isPropertyAccessExpression(node)) return mask | maskOf(node.expression, masks);
  if (ts.isPropertyAssignment(node)) return maskOf(node.initializer, masks);
  ts.forEachChild(node, (child) => void (mask |= maskOf(child, masks)));
  return mask;
}

/** What feeds a declaration: its initializer, the list that a loop takes it from, or the call that takes its callback. */
function originOf(node: ts.VariableDeclaration | ts.ParameterDeclaration): ts.Node | undefined {
  if (ts.isParameter(node))
    return ts.isCallExpression(node.parent.parent) ? node.parent.parent : undefined;
  const loop = node.parent.parent;
  return loop && (ts.isForInStatement(loop) || ts.isForOfStatement(loop))
    ? loop.expression
    : node.initializer;
}

function localsOf(fn: ts.FunctionLikeDeclaration): Locals {
  let locals = analysed.get(fn);
  if (locals) return locals;
  const { declarations, masks } = (locals = {
    declarations: new Map(),
    masks: new Map(),
  } as Locals);
  const taint = (name: string, mask: number): void =>
    void masks.set(name, (masks.get(name) ?? 0) | mask);
  taint('arguments', EVERY_PARAMETER);
  valueParameters(fn).forEach((parameter, index) => {
    const bit = 1 << Math.min(index, LAST_BIT);
    forEachBoundName(parameter.name, ({ text }) => {
      declarations.set(text, parameter);
      taint(text, parameter.dotDotDotToken ? EVERY_PARAMETER & -bit : bit);
      if (parameter.modifiers && !hasModifier(parameter, Kind.Decorator))
        taint(`this.${text}`, bit);
    });
  });
  const walk = (node: ts.Node): void => {
    if (ts.isVariableDeclaration(node) || ts.isParameter(node)) {
      const origin = originOf(node);
      forEachBoundName(node.name, ({ text }) => {
        declarations.set(text, node);
        if (origin) taint(text, maskOf(origin, masks));
      });
    } else if (isAssignment(node)) {
      const name = variableName(unwrap(node.left));
      if (name) taint(name, maskOf(node.right, masks));
    }
    if (hasSameThis(node)) ts.forEachChild(node, walk);
  };
  if (fn.body) walk(fn.body);
  analysed.set(fn, locals);
  return locals;
}

function functionOf({ host, fn }: Scope): ts.FunctionLikeDeclaration | undefined {
  return host ?? (fn && ts.isArrowFunction(fn.node) ? fn.node : undefined);
}

function conditionOf(node: ts.Node): ts.Node | undefined {
  if (ts.isIfStatement(node) || ts.isSwitchStatement(node)) return node.expression;
  if (ts.isConditionalExpression(node)) return node.condition;
  return ts.isBinaryExpression(node) && !isAssignment(node) ? node.left : undefined;
}

/** The parameters that `values` are computed from, or that decide whether `at` runs. */
export function dependsOn(
  values: readonly ts.Node[],
  at: ts.Node,
  scope: Scope,
): number | undefined {
  const fn = functionOf(scope);
  if (!fn) return undefined;
  const { masks } = localsOf(fn);
  let mask = values.reduce((all, value) => all | maskOf(value, masks), 0);
  for (let node = at; node.parent && node.parent !== fn; node = node.parent) {
    const condition = conditionOf(node.parent);
    if (condition && condition !== node) mask |= maskOf(condition, masks);
  }
  return mask || undefined;
}

function declarationOf(node: ts.Node, scope: Scope): ts.Node | undefined {
  const fn = functionOf(scope);
  return fn && ts.isIdentifier(node) ? localsOf(fn).declarations.get(node.text) : undefined;
}

export function isLocal(node: ts.Node, scope: Scope): boolean {
  return declarationOf(node, scope) !== undefined;
}

export function isParameter(node: ts.Node, scope: Scope): boolean {
  return declarationOf(node, scope)?.kind === Kind.Parameter;
}

/** The expression starts from an object that this function has just made. */
export function startsFromFreshObject(node: ts.Expression, scope: Scope): boolean {
  const declaration = declarationOf(leftmost(node), scope);
  if (!declaration || !ts.isVariableDeclaration(declaration) || !declaration.initializer)
    return false;
  const value = unwrap(declaration.initializer);
  return (
    ts.isNewExpression(value) ||
    ts.isObjectLiteralExpression(value) ||
    ts.isArrayLiteralExpression(value)
  );
}

/** `this`, or one of the names that people and compilers keep it under. */
export function isSelf(node: ts.Expression, scope: Scope): boolean {
  const inner = unwrap(node);
  if (!ts.isIdentifier(inner)) return isThis(inner);
  return /^(_this\d*|_?self|that|me)$/.test(inner.text) && isLocal(inner, scope);
}

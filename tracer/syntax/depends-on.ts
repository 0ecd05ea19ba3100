/** Which of a function's values depend on its parameters. */
import * as ts from 'typescript';
import { Kind } from './kind.ts';
import type { Place } from './sites/place.ts';
import {
  containsNode,
  forEachBoundName,
  hasModifier,
  hasSameThis,
  isAssignment,
  isMember,
  isSameFunction,
  isThis,
  nameOfMember,
  unwrap,
  valueParameters,
} from './nodes.ts';

const LAST_BIT = 19;
const EVERY_PARAMETER = 2 ** (LAST_BIT + 1) - 1;

/** For a variable, or `this.name`, a bit for each parameter that its value depends on. */
type Masks = Map<string, number>;

const analysed = new WeakMap<ts.Node, Masks>();

function variableName(node: ts.Node): string | undefined {
  if (ts.isIdentifier(node)) return node.text;
  return isMember(node) && isThis(unwrap(node.expression))
    ? `this.${nameOfMember(node)}`
    : undefined;
}

function isName(node: ts.Node): boolean {
  const { parent } = node;
  return (
    (parent as ts.NamedDeclaration)?.name === node && !ts.isShorthandPropertyAssignment(parent)
  );
}

function maskOf(node: ts.Node, masks: Masks): number {
  let mask = 0;
  const add = (child: ts.Node): void => {
    const name = variableName(child);
    const found = name !== undefined && masks.get(name);
    if (found && !isName(child)) mask |= found;
  };
  if (isSameFunction(node)) containsNode(node, add, isSameFunction);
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

function masksOf(fn: ts.FunctionLikeDeclaration): Masks {
  const known = analysed.get(fn);
  if (known) return known;
  const masks: Masks = new Map([['arguments', EVERY_PARAMETER]]);
  const taint = (name: string, mask: number): void =>
    void (mask && masks.set(name, (masks.get(name) ?? 0) | mask));
  valueParameters(fn).forEach((parameter, index) => {
    const bit = 1 << Math.min(index, LAST_BIT);
    forEachBoundName(parameter.name, ({ text }) => {
      taint(text, parameter.dotDotDotToken ? EVERY_PARAMETER & -bit : bit);
      if (parameter.modifiers && !hasModifier(parameter, Kind.Decorator))
        taint(`this.${text}`, bit);
    });
  });
  const follow = (node: ts.Node): void => {
    if (node.kind === Kind.VariableDeclaration || node.kind === Kind.Parameter) {
      const declaration = node as ts.VariableDeclaration;
      const origin = originOf(declaration);
      if (origin)
        forEachBoundName(declaration.name, ({ text }) => taint(text, maskOf(origin, masks)));
    } else if (isAssignment(node)) {
      const name = variableName(unwrap(node.left));
      if (name) taint(name, maskOf(node.right, masks));
    }
  };
  if (fn.body) containsNode(fn.body, follow, hasSameThis);
  analysed.set(fn, masks);
  return masks;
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
  scope: Place,
): number | undefined {
  const own = scope.fn.node;
  const fn = scope.host ?? (own && ts.isArrowFunction(own) ? own : undefined);
  if (!fn) return undefined;
  const masks = masksOf(fn);
  let mask = values.reduce((all, value) => all | maskOf(value, masks), 0);
  for (let node = at; node.parent && node.parent !== fn; node = node.parent) {
    const condition = conditionOf(node.parent);
    if (condition && condition !== node) mask |= maskOf(condition, masks);
  }
  return mask || undefined;
}

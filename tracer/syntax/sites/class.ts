/** The sites of a class and its fields. */
import * as ts from 'typescript';
import { Kind } from '../kind.ts';
import {
  assignedName,
  containsNode,
  decoratorNames,
  hasModifier,
  hasSameThis,
  isAssignment,
  isMember,
  isSameFunction,
  isThis,
  lastName,
  nameOfMember,
  nameOfProperty,
  outermost,
  unwrap,
} from '../nodes.ts';
import { valueFacts } from './member.ts';
import { type LooseFacts, type Place, type Range, rangeOf } from './place.ts';

/** A mixin's class has no name, so it is called after the function that makes it. */
export function nameOfClass(node: ts.ClassLikeDeclaration, { fn }: Place): string | undefined {
  const maker = fn.node && ((fn.node as ts.FunctionExpression).name?.text ?? assignedName(fn.node));
  const byDefault = hasModifier(node, Kind.DefaultKeyword) ? 'default' : undefined;
  return node.name?.text ?? assignedName(node) ?? byDefault ?? (maker ? `${maker}(…)` : undefined);
}

/** From `class` to the opening brace. */
export function headerOf(node: ts.ClassLikeDeclaration, { file }: Place): Range {
  if (node.pos < 0) return [0, 0];
  const { text } = file.source;
  const start = text.indexOf('class', node.modifiers?.end ?? node.getStart(file.source));
  return [start, start + text.slice(start, node.members.pos - 1).trimEnd().length];
}

export function isWrittenConstructor(node: ts.Node): node is ts.ConstructorDeclaration {
  return ts.isConstructorDeclaration(node) && !!node.body;
}

/** The constructor and the methods of its class that it calls on `this`, however indirectly. */
export function setUpOf(node: ts.ClassLikeDeclaration): Set<ts.Node> {
  const found = new Set<ts.Node>(node.members.filter(ts.isConstructorDeclaration));
  const methods = node.members.filter(ts.isMethodDeclaration);
  const follow = (child: ts.Node): void => {
    const callee = ts.isCallExpression(child) && child.expression;
    const name = callee && isMember(callee) && isThis(callee.expression) && nameOfMember(callee);
    if (name)
      for (const method of methods) if (nameOfProperty(method.name) === name) found.add(method);
  };
  for (const member of found) containsNode(member, follow, isSameFunction);
  return found;
}

/** `module.exports = class {}` goes by the variable that takes it too, or else by its file. */
export function nameBehindExports(node: ts.Node, path: string): string {
  let { parent } = outermost(node);
  while (isAssignment(parent) && lastName(parent.left) === 'exports')
    parent = outermost(parent).parent;
  const name = ts.isVariableDeclaration(parent)
    ? nameOfProperty(parent.name)
    : isAssignment(parent)
      ? lastName(parent.left)
      : undefined;
  return name ?? /([^/]*?)(\/index)?\.[^./]*$/.exec(path)?.[1] ?? 'exports';
}

export function isParameterProperty(node: ts.ParameterDeclaration): boolean {
  return node.modifiers?.some(ts.isModifier) === true && ts.isIdentifier(node.name);
}

export function isAmbient(node: ts.PropertyDeclaration): boolean {
  return hasModifier(node, Kind.DeclareKeyword) || hasModifier(node, Kind.AbstractKeyword);
}

function admitsUndefined(type: ts.TypeNode | undefined): boolean {
  if (type && ts.isParenthesizedTypeNode(type)) return admitsUndefined(type.type);
  if (type && ts.isUnionTypeNode(type)) return type.types.some(admitsUndefined);
  return type?.kind === Kind.UndefinedKeyword || type?.kind === Kind.VoidKeyword;
}

function membersReadBy(value: ts.Expression): string[] | undefined {
  const names = new Set<string>();
  const note = (node: ts.Node): void => {
    const name = isMember(node) && isThis(node.expression) && nameOfMember(node);
    if (name) names.add(name);
  };
  if (isSameFunction(value)) containsNode(value, note, isSameFunction);
  return names.size > 0 ? [...names] : undefined;
}

export function fieldFacts(node: ts.PropertyDeclaration, isTypeScript: boolean): LooseFacts {
  const { initializer, type } = node;
  const value = initializer && unwrap(initializer);
  const { literal, valueName } = valueFacts(value);
  const callable = !!value && !isSameFunction(value);
  // `listeners;` is an implicit `any`.
  const isAny = type ? type.kind === Kind.AnyKeyword || type.kind === Kind.UnknownKeyword : !value;
  return {
    name: nameOfProperty(node.name),
    static: hasModifier(node, Kind.StaticKeyword),
    bare: !initializer,
    ambient: isAmbient(node),
    abstract: hasModifier(node, Kind.AbstractKeyword),
    optional: !!node.questionToken || admitsUndefined(type),
    typed: isTypeScript && !isAny,
    never: type?.kind === Kind.NeverKeyword,
    accessor: hasModifier(node, Kind.AccessorKeyword),
    callable,
    usesThis: callable && containsNode(value, isThis, hasSameThis),
    decorators: decoratorNames(node),
    needs: value && membersReadBy(value),
    literal,
    valueName,
  };
}

export function fieldRange(node: ts.PropertyDeclaration, { file }: Place): Range {
  const [start] = rangeOf(node.name, file.source);
  return [start, Math.max(start, (node.initializer ?? node.type ?? node.name).end)];
}

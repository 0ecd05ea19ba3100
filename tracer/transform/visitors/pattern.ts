/** Destructuring. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import type { Scope } from '../scope.ts';
import { isMember, nameOfProperty, unwrap } from '../../syntax/nodes.ts';
import { useOfBinding } from '../../syntax/use.ts';
import { originOf } from './copy.ts';
import { visitValue } from './expression.ts';
import { type PathArguments, planKey } from './path.ts';
import { visit } from './visit.ts';

export type Pattern = ts.ObjectBindingPattern | ts.ObjectLiteralExpression;

export function asPattern(node: ts.Node): Pattern | undefined {
  return ts.isObjectBindingPattern(node) || ts.isObjectLiteralExpression(node) ? node : undefined;
}

/** A property of a pattern: its name, and the pattern or target that takes it. */
function partsOf(element: ts.Node): [name: ts.Node, target: ts.Node] | undefined {
  if (ts.isBindingElement(element))
    return element.dotDotDotToken
      ? undefined
      : [element.propertyName ?? element.name, element.name];
  if (ts.isShorthandPropertyAssignment(element)) return [element.name, element.name];
  return ts.isPropertyAssignment(element) ? [element.name, element.initializer] : undefined;
}

/** A read for each property, and a scan for `...rest`. */
export function patternSites(
  pattern: Pattern,
  args: PathArguments | undefined,
  scope: Scope,
): number[] {
  const { sites } = scope.file;
  const owner = scope.owner?.site;
  const elements: readonly ts.Node[] = ts.isObjectBindingPattern(pattern)
    ? pattern.elements
    : pattern.properties;
  const declaration = pattern.parent;
  const source = ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  return elements.flatMap((element) => {
    const parts = partsOf(element);
    if (!parts) return sites.add('scan', element, { name: 'rest', owner });
    const [name, target] = parts;
    // A later computed key may be a name that this very pattern declares.
    const computes =
      args &&
      ts.isComputedPropertyName(name) &&
      element === elements[0] &&
      ts.isVariableDeclaration(declaration);
    const key =
      nameOfProperty(name) ?? (computes ? planKey(name.expression, args, scope) : undefined);
    if (key === undefined) return [];
    const inner = asPattern(target);
    const isNamed = typeof key === 'string';
    const site = sites.add(
      'read',
      element,
      [{ name: isNamed ? key : undefined, owner }, useOfBinding(element as ts.BindingElement)],
      { key: isNamed ? undefined : key, next: inner && patternSites(inner, args, scope) },
    );
    const isPlain = isNamed && !(element as ts.BindingElement).initializer;
    const origin =
      source && isPlain && !isMember(unwrap(source)) && originOf(target, source, scope);
    if (origin) scope.fn.origins.set(element, { ...origin, site });
    return site;
  });
}

/** Leaves the targets of a destructuring assignment as they are, and visits what is evaluated among them. */
export function visitTargets(
  node: ts.Node,
  scope: Scope,
  found: (target: ts.Expression) => void = () => {},
): void {
  const inner = (child: ts.Node): void => visitTargets(child, scope, found);
  if (ts.isPropertyAssignment(node)) {
    visit(node.name, scope);
    return inner(node.initializer);
  }
  if (ts.isShorthandPropertyAssignment(node))
    return node.objectAssignmentInitializer && visitValue(node.objectAssignmentInitializer, scope);
  if (ts.isBinaryExpression(node)) {
    inner(node.left);
    return visit(node.right, scope);
  }
  const holdsTargets =
    ts.isObjectLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isSpreadElement(node) ||
    ts.isSpreadAssignment(node);
  if (holdsTargets) return ts.forEachChild(node, inner);
  const target = unwrap(node as ts.Expression);
  if (!isMember(target) || target.expression.kind === Kind.SuperKeyword) return;
  if (!ts.isIdentifier(target.expression)) visit(target.expression, scope);
  if (ts.isElementAccessExpression(target)) visit(target.argumentExpression, scope);
  found(target);
}

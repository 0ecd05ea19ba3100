/**
 * Reads of `process.env.NAME`, and the statements that may set it. Bundlers replace that text, so a
 * hook gets only the name, and the recorder looks it up.
 *
 *     process.env.HOST  →  (readEnvironment(site, "HOST"), process.env.HOST)
 */
import * as ts from 'typescript';
import { isEnvironment } from '../../syntax/environment.ts';
import { Kind } from '../../syntax/kind.ts';
import {
  containsNode,
  hasEffects,
  isSameFunction,
  isAssignment,
  isLogical,
  isMember,
  type Member,
  nameOfMember,
  nameOfProperty,
  outermost,
  unwrap,
} from '../../syntax/nodes.ts';
import { useOf, useOfBinding } from '../../syntax/use.ts';
import type { Use } from '../../trace/format.ts';
import {
  afterVisiting,
  always,
  asStatement,
  type Prefix,
  putBefore,
  quote,
  untilOk,
} from '../hooks.ts';
import type { Scope } from '../scope.ts';
import { isHoistedByTestRunner } from './call.ts';
import { siteOfFunction } from './function.ts';
import { repeat } from './path.ts';
import { throwsIfUnset } from '../../syntax/values.ts';

/** `process.env`, if that is what a name starts or stands for. */
function environmentFrom(name: ts.Identifier, { file }: Scope): ts.Node | undefined {
  let node: ts.Expression = name;
  // `globalThis.process.env` is the longest.
  for (let steps = 0; steps < 3; steps++) {
    if (isEnvironment(node, file.bindings)) return outermost(node);
    const { parent } = outermost(node);
    if (!ts.isPropertyAccessExpression(parent)) break;
    node = parent;
  }
  return undefined;
}

/** `name` is undefined for a computed one. */
function readHook(
  at: ts.Node,
  name: string | undefined,
  key: string,
  use: Use,
  scope: Scope,
): string {
  const facts = { name, owner: scope.owner?.site, within: siteOfFunction(scope) };
  const site = scope.file.sites.add('class-use', at, [facts, use]);
  const atTop = scope.mode === 'top' ? 1 : undefined;
  return (name === undefined ? always : untilOk)(scope, 'readEnvironment', site, key, atTop);
}

/** The largest expression in which nothing that matters runs before the read. */
function startedBy(read: ts.Node): ts.Node {
  const node = outermost(read);
  const { parent } = node;
  const goesOn = ts.isBinaryExpression(parent)
    ? !isAssignment(parent) &&
      (parent.left === node || (!isLogical(parent) && !hasEffects(parent.left)))
    : ts.isPrefixUnaryExpression(parent) ||
      ts.isTypeOfExpression(parent) ||
      (ts.isConditionalExpression(parent) && parent.condition === node);
  return goesOn ? startedBy(parent) : node;
}

/** A bundler drops the dead branch of `if (process.env.NODE_ENV === …)`, unless a hook is in the test. */
function placeHook(read: Member, hook: string, use: Use, scope: Scope, prefix: Prefix): void {
  const whole = startedBy(read);
  const { parent } = whole;
  const isBranch = use.usage === 'condition' || use.usage === 'test' || use.usage === 'compare';
  if (ts.isIfStatement(parent))
    afterVisiting(parent, scope, () =>
      scope.file.editor.surround(parent, asStatement([hook], scope), ''),
    );
  else if (isBranch && ts.isBinaryExpression(parent) && isLogical(parent)) return;
  // An error quotes what is called or iterated, and the prefix keeps out of that.
  else if (whole === outermost(read) || throwsIfUnset(useOf(whole))) prefix.push(hook);
  else afterVisiting(whole, scope, () => putBefore(whole, [hook], scope));
}

/** `process.env.MODE = process.env.MODE || 'test'` */
function isOwnDefault(read: Member, { file }: Scope): boolean {
  const outer = ts.findAncestor(read, (node) => isAssignment(node) || ts.isStatement(node));
  const target = outer && isAssignment(outer) && unwrap(outer.left);
  return (
    !!target &&
    isMember(target) &&
    nameOfMember(target) === nameOfMember(read) &&
    isEnvironment(target.expression, file.bindings)
  );
}

function observeRead(read: Member, scope: Scope, prefix: Prefix): void {
  const name = nameOfMember(read);
  const key =
    name === undefined
      ? repeat((read as ts.ElementAccessExpression).argumentExpression, scope)
      : quote(name);
  const use = useOf(read);
  if (key === undefined || use.usage === 'discard' || use.usage === 'call') return;
  if (!isOwnDefault(read, scope))
    placeHook(read, readHook(read, name, key, use, scope), use, scope, prefix);
}

function observePattern({ elements }: ts.ObjectBindingPattern, scope: Scope, prefix: Prefix): void {
  for (const element of elements) {
    const name = nameOfProperty(element.propertyName ?? element.name);
    if (name !== undefined && !element.dotDotDotToken)
      prefix.push(readHook(element, name, quote(name), useOfBinding(element), scope));
  }
}

/** Has the recorder look at the environment before and after a statement, to tell whether it set a variable. */
function observeSetter(expression: ts.Node, scope: Scope, name?: string): void {
  const statement = outermost(expression).parent;
  if (!ts.isExpressionStatement(statement)) return;
  const site = scope.file.sites.add('write', expression, { name, within: siteOfFunction(scope) });
  const look = (at?: number): string => asStatement([always(scope, 'checkEnvironment', at)], scope);
  afterVisiting(statement, scope, () => scope.file.editor.surround(statement, look(), look(site)));
}

export function observeEnvironment(name: ts.Identifier, scope: Scope, prefix: Prefix): void {
  const node = scope.file.mayUseProcess ? environmentFrom(name, scope) : undefined;
  if (!node) return;
  const { parent } = node;
  if (ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name))
    return observePattern(parent.name, scope, prefix);
  // Object.assign(process.env, settings)
  if (ts.isCallExpression(parent) && parent.arguments[0] === node)
    return observeSetter(parent, scope);
  if (!isMember(parent) || parent.expression !== node) return;
  const user = outermost(parent).parent;
  if (isAssignment(user) && user.left === outermost(parent))
    observeSetter(user, scope, nameOfMember(parent));
  else if (ts.isDeleteExpression(user)) observeSetter(user, scope);
  else observeRead(parent, scope, prefix);
}

/** `dotenv.config();` at the top level, where a package may set the variables. Before it is visited. */
export function observePackageCall(statement: ts.Node, scope: Scope): void {
  const call = ts.isExpressionStatement(statement) && unwrap(statement.expression);
  if (!call || call.kind !== Kind.CallExpression || scope.file.isIgnored?.(statement)) return;
  if (containsNode(call, isHoistedByTestRunner, isSameFunction)) return;
  const { expression } = call as ts.CallExpression;
  const from = scope.file.bindings.importedFrom(
    ts.isBinaryExpression(unwrap(expression))
      ? (unwrap(expression) as ts.BinaryExpression).right
      : expression,
  );
  // A call that takes a function registers it, as `describe` and `app.get` do.
  const registers = (call as ts.CallExpression).arguments.some(ts.isFunctionLike);
  if (from !== undefined && !registers) observeSetter(call, scope);
}

/** The arguments of a call or a `new`, among which the object may be handed to other code. */
import * as ts from 'typescript';
import { looksLikeClass } from '../../trace/names.ts';
import {
  always,
  isRecordingInFull,
  type Prefix,
  putBefore,
  tap,
  whileRecording,
} from '../hooks.ts';
import { Kind } from '../../syntax/kind.ts';
import type { Scope } from '../scope.ts';
import type { LooseHints } from '../sites.ts';
import {
  containsNode,
  hasSameThis,
  isMember,
  isThis,
  lastName,
  leftmost,
  nameOfMember,
  privateNameOf,
  unwrap,
} from '../../syntax/nodes.ts';
import { escapeFacts } from '../../syntax/sites/escape.ts';
import { splitElements } from './expression.ts';
import { declaringClass, mayBeErased, repeat } from './path.ts';
import { observeReflection } from './whole-object.ts';
import { isSelf, mayBeTheObject } from '../../syntax/sites/member.ts';
import { holds } from '../../syntax/values.ts';

type Call = ts.CallExpression | ts.NewExpression;

/** The platform's own ways to keep a function. */
const LISTENS = /^(on|once|(add|prepend)(Once|Event)?Listener|push|unshift|add|set|setInterval)$/;

/** What a constructor hands to an object's method may be kept, unless that is an array's or a promise's. */
function mayKeep(call: Call, name: string, { fn, owner, mode }: Scope): boolean {
  const isSetUp = fn.node ? !!owner?.setUp.has(fn.node) : mode === 'inline';
  const isBuiltIn =
    name in Array.prototype || name in Promise.prototype || name in String.prototype;
  return LISTENS.test(name) || (isSetUp && isMember(unwrap(call.expression)) && !isBuiltIn);
}

/** Test runners move these above the imports, and so above the hooks' declaration. */
export function isHoistedByTestRunner(node: ts.Node): boolean {
  if (node.kind !== Kind.PropertyAccessExpression) return false;
  const { expression, name } = node as ts.PropertyAccessExpression;
  const isRunner = ts.isIdentifier(expression) && /^(jest|vi|vitest)$/.test(expression.text);
  return isRunner && /mock$|^hoisted$|mockModule$/i.test(name.text);
}

/** The expression starts from an object that a function has just made. */
export function startsFromFreshObject(node: ts.Expression, { file, fn }: Scope): boolean {
  const declaration = file.bindings.resolve(leftmost(node))?.declaration;
  const isLocal =
    !!fn.node && !!declaration && declaration.pos > fn.node.pos && declaration.end < fn.node.end;
  return isLocal && (holds(declaration, 'literal') || holds(declaration, 'new'));
}

/** The `this` that an argument is, or that it holds as in `{ owner: this }`. */
function selfIn(argument: ts.Expression, scope: Scope): ts.Expression | undefined {
  const node = unwrap(argument);
  if (isSelf(node, scope)) return node;
  if (scope.thisUnready) return undefined;
  const values = ts.isObjectLiteralExpression(node)
    ? node.properties.filter(ts.isPropertyAssignment).map(({ initializer }) => initializer)
    : ts.isArrayLiteralExpression(node)
      ? node.elements
      : [];
  return values.map(unwrap).find((value) => isSelf(value, scope));
}

/** What a name stands for, if this very method or constructor declares it. */
function definitionOf(name: ts.Node, { file, host }: Scope): ts.Node | undefined {
  const declaration = file.bindings.resolve(name)?.declaration;
  if (!declaration || !host || declaration.pos < host.pos || declaration.end > host.end)
    return undefined;
  const value = ts.isVariableDeclaration(declaration) && declaration.initializer;
  return value ? unwrap(value) : declaration;
}

/**
 * `() => this.tick()`, `function () { self.tick(); }`, `this.tick.bind(this)`, or a name for one of
 * them. Also `this.tick`, if that is a field.
 */
function isClosureOverThis(argument: ts.Expression, scope: Scope): boolean {
  const given = unwrap(argument);
  if (isMember(given)) return isThis(given.expression);
  const node = definitionOf(given, scope) ?? given;
  const isAlias = (child: ts.Node): boolean => {
    const value = definitionOf(child, scope);
    return !!value && isThis(value);
  };
  if (ts.isArrowFunction(node) && containsNode(node.body, isThis, hasSameThis)) return true;
  if (ts.isFunctionLike(node)) return containsNode(node, isAlias);
  return (
    ts.isCallExpression(node) && lastName(node.expression) === 'bind' && node.arguments.some(isThis)
  );
}

/** The object whose method is called, as a root that can be had again and the members from there. */
function receiverOf(call: Call, scope: Scope): [root: string | undefined, hints: LooseHints] {
  const callee = unwrap(call.expression);
  if (!isMember(callee)) return [undefined, {}];
  const local = startsFromFreshObject(callee, scope);
  const own = isSelf(leftmost(callee), scope);
  const path: string[] = [];
  let node = unwrap(callee.expression);
  for (; isMember(node) && !privateNameOf(node); node = unwrap(node.expression))
    path.unshift(nameOfMember(node) ?? '');
  const name = privateNameOf(node);
  const isField = !!name && declaringClass(name, scope)?.privates.get(name) === 'field';
  const holder =
    isField &&
    !ts.isOptionalChain(node) &&
    repeat((node as ts.PropertyAccessExpression).expression, scope);
  // Not for `repeat`: hooks on every `process.env.MODE` would keep bundlers from replacing it.
  const isProcess = ts.isIdentifier(node) && node.text === 'process';
  const code = repeat(node, scope) ?? (isProcess ? 'process' : undefined);
  const root = holder ? `${holder}.${name}` : mayBeErased(node, scope) ? undefined : code;
  return [root, { local, own, path: path.length > 0 ? path : undefined }];
}

/** Returns the escape's site and its object, if the callee may store something on that. */
function observeHandover(
  call: Call,
  position: number,
  scope: Scope,
): [site: number, object: string] | undefined {
  const argument = call.arguments![position]!;
  const name = lastName(call.expression) ?? '';
  const { stores, copies } = escapeFacts(call);
  const self =
    selfIn(argument, scope) ??
    (stores && mayBeTheObject(argument, scope) ? unwrap(argument) : undefined);
  const closure =
    !self && !scope.thisUnready && mayKeep(call, name, scope) && isClosureOverThis(argument, scope);
  if ((!self && !closure) || name === 'bind') return undefined;
  const [root, hints] = receiverOf(call, scope);
  const member = unwrap(argument);
  const key = closure && isMember(member) ? (nameOfMember(member) ?? '') : undefined;
  const facts = {
    name: name || undefined,
    stores,
    closure,
    copies: copies && position === 0,
    owner: scope.owner?.site,
  };
  const site = scope.file.sites.add('escape', call, facts, [hints, { position, key }]);
  if (!self) return void tap(argument, scope, { name: 'escape', site, rest: [root, 'this'] });
  const object = repeat(self, scope)!;
  // The callee only borrows it as its `this`.
  if (position === 0 && (name === 'call' || name === 'apply')) return [site, object];
  const holder = hints.own ? repeat(leftmost(call.expression), scope) : undefined;
  // The hook's own `this` must not throw ahead of the check for it.
  if (scope.thisUnready) tap(argument, scope, { name: 'escape', site, rest: [root, holder] });
  else putBefore(argument, [whileRecording(scope, 'escape', site, object, root, holder)], scope);
  return [site, object];
}

/** Tells the recorder where the next construction comes from. Built-in classes need no telling. */
function announceNew(node: ts.NewExpression, scope: Scope, prefix: Prefix): void {
  const callee = unwrap(node.expression);
  const start = leftmost(callee);
  if (ts.isIdentifier(start) && !scope.file.bindings.resolve(start) && !repeat(start, scope))
    return;
  const code = isThis(callee) ? undefined : repeat(callee, scope);
  const name = lastName(callee);
  const facts = {
    name: code || looksLikeClass(name ?? '') ? name : undefined,
    owner: scope.owner?.site,
  };
  prefix.push(always(scope, 'creating', scope.file.sites.add('new', node, facts), code));
}

/** `prefix` is undefined once other code of the chain has run. `isFree`: the result may be wrapped. */
export function visitInvocation(
  node: Call,
  scope: Scope,
  prefix: Prefix | undefined,
  isFree: boolean,
): void {
  const args = node.arguments ?? [];
  if (ts.isNewExpression(node) && prefix) announceNew(node, scope, prefix);
  splitElements(args, scope, prefix);
  if (ts.isCallExpression(node) && observeReflection(node, scope)) return;
  if (scope.mode === 'top') return;
  let handed: ReturnType<typeof observeHandover>;
  args.forEach((argument, position) => {
    if (!ts.isSpreadElement(argument)) handed = observeHandover(node, position, scope) ?? handed;
  });
  if (!handed! || !isFree) return;
  const test = (): string => isRecordingInFull(scope);
  tap(node, scope, { name: 'returned', site: handed[0], rest: [handed[1]], test });
}

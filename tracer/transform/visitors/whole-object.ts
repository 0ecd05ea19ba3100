/** Reads that name no member, such as `{ ...this }`, or that only ask whether one is there. */
import * as ts from 'typescript';
import type { Use } from '../../trace/format.ts';
import { always, isLoaded, putBefore, tap, whileRecording } from '../hooks.ts';
import type { Scope } from '../scope.ts';
import { isLiteral, isMember, lastName, nameOfMember, unwrap } from '../../syntax/nodes.ts';
import { useOf, useOfExistenceTest } from '../../syntax/use.ts';
import { observeLoweredPrivate } from './lowered-private.ts';
import { PathArguments, planKey, repeat } from './path.ts';
import { holds } from '../../syntax/values.ts';

/** For each object, the functions that list the members of their first argument. */
const SCANS = new Map([
  ['Object', /^(keys|values|entries|getOwnPropertyNames|getOwnPropertyDescriptors)$/],
  ['Reflect', /^ownKeys$/],
  ['JSON', /^stringify$/],
]);

export function observeScan(object: ts.Expression, name: string, at: ts.Node, scope: Scope): void {
  const node = unwrap(object);
  const declaration = scope.file.bindings.resolve(node)?.declaration;
  const code = repeat(node, scope);
  if (holds(declaration, 'literal') || (code === undefined && !isMember(node))) return;
  const site = scope.file.sites.add('scan', at, { name, owner: scope.owner?.site });
  if (code === undefined) tap(object, scope, { name: 'scan', site, test: () => isLoaded(scope) });
  else putBefore(object, [always(scope, 'scan', site, code)], scope);
}

/** The hook goes before the operand that is evaluated last. */
function observeLookup(
  at: ts.Node,
  object: ts.Expression,
  name: ts.Expression,
  use: Use,
  scope: Scope,
): void {
  const args = new PathArguments();
  const code = repeat(object, scope);
  const key = code === undefined || scope.mode === 'top' ? undefined : planKey(name, args, scope);
  if (key === undefined) return;
  const isNamed = typeof key === 'string';
  const facts = { name: isNamed ? key : undefined, owner: scope.owner?.site, ...use };
  const site = scope.file.sites.add('read', at, facts, { key: isNamed ? undefined : key });
  const last = object.end > name.end ? object : name;
  putBefore(last, [whileRecording(scope, 'read', site, code, ...args.list(scope))], scope);
}

export function observeExistenceTest(
  test: ts.Node,
  object: ts.Expression,
  name: ts.Expression,
  scope: Scope,
): void {
  if (!ts.isPrivateIdentifier(name))
    observeLookup(test, object, name, useOfExistenceTest(test), scope);
}

/** After the call's arguments have been visited. Returns whether the call only looks at them. */
export function observeReflection(call: ts.CallExpression, scope: Scope): boolean {
  const callee = unwrap(call.expression);
  // An array pattern would run an iterator for every call.
  const { 0: first, 1: second } = call.arguments;
  if (!first || call.arguments.some(ts.isSpreadElement)) return false;
  if (observeLoweredPrivate(call, scope)) return true;
  if (!isMember(callee)) {
    const clones = lastName(callee) === 'structuredClone';
    if (clones) observeScan(first, 'structuredClone', call, scope);
    return clones;
  }
  const holder = lastName(callee.expression) ?? '';
  const method = nameOfMember(callee) ?? '';
  const is = (object: string, name: string): boolean => holder === object && method === name;
  if (is('Object', 'assign')) {
    for (const source of call.arguments.slice(1))
      if (!isLiteral(source)) observeScan(source, 'assign', call, scope);
    return false;
  }
  if (SCANS.get(holder)?.test(method)) observeScan(first, method, call, scope);
  else if (method === 'hasOwnProperty') observeExistenceTest(call, callee.expression, first, scope);
  else if (
    second &&
    (is('Object', 'hasOwn') || is('Reflect', 'has') || is('hasOwnProperty', 'call'))
  )
    observeExistenceTest(call, first, second, scope);
  else if (second && is('Reflect', 'get')) observeLookup(call, first, second, useOf(call), scope);
  else return false;
  return true;
}

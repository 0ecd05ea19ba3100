/**
 * Private fields that tsc or esbuild has turned into weak maps, for an older engine.
 *
 *     #side = 4        _Square_side.set(this, 4)                          __privateAdd(this, _side, 4)
 *     this.#side       __classPrivateFieldGet(this, _Square_side, "f")    __privateGet(this, _side)
 *     this.#side = 5   __classPrivateFieldSet(this, _Square_side, 5, "f") __privateSet(this, _side, 5)
 */
import * as ts from 'typescript';
import { isAnonymousDefinition, isMember, isThis, lastName } from '../../syntax/nodes.ts';
import { valueFacts } from '../../syntax/sites/member.ts';
import { useOf } from '../../syntax/use.ts';
import { always, putBefore, tap, whileRecording } from '../hooks.ts';
import type { ClassContext, Scope } from '../scope.ts';
import { repeat } from './path.ts';

const READS = /^__(classPrivateFieldGet|privateGet)$/;
const WRITES = /^__(classPrivateFieldSet|privateSet)$/;

interface Installed {
  self: ts.Expression;
  map: ts.Identifier;
  value: ts.Expression | undefined;
}

/** For each class, the names of its fields by those of their maps. */
const fieldsOf = new WeakMap<ClassContext, Map<string, string>>();

function asInstalled(node: ts.Expression): Installed | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const { expression: callee, arguments: args } = node;
  const isSet = isMember(callee) && lastName(callee) === 'set' && args.length === 2;
  if (!isSet && lastName(callee) !== '__privateAdd') return undefined;
  const map = isSet ? callee.expression : args[1];
  return map && ts.isIdentifier(map) && isThis(args[0]!)
    ? { self: args[0]!, map, value: args[isSet ? 1 : 2] }
    : undefined;
}

/** Before the class's members are visited. The source map's text tells a field's map from the program's own. */
export function findLoweredPrivates(constructor: ts.ConstructorDeclaration, scope: Scope): void {
  const { owner, file } = scope;
  if (!file.sites.isCompiled) return;
  const fields = new Map<string, string>();
  const names = [...owner!.original.keys()].sort((a, b) => b.length - a.length);
  for (const statement of constructor.body!.statements) {
    const map = ts.isExpressionStatement(statement) && asInstalled(statement.expression)?.map.text;
    if (!map) continue;
    const isIt = (name: string): boolean =>
      name.startsWith('#')
        ? map.replace(/_?\d*$/, '').endsWith(`_${name.slice(1).replace(/_?\d*$/, '')}`)
        : map.endsWith(`_${name}_accessor_storage`);
    const name = names.find(isIt);
    if (name === undefined) continue;
    names.splice(names.indexOf(name), 1);
    fields.set(map, name);
    if (!name.startsWith('#')) file.bindings.accessors.add(name);
  }
  fieldsOf.set(owner!, fields);
}

/** The statement of the constructor that gives the object the field. */
export function asLoweredPrivate(
  node: ts.Expression,
  { owner }: Scope,
): (Installed & { name: string }) | undefined {
  const installed = asInstalled(node);
  const name = installed && fieldsOf.get(owner!)?.get(installed.map.text);
  return name ? { ...installed, name } : undefined;
}

/** After the call's arguments have been visited. Returns whether it is a read or a write of such a field. */
export function observeLoweredPrivate(call: ts.CallExpression, scope: Scope): boolean {
  const { owner, file, fn } = scope;
  const { 0: object, 1: map, 2: value } = call.arguments;
  const name = owner && map && ts.isIdentifier(map) && fieldsOf.get(owner)?.get(map.text);
  const receiver =
    name && name.startsWith('#') && scope.mode === 'function' && repeat(object!, scope);
  if (!receiver) return false;
  const helper = lastName(call.expression) ?? '';
  const { text } = map as ts.Identifier;
  const reader = `o=>(${text}.has(o)?${text}:null).get(o)`;
  const facts = { name, owner: owner.site };
  const isRead = READS.test(helper);
  if (!isRead && !(WRITES.test(helper) && value)) return false;
  const use = isRead ? useOf(call) : { usage: 'assign' as const };
  const read = file.sites.add('read', call, [facts, use], { private: 'field' });
  const ifThere = isRead ? whileRecording(scope, 'read', read, receiver, reader) : '0';
  const ifMissing = always(scope, 'readAhead', read, receiver, reader);
  putBefore(map!, [`${text}&&${text}.has(${receiver})?${ifThere}:${ifMissing}`], scope);
  if (isRead || !value) return true;
  const callable = isAnonymousDefinition(value);
  const written = [facts, valueFacts(value), { within: fn.site }];
  const site = file.sites.add('write', call, written, { private: 'field', callable });
  owner.writes.push(site);
  if (callable)
    putBefore(value, [whileRecording(scope, 'write', site, undefined, receiver, reader)], scope);
  else tap(value, scope, { name: 'write', site, rest: [receiver, reader] });
  return true;
}

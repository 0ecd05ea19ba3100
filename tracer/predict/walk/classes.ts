/** Defining a class: its base, its members, its decorators and its statics. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import { assignedName, hasModifier, isAnonymousDefinition, lastName } from '../../syntax/nodes.ts';
import { isAmbient } from '../../syntax/sites/class.ts';
import { phase } from '../record/log.ts';
import { onPath } from '../record/steps.ts';
import {
  ABSENT,
  Accessor,
  type Field,
  Fn,
  isPrivate,
  type Key,
  listOf,
  Obj,
  Unknown,
  type Value,
} from '../values.ts';
import { call, makeFunction } from './calls.ts';
import { build, constructUnknown } from './construct.ts';
import {
  decorateClass,
  decorateLegacy,
  decorateMember,
  evaluateDecorators,
  type Member,
} from './decorators.ts';
import { open } from './escapes.ts';
import { attempt } from './exits.ts';
import { evaluate, propertyKey } from './expressions.ts';
import { runField } from './fields.ts';
import { get, loaded } from './members.ts';
import { frameFor, type Scope } from './scope.ts';
import { runBlock } from './statements.ts';
import type { Walk } from './walk.ts';

/** The class that a value is, or one that stands for it and may have any member. */
export function asBase(walk: Walk, value: Value, name: string): Fn {
  // `module.exports = isProduction ? require('./min') : require('./full')`
  const base = loaded(walk, onPath(loaded(walk, value)) as Value);
  if (base instanceof Fn && base.own('prototype') instanceof Obj) return base;
  const standIn: Fn = walk.realm.class(name, ({ walk, self, args }) =>
    constructUnknown(walk, self, args, standIn),
  );
  const prototype = standIn.own('prototype') as Obj;
  standIn.isStandIn = true;
  standIn.isBuiltin = prototype.isBuiltin = base instanceof Unknown && base.isBuiltin;
  standIn.open.value = prototype.open.value = 'code';
  return standIn;
}

/** Adds a method, or one half of an accessor. */
export function addMethod(holder: Obj, key: Key, fn: Fn, isEnumerable: boolean): void {
  const { node } = fn.source!;
  if (!ts.isAccessor(node)) return void holder.with(key, fn, isEnumerable);
  const old = holder.own(key);
  const { get, set } = old instanceof Accessor ? old : new Accessor(undefined, undefined);
  holder.with(
    key,
    ts.isGetAccessor(node) ? new Accessor(fn, set) : new Accessor(get, fn),
    isEnumerable,
  );
}

/** `accessor name = value` */
function autoAccessor({ realm }: Walk, storage: symbol): Accessor {
  return new Accessor(
    realm.function('get', ({ walk, self }) => get(walk, self, storage)),
    realm.function('set', ({ walk, self, args }) => {
      if (self instanceof Obj) walk.heap.write(self.slot(storage), args.items[0]);
      return undefined;
    }),
    storage,
  );
}

function addMembers(walk: Walk, node: ts.ClassLikeDeclaration, fn: Fn, scope: Scope): Member[] {
  const prototype = fn.own('prototype') as Obj;
  const members: Member[] = [];
  for (const element of node.members) {
    const isField = ts.isPropertyDeclaration(element);
    const isMethod = (ts.isMethodDeclaration(element) || ts.isAccessor(element)) && element.body;
    if (ts.isClassStaticBlockDeclaration(element))
      members.push({ node: element, key: '', holder: fn, isStatic: true });
    if (!isField && !isMethod) continue;
    const isStatic = hasModifier(element, Kind.StaticKeyword);
    const home = isStatic ? fn : prototype;
    const key = propertyKey(walk, element.name, scope);
    if (key instanceof Unknown) {
      // A well-known symbol from a package is no member that a construction reads.
      if (isField && element.initializer && !isStatic)
        fn.instances!.fields.push({ node: element, key, initializers: [] });
      continue;
    }
    const holder = isPrivate(key) && !isStatic ? fn.instances!.privates : home;
    const member: Member = { node: element, key, holder, isStatic };
    members.push(member);
    if (!isField) addMethod(holder, key, makeFunction(walk, element, scope, home), false);
    else if (!isAmbient(element)) {
      const field: Field = (member.field = { node: element, key, initializers: [] });
      if (hasModifier(element, Kind.AccessorKeyword) && !isPrivate(key)) {
        field.storage = Symbol(`#${String(key)}_accessor_storage`);
        holder.with(key, autoAccessor(walk, field.storage), false);
      }
      if (!isStatic) fn.instances!.fields.push(field);
    }
  }
  return members;
}

function runStatics(walk: Walk, fn: Fn, members: Member[], outer: Scope): void {
  const statics = members.filter(
    ({ node, field, isStatic }) => isStatic && (field || ts.isClassStaticBlockDeclaration(node)),
  );
  if (statics.length === 0) return;
  const scope = outer.child(frameFor(fn, fn));
  const { isTraced } = scope.module.source;
  const run = (): void => {
    for (const { node, field } of statics)
      if (field) runField(walk, field, fn, scope);
      else {
        const { body } = node as ts.ClassStaticBlockDeclaration;
        phase(walk, 'static-block', node, isTraced && !!fn.building, () =>
          runBlock(walk, body, scope, true),
        );
      }
  };
  const runsCode = ({ field }: Member): boolean =>
    !field || (!!field.node.initializer && !isAnonymousDefinition(field.node.initializer));
  const logged = (): void =>
    build(walk, fn, [fn], undefined, () => phase(walk, 'class', fn.source!.node, true, run));
  // The class's objects are still worth checking if its statics fail.
  if (attempt(isTraced && statics.some(runsCode) ? logged : run)) open(walk, fn, 'code');
}

export function defineClass(walk: Walk, node: ts.ClassLikeDeclaration, outer: Scope): Value {
  const { realm, loader } = walk;
  const scope = outer.child();
  const own = node.name && scope.declare(node.name.text, ABSENT);
  for (const { name } of node.members)
    if (name && ts.isPrivateIdentifier(name))
      scope.declare(name.text, Symbol(name.text)).isConstant = true;
  const isLegacy = !!loader.settingsOf(scope.module.source).experimentalDecorators;
  const decorators = isLegacy ? [] : evaluateDecorators(walk, node, outer);

  const heritage = node.heritageClauses?.find(({ token }) => token === Kind.ExtendsKeyword)
    ?.types[0];
  const base =
    heritage &&
    asBase(
      walk,
      evaluate(walk, heritage.expression, scope),
      lastName(heritage.expression) ?? '(base)',
    );
  const fn = new Fn(base ?? realm.functionPrototype);
  const prototype = new Obj(base ? (base.own('prototype') as Obj) : realm.objectPrototype);
  fn.with('prototype', prototype.with('constructor', fn, false), false);
  fn.name = node.name?.text ?? assignedName(node) ?? '';
  fn.source = { node, scope };
  fn.instances = { fields: [], privates: new Obj(null), initializers: [] };
  if (base) base.isExtended = true;
  loader.noteClass(walk, fn);

  const members = addMembers(walk, node, fn, scope);
  const afterStatics: Value[] = [];
  if (!isLegacy)
    for (const member of members) decorateMember(walk, fn, member, outer, afterStatics);
  let result = decorateClass(walk, fn, decorators, afterStatics);
  if (own) own.value = result;
  runStatics(walk, fn, members, scope);
  for (const initializer of afterStatics) call(walk, initializer, result, listOf(), undefined);
  if (isLegacy) result = decorateLegacy(walk, fn, members, scope);
  return result;
}

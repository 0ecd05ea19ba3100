/** Standard and legacy decorators. One that is not known is taken to leave its target in place. */
import * as ts from 'typescript';
import { metadataTypes } from '../../syntax/sites/name.ts';
import { isWrittenConstructor } from '../../syntax/sites/class.ts';
import { describeSlot, slotOfDescriptor } from '../builtins/reflection.ts';
import {
  Accessor,
  type Field,
  Fn,
  isPrivate,
  type Key,
  listOf,
  nameOfKey,
  Obj,
  Unknown,
  type Value,
} from '../values.ts';
import { call } from './calls.ts';
import { open } from './escapes.ts';
import { attempt, Stop } from './exits.ts';
import { evaluate } from './expressions.ts';
import { defineOwn, get, loaded } from './members.ts';
import { readName } from './names.ts';
import type { Scope } from './scope.ts';
import type { Walk } from './walk.ts';

export interface Member {
  node: ts.ClassElement;
  key: Key;
  holder: Obj;
  isStatic: boolean;
  field?: Field;
}

/** In the order in which they are applied. Only a field's is worth reading a package for. */
export function evaluateDecorators(walk: Walk, node: ts.Node, scope: Scope): Value[] {
  const decorators = (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
  return decorators
    .map(({ expression }) => attempt(() => evaluate(walk, expression, scope)))
    .map((value) => (value instanceof Stop ? new Unknown() : value))
    .map((value) => (ts.isPropertyDeclaration(node) ? loaded(walk, value) : value))
    .reverse();
}

function apply(walk: Walk, decorator: Value, ...args: Value[]): Value {
  if (!(decorator instanceof Fn)) return new Unknown();
  const result = attempt(() => call(walk, decorator, undefined, listOf(...args), undefined));
  return result instanceof Stop ? new Unknown() : result;
}

function contextOf({ realm }: Walk, kind: string, name: Value, initializers: Value[]): Obj {
  const add = realm.function('addInitializer', ({ args }) => void initializers.push(args.items[0]));
  const context = realm.object().with('kind', kind).with('name', name).with('addInitializer', add);
  context.open.value = 'code';
  return context;
}

function markWrapped(content: unknown): void {
  for (const fn of content instanceof Accessor ? [content.get, content.set] : [content])
    if (fn instanceof Fn) fn.isWrapped = true;
}

export function decorateMember(
  walk: Walk,
  owner: Fn,
  { node, key, holder, isStatic, field }: Member,
  scope: Scope,
  afterStatics: Value[],
): void {
  for (const decorator of evaluateDecorators(walk, node, scope)) {
    const content = holder.own(key);
    const accessor = content instanceof Accessor ? content : new Accessor(undefined, undefined);
    const [kind, value]: [string, Value] = field?.storage
      ? ['accessor', walk.realm.object().with('get', accessor.get).with('set', accessor.set)]
      : ts.isPropertyDeclaration(node)
        ? ['field', undefined]
        : ts.isGetAccessor(node)
          ? ['getter', accessor.get]
          : ts.isSetAccessor(node)
            ? ['setter', accessor.set]
            : ['method', content as Value];
    const name = isPrivate(key) ? nameOfKey(key) : key;
    const context = contextOf(
      walk,
      kind,
      name,
      isStatic ? afterStatics : owner.instances!.initializers,
    )
      .with('static', isStatic)
      .with('private', isPrivate(key));
    const result = apply(walk, decorator, value, context);
    if (result instanceof Unknown) {
      field?.initializers.push(walk.realm.function('', () => new Unknown()));
      markWrapped(content);
    }
    if (!(result instanceof Obj)) continue;
    if (kind === 'field') field?.initializers.push(result);
    else if (kind === 'method') holder.with(key, result, false);
    else if (kind === 'getter') holder.with(key, new Accessor(result, accessor.set), false);
    else if (kind === 'setter') holder.with(key, new Accessor(accessor.get, result), false);
    else {
      const [getter, setter, init] = ['get', 'set', 'init'].map((part) => get(walk, result, part));
      holder.with(
        key,
        new Accessor(getter ?? accessor.get, setter ?? accessor.set, field!.storage),
        false,
      );
      if (init) field!.initializers.push(init);
    }
  }
}

/** Without `initializers`, they are legacy decorators. */
export function decorateClass(walk: Walk, fn: Fn, decorators: Value[], initializers?: Value[]): Fn {
  return decorators.reduce<Fn>((target, decorator) => {
    const context = initializers ? [contextOf(walk, 'class', fn.name, initializers)] : [];
    const result = apply(walk, decorator, target, ...context);
    if (result instanceof Unknown) open(walk, fn.own('prototype') as Obj, 'code');
    return result instanceof Fn ? result : target;
  }, fn);
}

function evaluateAround(walk: Walk, member: ts.ClassElement, scope: Scope): void {
  for (const parameter of (member as Partial<ts.MethodDeclaration>).parameters ?? [])
    evaluateDecorators(walk, parameter, scope);
  const { source } = scope.module;
  if (!walk.loader.settingsOf(source).emitDecoratorMetadata) return;
  for (const name of metadataTypes(member))
    if (walk.loader.sources.isClass(source, name)) attempt(() => readName(walk, name, scope));
}

export function decorateLegacy(walk: Walk, fn: Fn, members: Member[], scope: Scope): Fn {
  const node = fn.source!.node as ts.ClassLikeDeclaration;
  for (const member of members.toSorted((a, b) => Number(a.isStatic) - Number(b.isStatic))) {
    const { key, holder } = member;
    const decorators = evaluateDecorators(walk, member.node, scope);
    evaluateAround(walk, member.node, scope);
    if (decorators.length === 0) continue;
    const isField = ts.isPropertyDeclaration(member.node) && !member.field?.storage;
    let descriptor = isField ? undefined : describeSlot(walk, holder, key);
    for (const decorator of decorators) {
      const result = apply(walk, decorator, holder, key, descriptor);
      if (result instanceof Obj) descriptor = result;
      else if (result instanceof Unknown && isField) open(walk, holder, 'code');
      else if (result instanceof Unknown) markWrapped(holder.own(key));
    }
    if (descriptor)
      defineOwn(walk, holder, key, slotOfDescriptor(descriptor, holder.own(key)), false);
  }
  const decorators = evaluateDecorators(walk, node, scope);
  const written = node.members.find(isWrittenConstructor);
  if (written) evaluateAround(walk, written, scope);
  return decorateClass(walk, fn, decorators);
}

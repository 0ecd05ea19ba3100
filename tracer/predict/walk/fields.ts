/** Fields and parameter properties, under define or assign semantics. */
import type ts from 'typescript';
import { isAnonymousDefinition } from '../../syntax/nodes.ts';
import { phase } from '../record/log.ts';
import { logDefine } from '../record/steps.ts';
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
  unknown,
  type Value,
} from '../values.ts';
import { call } from './calls.ts';
import { open } from './escapes.ts';
import { evaluate } from './expressions.ts';
import { defineOwn, type Found, lookUp, set } from './members.ts';
import { frameFor, type Scope } from './scope.ts';
import type { Walk } from './walk.ts';

const NOTHING: Found = { content: ABSENT, holder: undefined, isAssumed: false };

/** What a declaration lands on. */
function landsOn(object: Obj, key: Key, isBare: boolean): Found {
  // A class's own statics do not replace its base's.
  const found = object instanceof Fn && object.own(key) === ABSENT ? NOTHING : lookUp(object, key);
  // After `Object.assign(this, data)`, a field that only gives a type is meant to hold that data.
  if (found.content === ABSENT && isBare && object.open.value === 'data')
    return { content: unknown({ isGiven: true }), holder: object, isAssumed: true };
  return { ...found, isAssumed: false };
}

function store(
  walk: Walk,
  object: Obj,
  { key, storage }: Pick<Field, 'storage'> & { key: Key },
  value: Value,
  node: ts.PropertyDeclaration | ts.ParameterDeclaration,
  scope: Scope,
  before: Found = storage
    ? NOTHING
    : landsOn(object, key, value === undefined && !node.initializer),
): void {
  const { source } = scope.module;
  const defines = walk.loader.settingsOf(source).fields === 'define' || isPrivate(key);
  const { content } = before;
  if (!object.building || !source.isTraced)
    return defines || storage
      ? defineOwn(walk, object, storage ?? key, value)
      : set(walk, object, key, value);
  if (value !== undefined) walk.storage?.store(walk, object.building, key, value, node);
  logDefine(walk, object.building, key, value, before, node, defines);
  if (defines || !(content instanceof Accessor))
    walk.heap.write(object.slot(storage ?? key), value);
  else if (content.set !== undefined)
    call(walk, content.set, object, listOf(value), { node, scope });
}

/** `scope` has the object, or the class, as its `this`. */
export function runField(walk: Walk, field: Field, self: Value, scope: Scope): void {
  const { node, key, storage, initializers } = field;
  const { initializer } = node;
  const { source } = scope.module;
  const isErased =
    !initializer &&
    !storage &&
    walk.loader.settingsOf(source).fields === 'assign' &&
    initializers.length === 0;
  if (isErased && (key instanceof Unknown || !isPrivate(key))) return;
  const run = (): void => {
    let value = initializer && evaluate(walk, initializer, scope);
    for (const decorate of initializers)
      value = call(walk, decorate, self, listOf(value), undefined);
    if (!(self instanceof Obj)) return;
    if (key instanceof Unknown) open(walk, self, 'code');
    else store(walk, self, { key, ...(storage && { storage }) }, value, node, scope);
  };
  const runsCode = !!initializer && !isAnonymousDefinition(initializer);
  const isOwn = self instanceof Obj && self.building === walk.building;
  phase(walk, 'field', node, runsCode && isOwn && source.isTraced, run);
}

/** Gives the object what one class declares. `scope` is that of the constructor. */
export function initializeFields(
  walk: Walk,
  scope: Scope,
  part: 'fields' | 'parameters' | 'all',
): void {
  const { fn, self: cell, parameterProperties = [], home } = scope.frame;
  const self = cell.value === ABSENT ? scope.frame.object : (cell.value as Value);
  const { fields, privates, initializers } = fn!.instances!;
  const settings = walk.loader.settingsOf(scope.module.source);
  const { language } = walk.storage ?? {};
  const parametersLead = language
    ? language === 'Kotlin'
    : settings.fields === 'assign' || settings.lowersFields;
  const runParameters = (): void => {
    if (part === 'fields' || !(self instanceof Obj)) return;
    for (const [node, value] of parameterProperties)
      store(walk, self, { key: (node.name as ts.Identifier).text }, value, node, scope);
  };
  if (part !== 'parameters' && self instanceof Obj)
    for (const [key, { value }] of privates.slots) walk.heap.write(self.slot(key), value);
  if (parametersLead) runParameters();
  if (part !== 'parameters') {
    // An initializer does not see the constructor's parameters.
    const inner = fn!.source!.scope.child(frameFor(self, home));
    for (const initializer of initializers) call(walk, initializer, self, listOf(), undefined);
    for (const field of fields) runField(walk, field, self, inner);
  }
  if (!parametersLead) runParameters();
}

/** Call and `new` expressions: their arguments, among which the object may be handed to other code. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import { isMember, lastName, unwrap } from '../../syntax/nodes.ts';
import { oldStyleBase } from '../../syntax/old-style.ts';
import { log, phase } from '../record/log.ts';
import { preview } from '../record/preview.ts';
import { isTraced } from '../record/steps.ts';
import { type At, Fn, isNullish, type List, Obj, Unknown, type Value } from '../values.ts';
import { call, isUnderConstruction } from './calls.ts';
import { callSuper, instantiate } from './construct.ts';
import { evaluate, evaluateLink, evaluateList, memberReference, SKIPPED } from './expressions.ts';
import type { Scope } from './scope.ts';
import type { Walk } from './walk.ts';

/** `registry.current = this` */
export function logStored(walk: Walk, value: Value, holder: Value, at: At): void {
  if (isUnderConstruction(value) && value !== holder && isTraced(at))
    log(walk, 'escape', 'escape', at.node, value.building).holder = holder;
}

function logHandedOver(walk: Walk, callee: Value, self: Value, { items }: List, at: At): void {
  if (!isTraced(at)) return;
  walk.lastCall = at;
  if (callee instanceof Fn && callee.onlyLooks) return;
  for (const item of items)
    if (isUnderConstruction(item))
      log(walk, 'escape', 'escape', at.node, item.building).holder = self;
}

function evaluateSuperCall(walk: Walk, node: ts.CallExpression, scope: Scope): Value {
  const [only, second] = node.arguments;
  const passesAll = !second && only && ts.isSpreadElement(only) && ts.isIdentifier(only.expression);
  const { building } = walk;
  const isLogged =
    !passesAll && scope.module.source.isTraced && building?.object === scope.frame.object;
  const args = evaluateList(walk, node.arguments, scope, (argument, value) => {
    if (isLogged && building)
      log(walk, 'argument', 'argument', argument, undefined, { value: preview(value) });
  });
  return callSuper(walk, node, args, scope);
}

export function evaluateCall(walk: Walk, node: ts.CallExpression, scope: Scope): Value {
  const target = unwrap(node.expression);
  if (target.kind === Kind.SuperKeyword) return evaluateSuperCall(walk, node, scope);
  if (target.kind === Kind.ImportKeyword) {
    const specifier = node.arguments[0] && evaluate(walk, node.arguments[0], scope);
    return typeof specifier === 'string' &&
      ts.isAwaitExpression(node.parent) &&
      walk.calls.length === 0
      ? walk.loader.require(specifier, scope.module)
      : new Unknown();
  }
  // Svelte evaluates the argument only when the field is read.
  if (ts.isIdentifier(target) && target.text === '$derived' && !scope.find(target.text))
    return new Unknown();
  let self: Value;
  let callee: Value;
  if (isMember(target)) {
    const reference = memberReference(walk, target, scope);
    if (!reference) return SKIPPED;
    self = reference.receiver;
    callee = reference.get();
  } else callee = evaluateLink(walk, target, scope);
  if (callee === SKIPPED || (node.questionDotToken && isNullish(callee))) return SKIPPED;
  const args = evaluateList(walk, node.arguments, scope);
  const at = { node, scope };
  const { fn, object } = scope.frame;
  const run = (): Value => call(walk, callee, self, args, at);
  if (
    fn &&
    !fn.instances &&
    object?.building &&
    object.building === walk.building &&
    oldStyleBase(node, scope.module.source.bindings)
  ) {
    if (isTraced(at)) walk.lastCall = at;
    return phase(walk, 'super', node, isTraced(at), run);
  }
  // The callee only borrows the first argument as its `this`.
  const borrows = self instanceof Obj && /^(call|apply|bind)$/.test(lastName(target) ?? '');
  logHandedOver(walk, callee, self, borrows ? { ...args, items: args.items.slice(1) } : args, at);
  return run();
}

export function evaluateNew(walk: Walk, node: ts.NewExpression, scope: Scope): Value {
  const callee = evaluate(walk, node.expression, scope);
  const args = evaluateList(walk, node.arguments ?? [], scope);
  const at = { node, scope };
  logHandedOver(walk, callee, undefined, args, at);
  return instantiate(walk, callee, args, at);
}

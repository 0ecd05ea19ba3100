/** The arguments of a call or a `new`, and lists with spreads. */
import * as ts from 'typescript';
import { accessOf, keyOf } from './access.ts';
import { guarded, hook, type Prefix, sequence, tap } from './emit.ts';
import { type Handover, handoverOf } from './escape.ts';
import { split } from './expression.ts';
import { nameOfKey, slotOfKey } from './read.ts';
import type { Scope } from './scope.ts';
import { hasEffects, isMember, nameOfMember, unwrap } from './syntax.ts';
import { usageOf } from './usage.ts';

const { factory } = ts;

/** A spread's hooks can go before the whole list only if nothing earlier in it has effects. */
export function rewriteElement(
  list: readonly ts.Expression[],
  index: number,
  prefix: Prefix,
  scope: Scope,
): ts.Expression {
  const element = list[index]!;
  if (!ts.isSpreadElement(element)) return scope.visit(element);
  const early = prefix && !list.slice(0, index).some(hasEffects) ? prefix : undefined;
  return factory.updateSpreadElement(element, split(element.expression, scope, early, true));
}

function calleeIs(
  call: ts.CallExpression | ts.NewExpression,
  object: RegExp,
  method: RegExp,
): boolean {
  const callee = unwrap(call.expression);
  if (!isMember(callee) || !ts.isIdentifier(callee.expression)) return false;
  return object.test(callee.expression.text) && method.test(nameOfMember(callee) ?? '');
}

/** Test runners move these above the imports, and so above the hooks' declaration. */
function isHoistedByTestRunner(call: ts.CallExpression | ts.NewExpression): boolean {
  return calleeIs(call, /^(jest|vi|vitest)$/, /^(mock|doMock|hoisted|unstable_mockModule)$/);
}

function observeReflectGet(call: ts.CallExpression, prefix: ts.Expression[], scope: Scope): void {
  const [target, name] = call.arguments;
  const access = target && name && accessOf(target, scope);
  const key =
    access && keyOf(factory.createElementAccessExpression(target, name), access.keys, scope);
  if (key === undefined) return;

  const site = scope.file.sites.add(
    'read',
    call,
    { name: nameOfKey(key), usage: usageOf(call), owner: scope.owner?.site },
    { slot: slotOfKey(key), path: access!.path },
  );
  prefix.push(guarded(scope, hook(scope, 'read', site, access!.root, ...access!.keys)));
}

/** `wrappable`: the result may be wrapped without changing an error message or an optional chain. */
export function rewriteInvocation(
  node: ts.CallExpression | ts.NewExpression,
  callee: ts.Expression,
  prefix: Prefix,
  wrappable: boolean,
  scope: Scope,
): ts.Expression {
  if (isHoistedByTestRunner(node)) return node;
  const isCall = ts.isCallExpression(node);
  const reflects = isCall && scope.observes && calleeIs(node, /^Reflect$/, /^get$/);
  if (reflects && prefix) observeReflectGet(node, prefix, scope);
  let handed: Handover | undefined;
  const args = node.arguments?.map((argument, index, list) => {
    const handover = scope.observes && !reflects ? handoverOf(node, index, scope) : undefined;
    if (!handover)
      return rewriteElement(list, index, ts.isOptionalChain(node) ? undefined : prefix, scope);
    handed = handover;
    const own: ts.Expression[] = [];
    const value = split(argument, scope, own, false);
    return sequence(...own, ...(handover.hook ? [handover.hook] : []), value);
  });
  const changed = args?.some((argument, index) => argument !== node.arguments![index]);
  const list = changed
    ? ts.setTextRange(factory.createNodeArray(args), node.arguments)
    : node.arguments;
  const result = isCall
    ? factory.updateCallExpression(node, callee, node.typeArguments, list!)
    : factory.updateNewExpression(node, callee, node.typeArguments, list);
  if (!handed || !wrappable) return result;
  const { site, object } = handed;
  return tap(scope, result, (value) => hook(scope, 'returned', site, value, object));
}

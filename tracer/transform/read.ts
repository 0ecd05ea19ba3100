/** Sites and hooks for reading members. */
import * as ts from 'typescript';
import type { PathKey } from '../runtime/protocol.ts';
import type { Usage } from '../trace/format.ts';
import {
  computedKey,
  declaringClass,
  hasNumericKey,
  isPrivateField,
  keyOf,
  privateName,
} from './access.ts';
import { and, guarded, hook } from './emit.ts';
import { Kind } from './kind.ts';
import { dependsOn } from './locals.ts';
import type { Scope } from './scope.ts';
import type { LooseFacts, LooseHints, Range } from './sites.ts';
import {
  isMember,
  isThis,
  isWrapper,
  type Member,
  nameOfProperty,
  outermost,
  unwrap,
} from './syntax.ts';
import { usageOf } from './usage.ts';

const { factory } = ts;

export type Pattern = ts.ObjectBindingPattern | ts.ObjectLiteralExpression;

/** Members read one from another, such as `.owner.profile`, which one hook can follow. */
export interface Run {
  segments: { node: Member; key: PathKey }[];
  keys: ts.Expression[];
  /** The index of the first link after it. */
  end: number;
  /** What the last value is destructured into. */
  pattern: Pattern | undefined;
}

export const nameOfKey = (key: PathKey): string | undefined =>
  typeof key === 'string' ? key : undefined;
export const slotOfKey = (key: PathKey): 0 | 1 | undefined =>
  typeof key === 'string' ? undefined : key;

/** The whole expression, unless that starts on an earlier line than the member's name. */
export function memberRange(node: Member, { file }: Scope): Range {
  const whole = file.sites.rangeOf(node);
  const name = ts.isPropertyAccessExpression(node) ? node.name : node.argumentExpression;
  const [nameStart] = file.sites.rangeOf(name);
  const lineBreak = file.source.text.slice(whole[0], nameStart).includes('\n');
  return lineBreak ? [nameStart, whole[1]] : whole;
}

export function collectRun(
  links: ts.Expression[],
  start: number,
  limit: number,
  pattern: Pattern | undefined,
  scope: Scope,
): Run {
  const segments: Run['segments'] = [];
  const keys: ts.Expression[] = [];
  let end = start;
  for (; end < limit; end++) {
    const node = links[end]!;
    if (isWrapper(node)) continue;
    if (!isMember(node) || privateName(node)) break;
    const key = keyOf(node, keys, scope);
    if (key === undefined || key === 'prototype') break;
    segments.push({ node, key });
  }
  const reachesPattern = pattern && end === links.length;
  while (!reachesPattern && segments.length > 0 && hasNumericKey(segments.at(-1)!.node))
    segments.pop();
  return { segments, keys, end, pattern: reachesPattern ? pattern : undefined };
}

function callDependence(node: Member, scope: Scope): number | undefined {
  const call = outermost(node).parent;
  const isOwnCall = ts.isCallExpression(call) && isThis(unwrap(node.expression));
  return isOwnCall ? dependsOn(call.arguments, call, scope) : undefined;
}

export function readSite(
  node: Member,
  key: PathKey,
  hints: LooseHints,
  scope: Scope,
  usage?: Usage,
): number {
  usage ??= usageOf(node);
  const name = privateName(node);
  const facts = {
    name: nameOfKey(key),
    usage,
    owner: (name ? declaringClass(name, scope) : scope.owner)?.site,
    dependsOn: usage === 'call' ? callDependence(node, scope) : undefined,
  };
  hints.slot = slotOfKey(key);
  return scope.file.sites.add('read', memberRange(node, scope), facts, hints);
}

/** A property of a pattern: its name, the pattern or target that takes it, and whether it has a default. */
function partsOf(
  element: ts.Node,
): [name: ts.Node, target: ts.Node, hasDefault: boolean] | undefined {
  if (ts.isBindingElement(element) && !element.dotDotDotToken) {
    return [element.propertyName ?? element.name, element.name, !!element.initializer];
  }
  if (ts.isShorthandPropertyAssignment(element)) {
    return [element.name, element.name, !!element.objectAssignmentInitializer];
  }
  if (!ts.isPropertyAssignment(element)) return undefined;
  return [element.name, element.initializer, ts.isBinaryExpression(element.initializer)];
}

export function asPattern(node: ts.Node): Pattern | undefined {
  return ts.isObjectBindingPattern(node) || ts.isObjectLiteralExpression(node) ? node : undefined;
}

export function patternSites(
  pattern: Pattern,
  keys: ts.Expression[],
  scope: Scope,
  hints: LooseHints = {},
): number[] {
  const elements: readonly ts.Node[] = ts.isObjectBindingPattern(pattern)
    ? pattern.elements
    : pattern.properties;
  return elements.flatMap((element) => {
    const parts = partsOf(element);
    if (!parts) return [];
    const [name, target, hasDefault] = parts;
    // A computed key may be a name that this very pattern declares.
    const computes =
      ts.isComputedPropertyName(name) &&
      element === elements[0] &&
      ts.isVariableDeclaration(pattern.parent);
    const key =
      nameOfProperty(name) ?? (computes ? computedKey(name.expression, keys, scope) : undefined);
    if (key === undefined) return [];
    const inner = asPattern(target);

    const usage = hasDefault ? 'test' : inner && 'dereference';
    const facts: LooseFacts = { name: nameOfKey(key), usage, owner: scope.owner?.site };
    const next = inner && patternSites(inner, keys, scope);
    return [scope.file.sites.add('read', element, facts, { slot: slotOfKey(key), ...hints, next })];
  });
}

/** The sites at which a run starts: one, or one for each property if it is only a pattern. */
export function runSites(run: Run, scope: Scope): number[] {
  const last = run.pattern ? patternSites(run.pattern, run.keys, scope) : [];
  return run.segments.reduceRight(
    (next, { node, key }) => [readSite(node, key, next.length > 0 ? { next } : {}, scope)],
    last,
  );
}

/** `#name in object` tells, without throwing, whether the member is installed yet. */
export function privateRead(
  node: Member,
  object: ts.Expression,
  scope: Scope,
  usage?: Usage,
): ts.Expression {
  const name = privateName(node)!;
  const isField = isPrivateField(name, scope);
  const site = readSite(node, name.text, { private: true, method: !isField }, scope, usage);
  const has = (): ts.Expression =>
    factory.createBinaryExpression(
      factory.createPrivateIdentifier(name.text),
      Kind.InKeyword,
      object,
    );
  const value = isField
    ? and(has(), factory.createPropertyAccessExpression(object, name))
    : undefined;
  const read = hook(scope, 'readPrivate', site, object, has(), value);
  return guarded(scope, and(hook(scope, 'watches', 0, object), read));
}

/** Fields that a compiler has already turned into calls or assignments, as in a build's output. */
import * as ts from 'typescript';
import { putBefore, tap, whileRecording } from '../hooks.ts';
import { Kind } from '../../syntax/kind.ts';
import type { Scope } from '../scope.ts';
import {
  assignedName,
  isAnonymousDefinition,
  isAssignment,
  isMember,
  lastName,
  literalKey,
  nameOfMember,
  nameOfProperty,
  unwrap,
} from '../../syntax/nodes.ts';
import { headerOf } from '../../syntax/sites/class.ts';
import { isSelf } from '../../syntax/sites/member.ts';
import { originalFacts } from '../original-classes.ts';
import { takeOriginal, visitInitializer } from './field.ts';
import { asLoweredPrivate } from './lowered-private.ts';
import { repeat } from './path.ts';
import { visit } from './visit.ts';

const HELPERS = /^_+(publicField|defineProperty|define_property)\d*$/;
const TSC_DESCRIPTOR = 'enumerable,configurable,writable,value';

interface Lowered {
  self: ts.Expression;
  name: string | undefined;
  value: ts.Expression | undefined;
  assigned?: boolean;
}

/** tsc's `{ enumerable: true, configurable: true, writable: true, value }`, in its very order. */
function tscValue(call: ts.CallExpression): ts.Expression | undefined {
  const descriptor = call.arguments[2];
  if (
    lastName(call.expression) !== 'defineProperty' ||
    !descriptor ||
    !ts.isObjectLiteralExpression(descriptor)
  )
    return undefined;
  const last = descriptor.properties.at(-1);
  const matches =
    descriptor.properties.map(({ name }) => nameOfProperty(name)).join() === TSC_DESCRIPTOR;
  return matches && ts.isPropertyAssignment(last!) ? last.initializer : undefined;
}

function asLowered(
  node: ts.Expression,
  originals: Map<string, ts.PropertyDeclaration>,
  { file }: Scope,
): Lowered | undefined {
  if (ts.isCallExpression(node)) {
    const [self, key, third] = node.arguments;
    const value = tscValue(node);
    const isField = self && (value || HELPERS.test(lastName(node.expression) ?? ''));
    return isField
      ? { self, name: literalKey(key), value: value ?? third, assigned: false }
      : undefined;
  }
  if (!isAssignment(node) || node.operatorToken.kind !== Kind.EqualsToken || !isMember(node.left))
    return undefined;
  // Only the source map tells `this.size = 1` for a field from the same in the constructor.
  const name = nameOfMember(node.left);
  const field = originals.get(name ?? '');
  if (!field?.initializer) return undefined;
  const [, line, column, endLine] = file.originals.positionOf(field);
  const [, atLine, atColumn] = file.sites.positionOf(node);
  const isThere = atLine >= line && atLine <= endLine && (atLine > line || atColumn <= column);
  return isThere
    ? { self: node.left.expression, name, value: node.right, assigned: true }
    : undefined;
}

/** The statements that give a class its static fields, each with the code that observes it. */
const staticVisits = new WeakMap<ts.Node, () => void>();

/** `static max = 1` becomes `Limits.max = 1` after the class. Returns the fields' sites. */
export function findLoweredStatics(node: ts.ClassLikeDeclaration, scope: Scope): number[] {
  const { file, owner } = scope;
  const className = assignedName(node) ?? node.name?.text;
  if (!file.sites.isCompiled) return [];
  const originals = file.originals.at(
    file.sites.positionOf(headerOf(node, scope)),
    className,
    true,
  ).statics;
  let own: ts.Node = node;
  while (own.parent && !ts.isStatement(own)) own = own.parent;
  const statements: readonly ts.Node[] = (own.parent as Partial<ts.Block>)?.statements ?? [];
  const sites: number[] = [];
  // Exports, helpers' variables and static blocks stand in between.
  for (let at = originals.size && statements.indexOf(own) + 1; originals.size > 0; at++) {
    const statement = statements[at];
    if (!statement || !ts.isExpressionStatement(statement)) break;
    const { self, name = '', value } = asLowered(statement.expression, originals, scope) ?? {};
    const original = originals.get(name);
    if (!original || lastName(self!) !== className) continue;
    originals.delete(name);
    const silent = !original.initializer || !value || isAnonymousDefinition(value);
    const facts = { ...originalFacts(original), owner: owner!.site };
    const site = file.sites.add('field', file.originals.positionOf(original), facts, {
      order: sites.length,
      silent,
    });
    owner!.members.push(site);
    sites.push(site);
    staticVisits.set(
      statement,
      () => original.initializer && visitInitializer(value!, site, undefined, scope),
    );
  }
  return sites;
}

/** Returns whether the statement is one. */
export function visitLoweredField(node: ts.ExpressionStatement, scope: Scope): boolean {
  const { owner, fn, file } = scope;
  const visitStatic = staticVisits.get(node);
  visitStatic?.();
  if (visitStatic) return true;
  if (!owner || !fn.node || fn.node !== scope.host || scope.thisUnready) return false;
  if (!(ts.isConstructorDeclaration(fn.node) || (owner.es5 && owner.setUp.has(fn.node))))
    return false;
  const lowered =
    asLoweredPrivate(node.expression, scope) ?? asLowered(node.expression, owner.original, scope);
  if (lowered?.name === undefined || !isSelf(lowered.self, scope)) return false;

  const { name, value, assigned }: Lowered & { name: string } = { ...lowered, name: lowered.name };
  const original = takeOriginal(name, owner);
  const facts = original
    ? originalFacts(original)
    : {
        name,
        bare: !value || ts.isVoidExpression(value),
        callable: value && ts.isFunctionLike(unwrap(value)),
      };
  const at = original ? file.originals.positionOf(original) : node.expression;
  const site = file.sites.add(
    'field',
    at,
    { ...facts, owner: owner.site },
    {
      assigned,
      private: name.startsWith('#') && original ? 'field' : undefined,
      callable: value && isAnonymousDefinition(value),
    },
  );
  owner.members.push(site);
  const self = repeat(lowered.self, scope);
  if (value) visit(value, scope);
  if (!value || isAnonymousDefinition(value)) {
    putBefore(
      node.expression,
      [whileRecording(scope, 'loweredField', site, undefined, self)],
      scope,
    );
    return true;
  }
  if (!facts.bare)
    putBefore(value, [whileRecording(scope, 'beginLoweredField', site, self)], scope);
  tap(value, scope, { name: 'loweredField', site, rest: [self] });
  return true;
}

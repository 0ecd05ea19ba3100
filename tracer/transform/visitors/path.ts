/** Members that are read one from another, such as `.owner.profile`, which one hook can follow. */
import * as ts from 'typescript';
import type { KeyPlan } from '../../runtime/protocol.ts';
import type { Use } from '../../trace/format.ts';
import { type Argument, quote } from '../hooks.ts';
import { Kind } from '../../syntax/kind.ts';
import type { ClassContext, Scope } from '../scope.ts';
import type { LooseFacts, LooseHints } from '../sites.ts';
import {
  isMember,
  isThis,
  type Member,
  nameOfMember,
  privateNameOf,
  unwrap,
} from '../../syntax/nodes.ts';
import { memberRange, readFacts } from '../../syntax/sites/member.ts';
import { holds } from '../../syntax/values.ts';

/** What a hook needs besides the root in order to follow a path. */
export class PathArguments {
  readonly keys: string[] = [];
  /** Not a Set, which takes long to make, and few paths have any. */
  readonly privates: string[] = [];

  list(scope: Scope): Argument[] {
    return [privateReader(this.privates, scope), this.keys[0], this.keys[1]];
  }
}

/** Code that gives the value again without the program noticing. An undeclared name could be a getter. */
export function repeat(expression: ts.Expression, scope: Scope): string | undefined {
  const node = unwrap(expression);
  if (!ts.isIdentifier(node)) return isThis(node) ? 'this' : undefined;
  const { bindings, editor } = scope.file;
  const binding = bindings.resolve(node);
  // Handing a whole module to a hook would keep a bundler from dropping any of it.
  const isSafe = binding
    ? binding.kind !== 'erased' && binding.kind !== 'namespace'
    : node.text === 'globalThis' || node.text === 'window';
  return isSafe ? editor.copy(node) : undefined;
}

/** In `Imported.Name`, a compiler that sees a const enum removes the import. */
export function mayBeErased(root: ts.Node, { file }: Scope): boolean {
  const binding = file.isTypeScript ? file.bindings.resolve(root) : undefined;
  if (binding?.from === undefined || ts.isVariableDeclaration(binding.declaration)) return false;
  let use = root;
  while (isMember(use.parent) && use.parent.expression === use) use = use.parent;
  if (use === root) return false;
  const method =
    ts.isCallExpression(use.parent) && use.parent.expression === use && nameOfMember(use as Member);
  return !method || method in String.prototype || method in Number.prototype;
}

export function declaringClass(name: string, scope: Scope): ClassContext | undefined {
  let { owner } = scope;
  while (owner && !owner.privates.has(name)) owner = owner.outer;
  return owner;
}

/** `(o, k) => k === "#a" ? o.#a : o.#b`, which throws for a member that is not installed. */
export function privateReader(names: string[], scope: Scope): string | undefined {
  if (names.length === 0) return undefined;
  const cases = names.map((name, index) => {
    const isAccessor = declaringClass(name, scope)?.privates.get(name) === 'accessor';
    const read = isAccessor ? `${name} in o||o.${name}` : `o.${name}`;
    return index < names.length - 1 ? `k===${quote(name)}?${read}:` : read;
  });
  return `(o,k)=>${cases.join('')}`;
}

const MAX_KEY_DEPTH = 4;

/** Undefined if working the key out a second time could run the program's code. */
export function planKey(
  expression: ts.Expression,
  args: PathArguments,
  scope: Scope,
  depth: number = 0,
): KeyPlan | undefined {
  const node = unwrap(expression);
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (depth > MAX_KEY_DEPTH) return undefined;
  const sum = (left: KeyPlan | undefined, right: ts.Expression | string): KeyPlan | undefined => {
    const plan = typeof right === 'string' ? right : planKey(right, args, scope, depth + 1);
    return left === undefined || plan === undefined ? undefined : [left, plan];
  };
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === Kind.PlusToken)
    return sum(planKey(node.left, args, scope, depth + 1), node.right);
  if (ts.isTemplateExpression(node))
    return node.templateSpans.reduce<KeyPlan | undefined>(
      (plan, span) => sum(sum(plan, span.expression), span.literal.text),
      node.head.text,
    );
  const path: string[] = [];
  let root = node;
  for (; isMember(root); root = unwrap(root.expression)) {
    const name = nameOfMember(root);
    if (name === undefined || privateNameOf(root)) return undefined;
    path.unshift(name);
  }
  const code = mayBeErased(root, scope) ? undefined : repeat(root, scope);
  if (code === undefined || (!args.keys.includes(code) && args.keys.length === 2)) return undefined;
  if (!args.keys.includes(code)) args.keys.push(code);
  return { argument: args.keys.indexOf(code) as 0 | 1, path };
}

export function keyOf(node: Member, args: PathArguments, scope: Scope): KeyPlan | undefined {
  const name = nameOfMember(node);
  if (name === undefined)
    return planKey((node as ts.ElementAccessExpression).argumentExpression, args, scope);
  if (privateNameOf(node) && !args.privates.includes(name)) args.privates.push(name);
  return name;
}

/** The facts and hints that say which member a read or a write is about. */
export function aboutMember(
  node: Member,
  key: KeyPlan,
  scope: Scope,
): { facts: LooseFacts; hints: LooseHints } {
  const name = privateNameOf(node);
  const owner = name ? declaringClass(name, scope) : scope.owner;
  const isNamed = typeof key === 'string';
  return {
    facts: { name: isNamed ? key : undefined, owner: owner?.site },
    hints: {
      key: isNamed ? undefined : key,
      private: name ? (owner?.privates.get(name) ?? 'field') : undefined,
    },
  };
}

export function readSite(
  node: Member,
  key: KeyPlan,
  use: Use,
  scope: Scope,
  hints: LooseHints = {},
  next?: number[],
): number {
  const member = aboutMember(node, key, scope);
  return scope.file.sites.add(
    'read',
    memberRange(node, scope),
    [member.facts, readFacts(node, use, scope), use],
    [member.hints, hints, { next }],
  );
}

/** Whether a name can hold an object of a class, rather than only a class or a literal. */
export function mayHoldInstance(root: ts.Expression, { file }: Scope): boolean {
  const binding = file.bindings.resolve(root);
  if (!binding || binding.kind === 'parameter') return true;
  if (binding.kind === 'variable') return !holds(binding.declaration, 'literal');
  return binding.from !== undefined;
}

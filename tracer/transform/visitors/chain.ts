/**
 * Chains such as `this.owner.items.push(x)`, cut at each call into paths of reads. A path that starts
 * from a name gets its hooks before the chain, which stays as it is written. Any other is seen where
 * it starts, so no read depends on its position to be seen.
 */
import * as ts from 'typescript';
import { putBefore, type Prefix, tap, whileRecording } from '../hooks.ts';
import { Kind } from '../../syntax/kind.ts';
import type { Scope } from '../scope.ts';
import {
  isInvocation,
  isMember,
  isThis,
  isWrapper,
  lastName,
  mayYieldAnonymousFunction,
  type Member,
  nameOfMember,
  unwrap,
} from '../../syntax/nodes.ts';
import { useOf } from '../../syntax/use.ts';
import { isHoistedByTestRunner, visitInvocation } from './call.ts';
import { collectPrefix, type Slot, split } from './expression.ts';
import { checkName, checkThis } from './identifier.ts';
import { keyOf, PathArguments, readSite, repeat } from './path.ts';
import { observeFromName, observeInPlace, observeSuperRead, type Path, pathSite } from './read.ts';
import { isBaseCall } from './super-call.ts';
import { visit } from './visit.ts';
import { isSelf } from '../../syntax/sites/member.ts';
import { hasNumericKey, isArithmetic } from '../../syntax/values.ts';

/** Each one nests the chain deeper, and parsers give up after some hundreds. */
const MAX_WRAPS = 32;
const BUILT_INS: object[] = [
  Array.prototype,
  String.prototype,
  Promise.prototype,
  Map.prototype,
  Set.prototype,
  Function.prototype,
];

export function isLink(node: ts.Node, scope: Scope): boolean {
  return isMember(node) || isWrapper(node) || (isInvocation(node) && !isBaseCall(node, scope));
}

function innerOf(link: ts.Expression): ts.Expression {
  return link.kind === Kind.TaggedTemplateExpression
    ? (link as ts.TaggedTemplateExpression).tag
    : (link as Member).expression;
}

/** Whether a path from this value could reach an object of one of the program's classes. */
function mayLeadToInstance(source: ts.Expression, { segments, pattern }: Path): boolean {
  const node = unwrap(source);
  switch (node.kind) {
    case Kind.CallExpression: {
      const { expression } = node as ts.CallExpression;
      return expression.kind !== Kind.ImportKeyword && lastName(expression) !== 'require';
    }
    case Kind.PropertyAccessExpression:
      return nameOfMember(node as Member) !== 'prototype';
    case Kind.BinaryExpression:
      return !isArithmetic(node);
    case Kind.ElementAccessExpression:
    case Kind.ConditionalExpression:
    case Kind.AwaitExpression:
    case Kind.YieldExpression:
    case Kind.NewExpression:
    case Kind.TaggedTemplateExpression:
      return true;
    case Kind.ArrayLiteralExpression:
    case Kind.ObjectLiteralExpression:
      return segments.length > 1 || !!pattern;
    default:
      return false;
  }
}

/** The site of the path that a chain starts with, and the index of the link after that path. */
interface Start {
  site: number | undefined;
  next: number;
}

const withoutSite = (next: number): Start => ({ site: undefined, next });

class Chain {
  readonly #scope: Scope;
  readonly #slot: Slot;
  readonly #root: ts.Expression;
  /** Members and invocations, innermost first. */
  readonly #links: ts.Expression[] = [];
  /** The links before this one are part of a callee, or all of them are quoted. */
  readonly #quotedBefore: number;
  /** The links from this one on are not read. */
  readonly #readBefore: number;
  /** Nothing has run yet that the hooks in the prefix would be ahead of. */
  #isAtStart = true;
  #wraps = 0;
  /** The paths that go on from a call's result and could not be given a hook. */
  readonly #expected: number[] = [];

  constructor(top: ts.Expression, scope: Scope, slot: Slot) {
    let root = top;
    for (; isLink(root, scope); root = innerOf(root)) if (!isWrapper(root)) this.#links.push(root);
    const links = this.#links.reverse();
    this.#root = root;
    this.#scope = scope;
    this.#slot = slot;
    this.#quotedBefore = slot.quotedInErrors
      ? links.length + 1
      : links.findLastIndex(isInvocation) + 1;
    this.#readBefore = links.length - (slot.role === 'target' ? 1 : 0);
  }

  /** Returns the site of the path that the chain starts with. */
  visit(): number | undefined {
    const links = this.#links;
    if (links.some(isHoistedByTestRunner)) return undefined;
    const { site, next: start } = this.#start();
    for (let index = start; index < links.length;) {
      const link = links[index]!;
      if (isMember(link)) index = this.#fromValue(index);
      else {
        this.#invocation(link, index++);
        if (index === links.length) this.#fromValue(index);
      }
    }
    if (this.#expected.length > 0) {
      const all = this.#scope.file.sites.add('read', this.#root, {}, { next: this.#expected });
      this.#slot.prefix.push(whileRecording(this.#scope, 'expect', all));
    }
    return site;
  }

  /** Whether the value that `count` links give appears in the text of a TypeError. */
  #isQuoted(count: number): boolean {
    return count < this.#quotedBefore;
  }

  #start(): Start {
    const scope = this.#scope;
    const root = this.#root;
    const { prefix } = this.#slot;
    const first = this.#links[0];
    if (root.kind === Kind.SuperKeyword || isThis(root)) {
      if (scope.thisUnready) prefix.push(checkThis(root, scope));
      if (isThis(root)) return this.#fromName('this', 0);
      const segment = this.#pathAt(0).path.segments[0];
      if (segment) observeSuperRead(segment, scope, prefix);
      return withoutSite(this.#skipMembers(0));
    }
    if (!ts.isIdentifier(root)) {
      // `(net * this.rate).toFixed(2)` is a number's method, whose failure has nothing to do with the text.
      const quotedInErrors = this.#isQuoted(0) && !(first && isMember(first) && isArithmetic(root));
      if (root.kind !== Kind.MetaProperty) split(root, scope, { prefix, quotedInErrors });
      this.#isAtStart = false;
      return withoutSite(first ? 0 : this.#fromValue(0));
    }
    checkName(root, scope, prefix, this.#readBefore > 0 || !first);
    const binding = scope.file.bindings.resolve(root);
    if (
      binding?.kind === 'namespace' &&
      first &&
      ts.isPropertyAccessExpression(first) &&
      this.#readBefore > 0
    )
      return this.#fromName(`${scope.file.editor.copy(root)}.${first.name.text}`, 1);
    const code = binding?.kind === 'enum' ? undefined : repeat(root, scope);
    // Bundlers replace `process.env.MODE` and its like by their text.
    return code === undefined ? withoutSite(this.#skipMembers(0)) : this.#fromName(code, 0);
  }

  #skipMembers(start: number): number {
    let end = start;
    while (end < this.#links.length && isMember(this.#links[end]!)) end++;
    this.#visitKeys(start, end);
    return end;
  }

  /** The longest path that starts at a link, and the index of the link after it. */
  #pathAt(start: number): { path: Path; end: number } {
    const links = this.#links;
    const args = new PathArguments();
    const segments: Path['segments'] = [];
    let end = start;
    for (; end < this.#readBefore; end++) {
      const node = links[end]!;
      const key = isMember(node) ? keyOf(node, args, this.#scope) : undefined;
      if (key === undefined || key === 'prototype') break;
      segments.push({ node: node as Member, key, use: useOf(node) });
    }
    const pattern = end === links.length ? this.#slot.pattern : undefined;
    while (!pattern && segments.length > 0 && hasNumericKey(segments.at(-1)!.node)) segments.pop();
    const isLast = segments.length > 0 && segments.at(-1)!.node === links.at(-1);
    const endsFree = isLast && !this.#slot.quotedInErrors && !this.#slot.role;
    return { path: { segments, args, pattern, endsFree }, end };
  }

  #visitKeys(start: number, end: number): void {
    for (let index = start; index < end; index++) {
      const link = this.#links[index]!;
      this.#isAtStart &&= !ts.isOptionalChain(link);
      if (!ts.isElementAccessExpression(link)) continue;
      const key = link.argumentExpression;
      const hoists = this.#isAtStart && this.#isQuoted(start + 1);
      if (hoists) split(key, this.#scope, { prefix: this.#slot.prefix, quotedInErrors: true });
      else visit(key, this.#scope);
      this.#isAtStart &&= keyOf(link, new PathArguments(), this.#scope) !== undefined;
    }
  }

  #fromName(code: string, start: number): Start {
    const scope = this.#scope;
    const { path, end } = this.#pathAt(start);
    this.#visitKeys(start, end);
    const link = this.#links[start];
    if (end === start && link && ts.isElementAccessExpression(link) && start < this.#readBefore) {
      this.#visitKeys(start, start + 1);
      this.#observeKey(link, code, start);
      return withoutSite(start + 1);
    }
    if (path.segments.length === 0 && !path.pattern) return withoutSite(end);
    return { site: observeFromName(this.#root, code, path, scope, this.#slot.prefix), next: end };
  }

  /** `this[nameOf(event)]`: the key is known only once it has been worked out. */
  #observeKey(link: ts.ElementAccessExpression, code: string, index: number): void {
    const scope = this.#scope;
    const isWorthIt = !this.#isQuoted(index + 1) || isSelf(this.#root, scope);
    if (scope.mode === 'top' || hasNumericKey(link) || !isWorthIt || index > 0) return;
    const site = readSite(link, { argument: 0, path: [] }, useOf(link), scope);
    tap(link.argumentExpression, scope, { name: 'readKey', site, rest: [code] });
  }

  /** Returns the index of the link after the path. */
  #fromValue(start: number): number {
    const link = this.#links[start];
    const { path, end } = this.#pathAt(start);
    const next = link && end === start ? start + 1 : end;
    const source = link ? innerOf(link) : (this.#links[start - 1] ?? this.#root);
    this.#visitKeys(start, next);
    if ((path.segments.length > 0 || path.pattern) && mayLeadToInstance(source, path))
      this.#observe(source, path, start);
    return next;
  }

  #observe(source: ts.Expression, path: Path, start: number): void {
    const scope = this.#scope;
    const first = path.segments[0];
    const name = typeof first?.key === 'string' ? first.key : '';
    // `load().then(…)` keeps its text unless `then` may well be a field.
    const isMethod = path.segments.length === 1 && first!.use.usage === 'call';
    if (isMethod && BUILT_INS.some((prototype) => name in prototype)) return;
    // What one of the object's own methods returns is seen when it returns.
    const call = unwrap(source);
    const isOwnCall =
      ts.isCallExpression(call) && isMember(call.expression) && isThis(call.expression.expression);
    const breaksOptional = ts.isOptionalChain(source) && !!first && !first.node.questionDotToken;
    const wraps =
      !breaksOptional &&
      !mayYieldAnonymousFunction(source) &&
      (!(isMethod || isOwnCall) || !this.#isQuoted(start) || scope.file.bindings.members.has(name));
    if (wraps && this.#wraps++ < MAX_WRAPS) return observeInPlace(source, path, scope);
    const after = ts.isCallExpression(call) && lastName(call.expression);
    const needsArguments = path.args.keys.length + path.args.privates.length > 0;
    if (after && scope.mode !== 'top' && !needsArguments)
      this.#expected.push(pathSite(path, { after }, scope));
  }

  #invocation(link: ts.Expression, index: number): void {
    const scope = this.#scope;
    const prefix: Prefix | undefined =
      this.#isAtStart && !ts.isOptionalChain(link) ? this.#slot.prefix : undefined;
    this.#isAtStart = false;
    if (ts.isTaggedTemplateExpression(link)) return visit(link.template, scope);
    const isFree = !this.#isQuoted(index + 1) && !ts.isOptionalChain(link) && !this.#slot.role;
    visitInvocation(link as ts.CallExpression, scope, prefix, isFree);
  }
}

export function splitChain(top: ts.Expression, scope: Scope, slot: Slot): void {
  new Chain(top, scope, slot).visit();
}

/** For `const channel = this.channel`, whose site later uses of the variable refer to. */
export function visitWithSite(node: ts.Expression, scope: Scope): number | undefined {
  let site: number | undefined;
  putBefore(
    node,
    collectPrefix(scope, (prefix) => (site = new Chain(node, scope, { prefix }).visit())),
    scope,
  );
  return site;
}

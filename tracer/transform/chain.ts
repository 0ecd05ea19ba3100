/**
 * Chains such as `this.owner.items.push(x)`. The chain stays as written and its hooks go before it,
 * so `this`, optional links and the engine's "this.owner.items.push is not a function" all stay too.
 */
import * as ts from 'typescript';
import { hasNumericKey, isFinished, isPrivateField, isRepeatable, privateName } from './access.ts';
import {
  announceNew,
  classUseSite,
  mayBeUndefinedClass,
  moduleMember,
  probeClass,
  probeModuleMember,
  probeThis,
} from './class-use.ts';
import { arrow, guarded, hook, type Prefix, tap } from './emit.ts';
import { split, type Tail } from './expression.ts';
import { rewriteInvocation } from './invocation.ts';
import { Kind } from './kind.ts';
import { collectRun, privateRead, readSite, type Run, runSites } from './read.ts';
import type { Scope } from './scope.ts';
import { isBaseCall } from './super-call.ts';
import {
  isInvocation,
  isLiteral,
  isMember,
  isThis,
  isWrapper,
  lastName,
  looksLikeClass,
  type Member,
  unwrap,
} from './syntax.ts';
import { usageOf } from './usage.ts';

const { factory } = ts;

export function isLink(node: ts.Node, scope: Scope): boolean {
  return isMember(node) || isWrapper(node) || (isInvocation(node) && !isBaseCall(node, scope));
}

function innerOf(link: ts.Expression): ts.Expression {
  return ts.isTaggedTemplateExpression(link) ? link.tag : (link as Member).expression;
}

/** Whether a value from here could be an object under construction. */
function isWorthWatching(source: ts.Expression): boolean {
  const node = unwrap(source);
  if (ts.isCallExpression(node))
    return node.expression.kind !== Kind.ImportKeyword && lastName(node.expression) !== 'require';
  return (
    isMember(node) ||
    ts.isBinaryExpression(node) ||
    (ts.isConditionalExpression(node) && !isLiteral(node.whenTrue))
  );
}

class Chain {
  readonly #links: ts.Expression[] = [];
  readonly #root: ts.Expression;
  readonly #scope: Scope;
  readonly #prefix: Prefix;
  readonly #tail: Tail;
  /** Links up to this index appear in an error message, so nothing may be wrapped around them. */
  readonly #printedUpTo: number;
  readonly #firstCall: number;
  /** The value so far, if a hook can evaluate it again. */
  #receiver: ts.Expression | undefined;
  /** The reads of links before this index have their hooks. */
  #covered = 0;

  constructor(top: ts.Expression, scope: Scope, prefix: Prefix, printed: boolean, tail: Tail) {
    let root = top;
    for (; isLink(root, scope); root = innerOf(root)) this.#links.push(root);
    this.#links.reverse();
    this.#root = root;
    this.#scope = scope;
    this.#prefix = prefix;
    this.#tail = tail;
    this.#firstCall = this.#links.findIndex(isInvocation);
    const lastCall = this.#links.findLastIndex(isInvocation);
    this.#printedUpTo = printed ? Infinity : lastCall < 0 ? -2 : lastCall - 1;
  }

  rewrite(): ts.Expression {
    let current = this.#start();
    for (const [index, link] of this.#links.entries()) {
      if (isMember(link)) current = this.#member(link, index, current);
      else if (isWrapper(link)) current = this.#around(link, current);
      else current = this.#invocation(link, index, current);
    }
    const { pattern } = this.#tail;
    if (!pattern || this.#covered > this.#links.length || !this.#scope.observes) return current;
    const count = this.#links.length;
    return this.#observe({ segments: [], keys: [], end: count, pattern }, count, current);
  }

  #around(link: ts.Expression, inner: ts.Expression): ts.Expression {
    const original = innerOf(link);
    const scope = this.#scope;
    return ts.visitEachChild(
      link,
      (child) => (child === original ? inner : scope.visitor(child)),
      scope.file.context,
    );
  }

  #start(): ts.Expression {
    const root = this.#root;
    const scope = this.#scope;
    const prefix = this.#prefix;
    if (isThis(root) || root.kind === Kind.SuperKeyword) {
      if (scope.thisUnready) prefix?.push(probeThis(root, scope));
      if (isThis(root)) this.#receiver = root;
      return root;
    }
    if (!ts.isIdentifier(root)) return split(root, scope, prefix, this.#printedUpTo >= -1);
    if (!isRepeatable(root, scope) || this.#isConstEnum()) return root;
    const [first] = this.#links;
    const fromModule = moduleMember(first, scope);
    this.#receiver = root;
    if (fromModule === 'namespace') {
      this.#covered = 1;
      this.#receiver = first;
    }
    // An initializer may get to `Class.member` through any function.
    const checks = scope.checksClasses || (scope.observes && !!first && isMember(first));
    if (!checks || !prefix || this.#mayBeErased(this.#covered)) return root;
    if (fromModule && scope.checksClasses && looksLikeClass(lastName(first!)!)) {
      prefix.push(probeModuleMember(first as ts.PropertyAccessExpression, scope));
    } else if (mayBeUndefinedClass(root, scope) && !(first && ts.isNewExpression(first))) {
      prefix.push(probeClass(root, scope));
    }
    return root;
  }

  /** Under `program.emit`, the checker knows. */
  #isConstEnum(): boolean {
    const { file } = this.#scope;
    if (!file.isTypeScript || !file.bindings.names.get((this.#root as ts.Identifier).text)?.from)
      return false;
    type Resolver = { getConstantValue(node: ts.Node): unknown };
    const resolver = (
      file.context as { getEmitResolver?(): Resolver | undefined }
    ).getEmitResolver?.();
    return this.#links
      .slice(0, 2)
      .some((link) => isMember(link) && resolver?.getConstantValue(link) !== undefined);
  }

  /** In `Imported.Name`, a compiler that sees a const enum removes the import. */
  #mayBeErased(index: number): boolean {
    const { file } = this.#scope;
    const link = this.#links[index];
    const kind = ts.isIdentifier(this.#root) && file.bindings.names.get(this.#root.text)?.kind;
    const imported = index === (kind === 'import' ? 0 : kind === 'namespace' ? 1 : -1);
    return file.isTypeScript && imported && !!link && isMember(link) && usageOf(link) !== 'call';
  }

  #member(link: Member, index: number, inner: ts.Expression): ts.Expression {
    const scope = this.#scope;
    const limit = this.#links.findLastIndex(isMember) + (this.#tail.target ? 0 : 1);
    let key: ts.Expression | undefined;
    if (ts.isElementAccessExpression(link)) {
      const printed = index <= this.#printedUpTo;
      key = printed
        ? split(link.argumentExpression, scope, undefined, true)
        : scope.visit(link.argumentExpression);
    }
    if (scope.observes && index >= this.#covered && index < limit) {
      const name = privateName(link);
      const receiver = this.#receiver;
      const { target, pattern } = this.#tail;
      const run = collectRun(
        this.#links,
        index,
        target ? limit : this.#links.length,
        pattern,
        scope,
      );
      if (name && receiver) this.#prefix?.push(privateRead(link, receiver, scope));
      else if (run.end > index) inner = this.#observe(run, index, inner);
      else if (key && receiver && index > this.#printedUpTo && !hasNumericKey(link)) {
        key = tap(scope, key, (value) =>
          hook(scope, 'readKey', readSite(link, 0, {}, scope), value, receiver),
        );
      }
      const repeatable =
        name && receiver && isPrivateField(name, scope) && !ts.isOptionalChain(link);
      this.#receiver = repeatable ? link : undefined;
    }
    if (ts.isElementAccessExpression(link))
      return factory.updateElementAccessExpression(link, inner, key!);
    // The plain update refuses a private name in an optional chain.
    return ts.isPropertyAccessChain(link)
      ? factory.updatePropertyAccessChain(link, inner, link.questionDotToken, link.name)
      : factory.updatePropertyAccessExpression(link, inner, link.name);
  }

  /** Puts a run's hook where it can go: before the chain, around its source, or waiting for a call. */
  #observe(run: Run, index: number, source: ts.Expression): ts.Expression {
    const scope = this.#scope;
    const receiver = this.#receiver;
    this.#covered = run.pattern ? Infinity : run.end;
    if (run.segments.length === 0 && !run.pattern) return source;
    if (receiver) {
      const goesOn = run.segments.length > 1 || run.pattern;
      if (this.#prefix && (goesOn || !isFinished(receiver, scope)))
        for (const site of runSites(run, scope))
          this.#prefix.push(this.#read(site, receiver, run, index));
      return source;
    }
    const original = this.#links[index - 1] ?? this.#root;
    if (!isWorthWatching(original)) return source;
    if (index - 1 > this.#printedUpTo && !ts.isOptionalChain(original)) {
      const reads = (all: ts.Expression, site: number): ts.Expression =>
        tap(scope, all, (value) => hook(scope, 'read', site, value, ...run.keys));
      return runSites(run, scope).reduce(reads, source);
    }
    const call = unwrap(original);
    const after =
      call === this.#links[this.#firstCall] &&
      ts.isCallExpression(call) &&
      lastName(call.expression);
    const sites = after && this.#prefix ? runSites(run, scope) : [];
    if (sites.length > 0) {
      const waiting = scope.file.sites.add(
        'read',
        call,
        {},
        { after: after as string, next: sites },
      );
      this.#prefix!.push(guarded(scope, hook(scope, 'readResult', waiting)));
    }
    return source;
  }

  #read(site: number, receiver: ts.Expression, { keys }: Run, index: number): ts.Expression {
    const scope = this.#scope;
    if (!this.#mayBeErased(index))
      return guarded(scope, hook(scope, 'read', site, receiver, ...keys));
    const checked = looksLikeClass(lastName(receiver)!);
    const first = checked ? classUseSite(receiver, scope, { next: [site] }) : site;
    return guarded(scope, hook(scope, 'readImport', first, arrow([], receiver), ...keys));
  }

  #invocation(link: ts.Expression, index: number, callee: ts.Expression): ts.Expression {
    const scope = this.#scope;
    const prefix = index === this.#firstCall ? this.#prefix : undefined;
    this.#receiver = undefined;
    if (ts.isTaggedTemplateExpression(link)) return this.#around(link, callee);
    if (ts.isNewExpression(link)) announceNew(link, prefix, scope);
    const wrappable = index > this.#printedUpTo && !ts.isOptionalChain(link);
    return rewriteInvocation(link as ts.CallExpression, callee, prefix, wrappable, scope);
  }
}

export function splitChain(
  top: ts.Expression,
  scope: Scope,
  prefix: Prefix,
  printed: boolean,
  tail: Tail,
): ts.Expression {
  return new Chain(top, scope, prefix, printed, tail).rewrite();
}

/** Gives a function's body its frame. */
import * as ts from 'typescript';
import {
  and,
  assign,
  FRAME,
  hook,
  id,
  isLoaded,
  or,
  RESULT,
  statement,
  variables,
} from './emit.ts';
import { Kind } from './kind.ts';
import { localHandle } from './prologue.ts';
import type { FunctionContext, Scope } from './scope.ts';
import { containsNode, forEachBoundName, isSameFunction } from './syntax.ts';

const { factory } = ts;

export function newFunctionContext(
  node: FunctionContext['node'],
  exit: FunctionContext['exit'],
): FunctionContext {
  return { node, exit, temps: new Set(), constructs: false, definesClass: false };
}

export function splitDirectives(
  statements: readonly ts.Statement[],
): [ts.Statement[], ts.Statement[]] {
  const isDirective = (node: ts.Statement): boolean =>
    ts.isExpressionStatement(node) && ts.isStringLiteral(node.expression);
  const found = statements.findIndex((node) => !isDirective(node));
  const count = found < 0 ? statements.length : found;
  return [statements.slice(0, count), statements.slice(count)];
}

/** The names that would belong to a `try` block, were the statements moved into one. */
export function lexicalNames(statements: readonly ts.Statement[]): Set<string> {
  const names = new Set<string>();
  for (const node of statements) {
    if (ts.isVariableStatement(node) && node.declarationList.flags & ts.NodeFlags.BlockScoped) {
      for (const { name } of node.declarationList.declarations)
        forEachBoundName(name, ({ text }) => names.add(text));
    } else if ((ts.isClassDeclaration(node) || ts.isEnumDeclaration(node)) && node.name) {
      names.add(node.name.text);
    }
  }
  return names;
}

export function mentions(node: ts.Node, names: Set<string>): boolean {
  return (
    names.size > 0 &&
    containsNode(
      node,
      (child) => ts.isIdentifier(child) && (names.has(child.text) || child.text === 'eval'),
    )
  );
}

/**
 * Whether the statements mean the same inside `try`. Function declarations stay outside it, because
 * in a block they follow other rules and compilers rename them.
 */
export function fitsInTry(
  statements: readonly ts.Statement[],
  parameters: readonly ts.ParameterDeclaration[],
): boolean {
  const names = lexicalNames(statements);
  let clashes = false;
  for (const { name } of parameters)
    forEachBoundName(name, ({ text }) => (clashes ||= names.has(text)));
  const isLabelledFunction = (node: ts.Node): boolean =>
    ts.isLabeledStatement(node) &&
    containsNode(node, ts.isFunctionDeclaration, ts.isLabeledStatement);
  return (
    !clashes &&
    !statements.some(
      (node) =>
        isLabelledFunction(node) || (ts.isFunctionDeclaration(node) && mentions(node, names)),
    )
  );
}

/** Generators, and loops that await, leave and come back where no hook can follow. */
export function canHaveFrame(node: ts.FunctionLikeDeclaration): boolean {
  if (node.asteriskToken) return false;
  const suspends = (child: ts.Node): boolean =>
    (ts.isForOfStatement(child) && !!child.awaitModifier) ||
    (ts.isVariableDeclarationList(child) &&
      (child.flags & ts.NodeFlags.AwaitUsing) === ts.NodeFlags.AwaitUsing);
  const isAsync = node.modifiers?.some(({ kind }) => kind === Kind.AsyncKeyword);
  return !isAsync || !containsNode(node.body!, suspends, isSameFunction);
}

export function visitStatements(statements: readonly ts.Statement[], scope: Scope): ts.Statement[] {
  return statements.flatMap((node) => scope.visitor(node) as ts.Statement | ts.Statement[]);
}

function fallsThrough(statements: ts.Statement[]): boolean {
  const last = statements.at(-1);
  return !last || !(ts.isReturnStatement(last) || ts.isThrowStatement(last));
}

/** Closes the frame after statements that have been rewritten for the function's kind of exit. */
export function withExit(statements: ts.Statement[], scope: Scope): ts.Statement[] {
  const fn = scope.fn!;
  if (fn.exit === 'none') return statements;
  if (fn.exit === 'explicit')
    return [...statements, statement(and(id(FRAME), hook(scope, 'exit', id(FRAME))))];
  const inside = statements.filter((node) => !ts.isFunctionDeclaration(node));
  if (fallsThrough(inside)) inside.push(statement(assign(id(RESULT), factory.createVoidZero())));
  // Without a frame, an exception may still have cut short a construction that this function began.
  const threw = (): ts.Expression =>
    and(factory.createStrictEquality(id(RESULT), factory.createFalse()), isLoaded(scope));
  const needed = fn.constructs ? or(id(FRAME), threw()) : id(FRAME);
  const exit = statement(and(needed, hook(scope, 'exit', id(FRAME), id(RESULT))));
  const attempt = factory.createTryStatement(
    factory.createBlock(inside, true),
    undefined,
    factory.createBlock([exit]),
  );
  return [attempt, ...statements.filter(ts.isFunctionDeclaration)];
}

/** The variables that a rewritten body needs. `enter` gives its frame, if it has one. */
export function declarations(
  enter: ts.Expression | undefined,
  scope: Scope,
  alias?: string,
): ts.Statement[] {
  const fn = scope.fn!;
  const list: Parameters<typeof variables>[0] = [];
  let { owner } = scope;
  while (owner?.es5) owner = owner.outer;
  // Inside a class the hooks are at hand, and lowered fields would run ahead of this variable.
  if (fn.definesClass && !owner) list.push(localHandle(scope));
  if (enter) list.push([FRAME, enter]);
  if (alias) list.push([alias, id(FRAME)]);
  if (fn.exit === 'finally') list.push([RESULT, id(FRAME)]);
  for (const name of fn.temps) list.push([name]);
  return list.length > 0 ? [variables(list)] : [];
}

export function blockFor(body: ts.ConciseBody, statements: ts.Statement[]): ts.Block {
  const original = ts.isBlock(body) && body.statements;
  const same =
    original &&
    original.length === statements.length &&
    original.every((node, index) => node === statements[index]);
  if (same) return body;
  const block = factory.createBlock(statements, true);
  return ts.isBlock(body) ? ts.setTextRange(ts.setOriginalNode(block, body), body) : block;
}

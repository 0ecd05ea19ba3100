/** Functions, methods and accessors, and constructor functions of the old style. */
import * as ts from 'typescript';
import {
  blockFor,
  canHaveFrame,
  declarations,
  fitsInTry,
  newFunctionContext,
  splitDirectives,
  visitStatements,
  withExit,
} from './body.ts';
import { constructorSites, markerOf, newClassContext } from './class-context.ts';
import {
  and,
  FRAME,
  guarded,
  hook,
  id,
  isLoaded,
  isRecording,
  newTarget,
  or,
  statement,
} from './emit.ts';
import { Kind } from './kind.ts';
import { valueParameters } from './locals.ts';
import { isConstructorFunction, prototypeOwner } from './old-style.ts';
import { patternSites } from './read.ts';
import type { FunctionContext, Scope } from './scope.ts';
import type { Range } from './sites.ts';
import { returnValue } from './statements.ts';
import { oldStyleBase } from './super-call.ts';
import {
  assignedName,
  containsNode,
  hasModifier,
  isInvocation,
  isMember,
  isSameFunction,
  isThis,
  nameOfProperty,
} from './syntax.ts';

const { factory } = ts;

type Fn = ts.FunctionLikeDeclaration;

/** From the name, or the first keyword, to the end of the parameters. */
export function headerRange(node: Fn, { file }: Scope): Range {
  const named = node.name && ts.isClassElement(node) ? node.name : node;
  const [start] = file.sites.rangeOf(named);
  const close = file.source.text.indexOf(')', node.parameters.end);
  const end = close >= 0 && close < node.body!.pos ? close + 1 : node.parameters.end;
  return [start, Math.max(start, end)];
}

function nameOf(node: Fn): string | undefined {
  const own = nameOfProperty(node.name);
  return prototypeOwner(node) ? assignedName(node) : (own ?? assignedName(node));
}

function functionSite(node: Fn, scope: Scope): number {
  const ownerName = prototypeOwner(node);
  const inClass = ts.isClassLike(node.parent);
  const kind = ts.isGetAccessor(node)
    ? 'getter'
    : ts.isSetAccessor(node)
      ? 'setter'
      : inClass || ownerName
        ? 'method'
        : 'function';
  const facts = {
    name: nameOf(node),
    owner: scope.owner?.site,
    static: hasModifier(node, Kind.StaticKeyword),
  };
  const site = scope.file.sites.add(kind, headerRange(node, scope), facts, { ownerName });
  if (inClass && ts.isAccessor(node)) scope.owner!.members.push(site);
  return site;
}

/** Whether anything in it could touch an object, or lead to code that does. */
function isEventful(node: Fn): boolean {
  const acts = (child: ts.Node): boolean =>
    isMember(child) ||
    isInvocation(child) ||
    isThis(child) ||
    ts.isObjectBindingPattern(child) ||
    ts.isClassLike(child) ||
    ts.isThrowStatement(child) ||
    ts.isCatchClause(child);
  return (
    ts.isClassElement(node) ||
    containsNode(node, acts, isSameFunction) ||
    (!ts.isBlock(node.body!) && ts.isIdentifier(node.body!)) ||
    returnsName(node)
  );
}

/** It may hand an object under construction to a caller that reads from it. */
function returnsName({ body }: Fn): boolean {
  const last = ts.isBlock(body!) ? body.statements.at(-1) : undefined;
  return (
    !!last && ts.isReturnStatement(last) && !!last.expression && ts.isIdentifier(last.expression)
  );
}

/** Hooks for `function ({ kind }) {…}`, whose reads have happened by the time the body starts. */
export function destructuredParameters(node: Fn, scope: Scope): ts.Statement[] {
  const viaCall = ts.isArrowFunction(node);
  const after = viaCall ? nameOf(node) : undefined;
  if (scope.mode !== 'frame' || (viaCall ? !after : scope.file.bindings.names.has('arguments')))
    return [];
  return valueParameters(node).flatMap(({ name, dotDotDotToken }, position) => {
    if (!ts.isObjectBindingPattern(name) || dotDotDotToken) return [];
    return patternSites(name, [], scope, viaCall ? { after, position } : {}).map((site) => {
      const argument = factory.createElementAccessExpression(id('arguments'), position);
      return statement(
        guarded(
          scope,
          viaCall ? hook(scope, 'readPassed', site) : hook(scope, 'read', site, argument),
        ),
      );
    });
  });
}

/** Replaces a function's parameters and body, and rewrites its name if that is computed. */
export function updateFunction<Node extends Fn>(
  node: Node,
  parameter: ts.Visitor,
  body: ts.ConciseBody,
  outer: Scope,
): Node {
  const part = (child: ts.Node): ts.VisitResult<ts.Node | undefined> =>
    child === node.body
      ? body
      : ts.isParameter(child)
        ? parameter(child)
        : child === node.name
          ? outer.visitor(child)
          : child;
  return ts.visitEachChild(node, part, outer.file.context);
}

function exitOf(node: Fn, statements: ts.Statement[]): FunctionContext['exit'] {
  if (!canHaveFrame(node) || !isEventful(node)) return 'none';
  return fitsInTry(statements, node.parameters) ? 'finally' : 'explicit';
}

function enterAsConstructor(node: Fn, scope: Scope): ts.Expression {
  const owner = scope.owner!;
  const callsBase = containsNode(node.body!, (child) => !!oldStyleBase(child), isSameFunction);
  const site = constructorSites(node, owner, scope, {
    callsBase,
    next: [functionSite(node, scope)],
  });
  const args = scope.file.bindings.names.has('arguments') ? undefined : id('arguments');
  const enter = hook(
    scope,
    'enterOrConstruct',
    site,
    markerOf(owner, scope),
    newTarget(),
    args,
    factory.createThis(),
  );
  return and(and(isLoaded(scope), or(newTarget(), isRecording(scope))), enter);
}

function enter(node: Fn, scope: Scope): ts.Expression {
  const self = ts.isArrowFunction(node) ? undefined : factory.createThis();
  return and(
    and(isLoaded(scope), isRecording(scope)),
    hook(scope, 'enter', functionSite(node, scope), self),
  );
}

export function rewriteFunction(node: Fn, outer: Scope): ts.Node {
  const { body } = node;
  if (!body) return node;
  const [directives, statements] = splitDirectives(ts.isBlock(body) ? body.statements : []);
  const constructs = isConstructorFunction(node, outer.file.bindings);
  const exit = constructs
    ? fitsInTry(statements, node.parameters)
      ? 'finally'
      : 'explicit'
    : exitOf(node, statements);
  const fn = newFunctionContext(node, exit);
  const owner = constructs
    ? newClassContext(node, nameOf(node), headerRange(node, outer), outer)
    : outer.owner;
  const ownThis = ts.isArrowFunction(node)
    ? {}
    : { host: node, thisUnready: false, constructorFrame: constructs ? FRAME : undefined };
  const scope = outer.with({
    mode: exit === 'none' ? 'bare' : 'frame',
    fn,
    owner,
    checksClasses: false,
    ...ownThis,
  });

  const inner = ts.isBlock(body)
    ? visitStatements(statements, scope)
    : [ts.setSourceMapRange(factory.createReturnStatement(returnValue(body, scope)), body)];
  const main = withExit([...destructuredParameters(node, scope), ...inner], scope);
  const entering =
    exit === 'none' ? undefined : constructs ? enterAsConstructor(node, scope) : enter(node, scope);
  const head = declarations(entering, scope);
  const all = [...directives, ...head, ...main];
  const result =
    head.length === 0 && !ts.isBlock(body)
      ? (inner[0] as ts.ReturnStatement).expression!
      : blockFor(body, all);
  if (constructs) outer.file.sites.amend(owner!.site, { members: owner!.members });
  const parameters = scope.with({ mode: 'bare', fn: undefined, constructorFrame: undefined });
  return updateFunction(node, parameters.visitor, result, outer);
}

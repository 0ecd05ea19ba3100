/** A class's constructor, written or implicit. */
import * as ts from 'typescript';
import {
  blockFor,
  declarations,
  fitsInTry,
  lexicalNames,
  mentions,
  newFunctionContext,
  splitDirectives,
  visitStatements,
  withExit,
} from './body.ts';
import { constructorSites, markerOf } from './class-context.ts';
import { FRAME, hook, id, newTarget } from './emit.ts';
import { destructuredParameters, updateFunction } from './function.ts';
import { valueParameters } from './locals.ts';
import type { Scope } from './scope.ts';
import type { Range } from './sites.ts';
import { rewriteSuperStatement } from './super-call.ts';
import {
  containsNode,
  hasSameThis,
  isAnonymousDefinition,
  isLiteral,
  isSameFunction,
  isSuperCall,
  nameOfProperty,
  unwrap,
} from './syntax.ts';

const { factory } = ts;

/** A closure has its own frame, so a super call inside one finds the constructor's under this name. */
const CONSTRUCTOR_FRAME = '$it_c';

export interface ConstructorFacts {
  derived: boolean;
  /** A compiler may have to put initializers after `super()`. */
  initializes: boolean;
}

export function isParameterProperty(node: ts.ParameterDeclaration): boolean {
  return node.modifiers?.some(ts.isModifier) === true && ts.isIdentifier(node.name);
}

function self({ derived }: ConstructorFacts): ts.Expression | undefined {
  return derived ? undefined : factory.createThis();
}

function enter(site: number, facts: ConstructorFacts, scope: Scope): ts.Expression {
  return hook(
    scope,
    'construct',
    site,
    markerOf(scope.owner!, scope),
    newTarget(),
    id('arguments'),
    self(facts),
  );
}

function rewriteParameter(
  node: ts.ParameterDeclaration,
  facts: ConstructorFacts,
  scope: Scope,
): ts.Node {
  const { initializer } = node;
  if (!initializer || isAnonymousDefinition(initializer))
    return scope.with({ mode: 'bare' }).visit(node);
  const site = scope.file.sites.add(
    'default-argument',
    [scope.file.sites.rangeOf(node.name)[0], Math.max(0, node.end)],
    { name: nameOfProperty(node.name), owner: scope.owner!.site },
  );
  const value = isLiteral(initializer)
    ? hook(scope, 'literalDefault', site, initializer, newTarget(), self(facts))
    : hook(
        scope,
        'endDefault',
        hook(scope, 'beginDefault', site, 0, newTarget(), self(facts)),
        scope.visit(initializer),
      );
  const name = scope.with({ mode: 'bare' }).visit(node.name);
  return factory.updateParameterDeclaration(
    node,
    node.modifiers,
    node.dotDotDotToken,
    name,
    node.questionToken,
    node.type,
    value,
  );
}

function addParameterProperties(node: ts.ConstructorDeclaration, scope: Scope): void {
  const owner = scope.owner!;
  const parameterProperties = valueParameters(node).flatMap((parameter, order) => {
    if (!isParameterProperty(parameter)) return [];
    const facts = { name: nameOfProperty(parameter.name), owner: owner.site };
    return [scope.file.sites.add('parameter-property', parameter, facts, { order })];
  });
  owner.members.push(...parameterProperties);
  scope.file.sites.amend(owner.site, {}, { parameterProperties });
}

export function isSuperStatement(node: ts.Node): node is ts.ExpressionStatement {
  return ts.isExpressionStatement(node) && isSuperCall(unwrap(node.expression));
}

/** Some compilers misplace initializers when `super()` is inside `try`, so then only what follows is. */
function rewriteStatements(
  node: ts.ConstructorDeclaration,
  statements: ts.Statement[],
  facts: ConstructorFacts,
  scope: Scope,
): ts.Statement[] {
  const fn = scope.fn!;
  const superAt = facts.derived ? statements.findIndex(isSuperStatement) : -1;
  const head = statements.slice(0, superAt + 1);
  const tail = statements.slice(superAt + 1);
  const apart = facts.derived && facts.initializes;
  const names = lexicalNames(tail);
  const fits = apart
    ? superAt >= 0 &&
      fitsInTry(tail, node.parameters) &&
      !head.some((early) => mentions(early, names))
    : fitsInTry(statements, node.parameters);

  fn.exit = fits && !apart ? 'finally' : 'explicit';
  const early = scope.with({ thisUnready: true });
  const before = [
    ...destructuredParameters(node, scope),
    ...visitStatements(head.slice(0, -1), early),
    ...(superAt < 0
      ? []
      : rewriteSuperStatement(head.at(-1) as ts.ExpressionStatement, early, true)),
  ];
  fn.exit = fits ? 'finally' : 'explicit';
  const after = visitStatements(tail, facts.derived && superAt < 0 ? early : scope);
  return apart ? [...before, ...withExit(after, scope)] : withExit([...before, ...after], scope);
}

export function rewriteConstructor(
  node: ts.ConstructorDeclaration,
  facts: ConstructorFacts,
  outer: Scope,
): ts.ClassElement {
  const body = node.body!;
  const site = constructorSites(node, outer.owner!, outer);
  addParameterProperties(node, outer);
  const superInClosure = (child: ts.Node): boolean =>
    ts.isArrowFunction(child) && containsNode(child, isSuperCall, hasSameThis);
  const alias =
    facts.derived && containsNode(body, superInClosure, isSameFunction)
      ? CONSTRUCTOR_FRAME
      : undefined;
  const scope = outer.with({
    mode: 'frame',
    fn: newFunctionContext(node, 'finally'),
    host: node,
    constructorFrame: facts.derived ? (alias ?? FRAME) : undefined,
    thisUnready: false,
    checksClasses: true,
  });
  const [directives, statements] = splitDirectives(body.statements);
  const main = rewriteStatements(node, statements, facts, scope);
  const block = blockFor(body, [
    ...directives,
    ...declarations(enter(site, facts, scope), scope, alias),
    ...main,
  ]);
  const parameters = scope.with({
    mode: 'initializer',
    fn: undefined,
    constructorFrame: undefined,
    thisUnready: facts.derived,
  });
  return updateFunction(
    node,
    (parameter) => rewriteParameter(parameter as ts.ParameterDeclaration, facts, parameters),
    block,
    outer,
  );
}

export function implicitConstructor(
  header: Range,
  facts: ConstructorFacts,
  outer: Scope,
): ts.ClassElement {
  const site = constructorSites(header, outer.owner!, outer);
  const empty = factory.createConstructorDeclaration(undefined, [], undefined);
  const fn = newFunctionContext(
    empty,
    facts.derived && !facts.initializes ? 'finally' : 'explicit',
  );
  const scope = outer.with({ mode: 'frame', fn, constructorFrame: FRAME });
  // The engine shows an implicit constructor's frame at the start of its class.
  const start = { pos: header[0], end: header[0] };
  const call = factory.createCallExpression(
    ts.setSourceMapRange(factory.createSuper(), start),
    undefined,
    [factory.createSpreadElement(id('arguments'))],
  );
  const callStatement = ts.setSourceMapRange(factory.createExpressionStatement(call), start);
  const main = withExit(
    facts.derived ? rewriteSuperStatement(callStatement, scope, true, header) : [],
    scope,
  );
  const body = factory.createBlock(
    [...declarations(enter(site, facts, scope), scope), ...main],
    true,
  );
  return ts.setSourceMapRange(factory.createConstructorDeclaration(undefined, [], body), start);
}

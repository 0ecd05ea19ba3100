/** Statements that leave, pause or resume a function, and those that hold a printed expression. */
import * as ts from 'typescript';
import { rewriteTargets } from './assignment.ts';
import {
  always,
  and,
  assign,
  FRAME,
  hook,
  id,
  RESULT,
  sequence,
  statement,
  tap,
  temp,
  unnamed,
} from './emit.ts';
import { split } from './expression.ts';
import { asPattern } from './read.ts';
import type { Scope } from './scope.ts';
import { isAnonymousDefinition, mayYieldAnonymousFunction } from './syntax.ts';

const { factory } = ts;

const CAUGHT = '$it_e';

export function returnValue(
  value: ts.Expression | undefined,
  scope: Scope,
): ts.Expression | undefined {
  const visited = value && scope.visit(value);
  const exit = scope.fn?.exit ?? 'none';
  if (exit === 'none') return visited;
  const result = visited ?? factory.createVoidZero();
  if (mayYieldAnonymousFunction(result)) {
    if (exit === 'finally') return sequence(assign(id(RESULT), factory.createVoidZero()), result);
    if (isAnonymousDefinition(result))
      return sequence(and(id(FRAME), hook(scope, 'exit', id(FRAME))), result);
  }
  if (exit === 'finally') return assign(id(RESULT), result);
  return tap(scope, result, (returned) => hook(scope, 'exit', id(FRAME), returned));
}

export function rewriteReturn(node: ts.ReturnStatement, scope: Scope): ts.Statement {
  return factory.updateReturnStatement(node, returnValue(node.expression, scope));
}

export function rewriteThrow(node: ts.ThrowStatement, scope: Scope): ts.Statement {
  const value = scope.visit(node.expression);
  return factory.updateThrowStatement(
    node,
    tap(scope, value, (error) => hook(scope, 'throwing', 0, error)),
  );
}

/** Only the start of an async function runs inside the construction that called it. */
export function rewriteAwait(node: ts.AwaitExpression, scope: Scope): ts.Expression {
  const value = scope.visit(node.expression);
  if (scope.mode !== 'frame') return factory.updateAwaitExpression(node, value);
  const name = temp(scope);
  const pause = assign(id(FRAME), and(id(FRAME), hook(scope, 'pause', id(FRAME))));
  return factory.updateAwaitExpression(
    node,
    sequence(assign(id(name), unnamed(value)), pause, id(name)),
  );
}

export function rewriteCatch(node: ts.CatchClause, scope: Scope): ts.CatchClause {
  const declaration = node.variableDeclaration
    ? scope.visit(node.variableDeclaration)
    : factory.createVariableDeclaration(CAUGHT);
  const error = ts.isIdentifier(declaration.name) ? id(declaration.name.text) : undefined;
  const frame =
    scope.mode === 'frame'
      ? id(FRAME)
      : scope.mode === 'top'
        ? factory.createTrue()
        : factory.createVoidZero();
  // A declaration with an empty pattern leaves a script's completion value alone.
  const report = emptyDeclaration([always(scope, hook(scope, 'caught', frame, error))]);
  const list = factory.createVariableDeclarationList([report], ts.NodeFlags.Const);
  const block = scope.visit(node.block);
  const statements = [factory.createVariableStatement(undefined, list), ...block.statements];
  return factory.updateCatchClause(node, declaration, factory.updateBlock(block, statements));
}

/** `{} = (hooks, 0)`, which runs hooks and declares nothing. */
function emptyDeclaration(hooks: ts.Expression[]): ts.VariableDeclaration {
  const nothing = factory.createObjectBindingPattern([]);
  return factory.createVariableDeclaration(
    nothing,
    undefined,
    undefined,
    sequence(...hooks, factory.createNumericLiteral(0)),
  );
}

export function rewriteDeclaration(
  node: ts.VariableDeclaration,
  scope: Scope,
): ts.VisitResult<ts.Node> {
  if (ts.isIdentifier(node.name) || !node.initializer)
    return ts.visitEachChild(node, scope.visitor, scope.file.context);
  const prefix: ts.Expression[] = [];
  const value = split(node.initializer, scope, scope.observes ? prefix : undefined, true, {
    pattern: asPattern(node.name),
  });
  const updated = factory.updateVariableDeclaration(
    node,
    scope.visit(node.name),
    node.exclamationToken,
    node.type,
    value,
  );
  return prefix.length > 0 ? [emptyDeclaration(prefix), updated] : updated;
}

function rewriteLoop(node: ts.Statement, prefix: ts.Expression[], scope: Scope): ts.Statement {
  if (ts.isLabeledStatement(node))
    return factory.updateLabeledStatement(
      node,
      node.label,
      rewriteLoop(node.statement, prefix, scope),
    );
  const loop = node as ts.ForInOrOfStatement;
  const part = (child: ts.Node): ts.VisitResult<ts.Node> => {
    if (child === loop.expression && ts.isForOfStatement(loop))
      return split(loop.expression, scope, prefix, true);
    const assigns = child === loop.initializer && !ts.isVariableDeclarationList(child);
    return assigns ? rewriteTargets(child, scope) : scope.visitor(child);
  };
  return ts.visitEachChild(loop, part, scope.file.context);
}

export function isEnumeration(node: ts.Node): boolean {
  return ts.isLabeledStatement(node)
    ? isEnumeration(node.statement)
    : ts.isForOfStatement(node) || ts.isForInStatement(node);
}

/** The hooks go outside the labels, which `continue` needs on the loop itself. */
export function rewriteEnumeration(node: ts.Statement, scope: Scope): ts.Statement {
  const prefix: ts.Expression[] = [];
  const loop = rewriteLoop(node, prefix, scope);
  return prefix.length > 0 ? factory.createBlock([...prefix.map(statement), loop], true) : loop;
}

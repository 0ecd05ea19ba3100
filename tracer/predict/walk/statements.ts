/** Runs statements. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import { hasModifier } from '../../syntax/nodes.ts';
import type { Thrown } from '../../trace/format.ts';
import { preview } from '../record/preview.ts';
import { ABSENT, Fn, Obj, Unknown, type Value } from '../values.ts';
import { branch, joining, perhaps } from './branches.ts';
import { makeFunction } from './calls.ts';
import { defineClass } from './classes.ts';
import { attempt, type Completion, Jump, resume, Stop } from './exits.ts';
import { evaluate } from './expressions.ts';
import { runLoop } from './loops.ts';
import { lookUp } from './members.ts';
import { writeName } from './names.ts';
import { runEnum, runNamespace } from './namespaces.ts';
import { equals } from './operators.ts';
import { bind } from './patterns.ts';
import { hoistedIn, type Scope, Variable } from './scope.ts';
import type { Walk } from './walk.ts';

/** Declares what exists from the start of a block. */
export function hoist(
  walk: Walk,
  statements: readonly ts.Statement[],
  scope: Scope,
  isBody: boolean,
): void {
  const { vars, lexical, functions } = hoistedIn(statements, isBody);
  for (const name of vars) if (!scope.variables.has(name)) scope.declare(name, undefined);
  for (const name of lexical) scope.declare(name, ABSENT);
  for (const node of functions)
    scope.declare(node.name?.text ?? 'default', makeFunction(walk, node, scope));
}

export function runStatements(
  walk: Walk,
  statements: readonly ts.Statement[],
  scope: Scope,
): Completion {
  for (const statement of statements) {
    const completion = run(walk, statement, scope);
    if (completion) return completion;
  }
  return undefined;
}

export function runBlock(
  walk: Walk,
  { statements }: ts.Block,
  outer: Scope,
  isBody: boolean = false,
): Completion {
  const scope = outer.child();
  hoist(walk, statements, scope, isBody);
  return runStatements(walk, statements, scope);
}

export function declareVariables(walk: Walk, list: ts.VariableDeclarationList, scope: Scope): void {
  const isLexical = !!(list.flags & ts.NodeFlags.BlockScoped);
  for (const { name, initializer } of list.declarations) {
    if (!initializer && !isLexical) continue;
    scope.module.requiredInCycle = false;
    const value = initializer && evaluate(walk, initializer, scope);
    const isFromCycle: boolean = scope.module.requiredInCycle;
    bind(walk, name, value, scope, (text, each) => {
      const cell = isLexical
        ? (scope.variables.get(text) ?? scope.declare(text, ABSENT))
        : scope.find(text);
      if (!(cell instanceof Variable)) return writeName(walk, text, each, scope);
      cell.isConstant = !!(list.flags & ts.NodeFlags.Const);
      cell.isFromCycle = isFromCycle;
      walk.heap.write(cell, each);
    });
  }
}

function runSwitch(
  walk: Walk,
  { expression, caseBlock }: ts.SwitchStatement,
  outer: Scope,
): Completion {
  const value = evaluate(walk, expression, outer);
  const scope = outer.child();
  const { clauses } = caseBlock;
  for (const { statements } of clauses) hoist(walk, statements, scope, false);
  const runFrom = (start: number): Completion => {
    for (const { statements } of start < 0 ? [] : clauses.slice(start)) {
      const completion = runStatements(walk, statements, scope);
      if (completion) return completion;
    }
    return undefined;
  };
  const testFrom = (index: number): Completion => {
    const clause = clauses[index];
    if (!clause) return runFrom(clauses.findIndex(ts.isDefaultClause));
    if (ts.isDefaultClause(clause)) return testFrom(index + 1);
    const matches = equals(value, evaluate(walk, clause.expression, scope));
    return branch(
      walk,
      matches,
      () => runFrom(index),
      () => testFrom(index + 1),
    );
  };
  return until(
    walk,
    (exit) => exit.kind === 'break' && !exit.label,
    () => testFrom(0),
  );
}

/** Runs code that some jumps lead to the end of. */
export function until(
  walk: Walk,
  ends: (jump: Jump) => boolean,
  body: () => Completion,
): Completion {
  const completion = joining(walk, (exit) => exit instanceof Jump && ends(exit), body);
  return completion && ends(completion) ? undefined : completion;
}

function runTry(
  walk: Walk,
  { tryBlock, catchClause, finallyBlock }: ts.TryStatement,
  outer: Scope,
): Completion {
  const runCatch = (error: Value): Completion => {
    const scope = outer.child();
    const name = catchClause!.variableDeclaration?.name;
    if (name) bind(walk, name, error, scope, (text, each) => scope.declare(text, each));
    return runBlock(walk, catchClause!.block, scope);
  };
  let outcome = attempt(() => runBlock(walk, tryBlock, outer));
  if (catchClause && outcome instanceof Stop && outcome.kind === 'throw') {
    const { value } = outcome;
    outcome = attempt(() => runCatch(value));
    // Code that was not followed may throw.
  } else if (catchClause) perhaps(walk, () => runCatch(new Unknown()));
  const isOver = outcome instanceof Stop && outcome.kind !== 'throw';
  return (
    (finallyBlock && !isOver ? runBlock(walk, finallyBlock, outer) : undefined) ?? resume(outcome)
  );
}

function describe(value: Value): Thrown {
  if (!(value instanceof Obj))
    return { name: 'Error', message: value instanceof Unknown ? '' : preview(value) };
  const [name, message, made] = ['name', 'message', 'constructor'].map(
    (key) => lookUp(value, key).content,
  );
  return {
    name: typeof name === 'string' ? name : made instanceof Fn ? made.name : 'Error',
    message: typeof message === 'string' ? message : '',
  };
}

export function run(walk: Walk, node: ts.Statement, scope: Scope): Completion {
  walk.fuel--;
  switch (node.kind) {
    case Kind.ExpressionStatement:
      return void evaluate(walk, (node as ts.ExpressionStatement).expression, scope);
    case Kind.ReturnStatement: {
      const { expression } = node as ts.ReturnStatement;
      return new Jump('return', expression && evaluate(walk, expression, scope));
    }
    case Kind.IfStatement: {
      const { expression, thenStatement, elseStatement } = node as ts.IfStatement;
      return branch(
        walk,
        evaluate(walk, expression, scope),
        () => run(walk, thenStatement, scope),
        () => elseStatement && run(walk, elseStatement, scope),
      );
    }
    case Kind.Block:
      return runBlock(walk, node as ts.Block, scope);
    case Kind.ThrowStatement: {
      const value = evaluate(walk, (node as ts.ThrowStatement).expression, scope);
      throw new Stop('throw', value, describe(value));
    }
    case Kind.BreakStatement:
    case Kind.ContinueStatement: {
      const { label } = node as ts.BreakStatement;
      return new Jump(
        node.kind === Kind.BreakStatement ? 'break' : 'continue',
        undefined,
        label?.text,
      );
    }
    case Kind.LabeledStatement: {
      const { label, statement } = node as ts.LabeledStatement;
      return until(
        walk,
        (jump) => jump.label === label.text,
        () => run(walk, statement, scope),
      );
    }
    case Kind.ForStatement:
    case Kind.ForInStatement:
    case Kind.ForOfStatement:
    case Kind.WhileStatement:
    case Kind.DoStatement:
      return runLoop(walk, node as ts.IterationStatement, scope);
    case Kind.SwitchStatement:
      return runSwitch(walk, node as ts.SwitchStatement, scope);
    case Kind.TryStatement:
      return runTry(walk, node as ts.TryStatement, scope);
  }
  if (hasModifier(node, Kind.DeclareKeyword)) return undefined;
  if (ts.isVariableStatement(node)) declareVariables(walk, node.declarationList, scope);
  else if (ts.isClassDeclaration(node))
    writeName(walk, node.name?.text ?? 'default', defineClass(walk, node, scope), scope);
  else if (ts.isEnumDeclaration(node)) runEnum(walk, node, scope);
  else if (ts.isModuleDeclaration(node)) runNamespace(walk, node, scope);
  return undefined;
}

/** Loops. Rounds that are known to happen are walked one by one, and all the others as one. */
import * as ts from 'typescript';
import { logScan } from '../record/steps.ts';
import { type List, Obj, truthOf, Unknown, unknown, type Value } from '../values.ts';
import { branch, perhaps } from './branches.ts';
import type { Completion } from './exits.ts';
import { evaluate } from './expressions.ts';
import { holdsGivenData, keysOf } from './members.ts';
import { writeName } from './names.ts';
import { bind, iterate } from './patterns.ts';
import type { Scope } from './scope.ts';
import { declareVariables, run, until } from './statements.ts';
import { MAX_ITERATIONS, type Walk } from './walk.ts';

/** Any number of rounds. The second shows what only later rounds do, as with `if (!isFirst)`. */
export function repeatUnknown(walk: Walk, round: () => Completion): Completion {
  const completion = branch(walk, new Unknown(), round, () => undefined);
  if (!completion && walk.fuel > 0 && walk.silent === 0) perhaps(walk, round);
  return completion;
}

/** Stops at the first round that jumps. */
export function forEachItem(
  walk: Walk,
  { items, more }: List,
  isGiven: boolean,
  round: (item: Value, index: Value) => Completion,
): Completion {
  let index = 0;
  for (; index < items.length && index < MAX_ITERATIONS && walk.fuel > 0; index++) {
    const completion = round(items[index], index);
    if (completion) return completion;
  }
  if (!more && index === items.length) return undefined;
  return repeatUnknown(walk, () => round(unknown({ isGiven }), unknown({ isSet: true })));
}

function enumerableKeys(walk: Walk, value: Value): List {
  const keys = new Set<Value>();
  let more = false;
  for (let each = value; each instanceof Unknown || each instanceof Obj;) {
    if (each instanceof Obj && each.isBuiltin) break;
    const own = keysOf(walk, each);
    for (const key of own.items) keys.add(key);
    more ||= own.more && (each === value || (each as Obj).open.value !== false);
    each = each instanceof Obj ? each.parent : undefined;
  }
  return { items: [...keys], more };
}

function runForEach(
  walk: Walk,
  node: ts.ForInOrOfStatement,
  outer: Scope,
  runBody: (scope: Scope) => Completion,
): Completion {
  const { initializer, expression } = node;
  const value = evaluate(walk, expression, outer);
  if (ts.isForInStatement(node)) logScan(walk, value, 'for-in', { node: expression, scope: outer });
  const list = ts.isForInStatement(node) ? enumerableKeys(walk, value) : iterate(walk, value);
  return forEachItem(walk, list, holdsGivenData(value), (item) => {
    const scope = outer.child();
    if (!ts.isVariableDeclarationList(initializer)) bind(walk, initializer, item, scope);
    else
      bind(walk, initializer.declarations[0]!.name, item, scope, (name, each) =>
        initializer.flags & ts.NodeFlags.BlockScoped
          ? scope.declare(name, each)
          : writeName(walk, name, each, scope),
      );
    return runBody(scope);
  });
}

function runWhile(
  walk: Walk,
  node: ts.ForStatement | ts.WhileStatement | ts.DoStatement,
  scope: Scope,
  runBody: (scope: Scope) => Completion,
): Completion {
  const { initializer, incrementor } = node as Partial<ts.ForStatement>;
  const condition = ts.isForStatement(node) ? node.condition : node.expression;
  if (initializer && ts.isVariableDeclarationList(initializer))
    declareVariables(walk, initializer, scope);
  else if (initializer) evaluate(walk, initializer, scope);
  const round = (): Completion =>
    runBody(scope) ?? (incrementor && void evaluate(walk, incrementor, scope));
  const { length } = walk.waiting;
  for (let count = 0; ; count++) {
    const isTested = condition && (count > 0 || !ts.isDoStatement(node));
    const goesOn = isTested ? truthOf(evaluate(walk, condition, scope)) : true;
    if (goesOn === false) return undefined;
    // After `if (unknown) break`, it is not known whether another round comes.
    const isSure = goesOn && walk.waiting.length === length;
    if (!isSure || count >= MAX_ITERATIONS || walk.fuel <= 0) return repeatUnknown(walk, round);
    const completion = round();
    if (completion) return completion;
  }
}

export function runLoop(walk: Walk, node: ts.IterationStatement, outer: Scope): Completion {
  const label = ts.isLabeledStatement(node.parent) ? node.parent.label.text : undefined;
  const runBody = (scope: Scope): Completion =>
    until(
      walk,
      (jump) => jump.kind === 'continue' && (!jump.label || jump.label === label),
      () => run(walk, node.statement, scope),
    );
  return until(
    walk,
    (jump) => jump.kind === 'break' && !jump.label,
    () =>
      ts.isForInStatement(node) || ts.isForOfStatement(node)
        ? runForEach(walk, node, outer, runBody)
        : runWhile(walk, node as ts.ForStatement, outer.child(), runBody),
  );
}

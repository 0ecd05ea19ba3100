/** Making functions, and calling them. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import { hasModifier, lastName, valueParameters } from '../../syntax/nodes.ts';
import { kindOfFunction, nameOfFunction } from '../../syntax/sites/function.ts';
import { type Building, giveUp, span } from '../record/log.ts';
import {
  type At,
  Fn,
  isNullish,
  itemAt,
  type List,
  listFrom,
  Obj,
  Unknown,
  unknown,
  type Value,
} from '../values.ts';
import { branch, joining } from './branches.ts';
import { runAsBase } from './construct.ts';
import { forgetVariables, handOver } from './escapes.ts';
import { attempt, type Completion, failure, Jump, Stop } from './exits.ts';
import { evaluate } from './expressions.ts';
import { loaded } from './members.ts';
import { bind, withDefault } from './patterns.ts';
import { frameFor, type Scope } from './scope.ts';
import { hoist, runStatements } from './statements.ts';
import { BUDGET, MAX_CALL_DEPTH, type Walk } from './walk.ts';

type FunctionNode = ts.FunctionLikeDeclaration;

/** Methods of arrays, maps and sets that call a function at once, for each item. */
const ITERATES = /^(forEach|map|flatMap|filter|find|findIndex|some|every|reduce)$/;
/** Methods of promises and event targets, which call a function only later. */
const DEFERS = /^(then|catch|finally|addEventListener)$/;

export function makeFunction(walk: Walk, node: FunctionNode, scope: Scope, home?: Obj): Fn {
  const { realm } = walk;
  const fn = new Fn(realm.functionPrototype);
  const isNamedExpression = ts.isFunctionExpression(node) && node.name;
  fn.source = { node, scope: isNamedExpression ? scope.child() : scope };
  fn.name = nameOfFunction(node) ?? '';
  fn.home = home;
  if (isNamedExpression) fn.source.scope.declare(node.name!.text, fn);
  if (ts.isFunctionExpression(node) || ts.isFunctionDeclaration(node)) {
    fn.with('prototype', realm.object().with('constructor', fn, false), false);
    walk.loader.noteClass(walk, fn);
  }
  return fn;
}

/** `onDefault` evaluates a default argument. Returns the parameters' values. */
export function bindParameters(
  walk: Walk,
  node: FunctionNode,
  args: List,
  scope: Scope,
  onDefault?: (parameter: ts.ParameterDeclaration) => Value,
): Value[] {
  return valueParameters(node).map((parameter, index) => {
    const { name, initializer, dotDotDotToken } = parameter;
    let value = dotDotDotToken ? walk.realm.array(listFrom(args, index)) : itemAt(args, index);
    if (initializer)
      value = withDefault(walk, value, () =>
        onDefault ? onDefault(parameter) : evaluate(walk, initializer, scope),
      );
    bind(walk, name, value, scope, (text, each) => scope.declare(text, each));
    return value;
  });
}

export const endsFunction = (exit: Jump | Stop): boolean =>
  exit.kind === 'return' || exit.kind === 'pause';

function runFunction(walk: Walk, fn: Fn, node: FunctionNode, self: Value, args: List): Value {
  const outer = fn.source!.scope;
  const scope = ts.isArrowFunction(node)
    ? outer.child()
    : outer.child(Object.assign(frameFor(self, fn.home), { args }));
  const body = node.body!;
  const { lastCall } = walk;
  walk.calls.push(node);
  if (fn.isWrapped) walk.doubts++;
  try {
    return joining(walk, endsFunction, (): Completion => {
      bindParameters(walk, node, args, scope);
      if (!ts.isBlock(body)) return new Jump('return', evaluate(walk, body, scope));
      hoist(walk, body.statements, scope, true);
      return runStatements(walk, body.statements, scope);
    })?.value;
  } finally {
    walk.calls.pop();
    walk.lastCall = lastCall;
    if (fn.isWrapped) walk.doubts--;
  }
}

/** The class of the chain whose code a function is. */
function laneOf({ chain, object }: Building, fn: Fn, self: Value): number | undefined {
  const { node } = fn.source!;
  const isMember = kindOfFunction(node as FunctionNode) !== 'function';
  if (isMember && self !== object && !hasModifier(node, Kind.StaticKeyword)) return undefined;
  const owner = ts.findAncestor(node, (each) => chain.some(({ source }) => source?.node === each));
  const holds = (link: Fn): boolean => {
    const prototype = link.own('prototype');
    return prototype instanceof Obj && (prototype === fn.home || prototype.own(fn.name) === fn);
  };
  let lane = chain.findLastIndex(holds);
  if (lane < 0 && owner) lane = chain.findLastIndex(({ source }) => source?.node === owner);
  return lane < 0 ? undefined : lane;
}

export const isUnderConstruction = (value: Value): value is Obj =>
  value instanceof Obj && value.building !== undefined;

function calleeText(at: At | undefined): string {
  const callee = at && (at.node as Partial<ts.CallExpression>).expression;
  const name = callee && lastName(callee);
  return name ? `\`${name}\`` : 'a function';
}

export function callUnknown(
  walk: Walk,
  callee: Value,
  self: Value,
  args: List,
  at: At | undefined,
): Value {
  const method = at && ts.isCallExpression(at.node) ? (lastName(at.node.expression) ?? '') : '';
  const [first] = args.items;
  const isGiven = self instanceof Unknown && self.isGiven;
  if (first instanceof Fn && ITERATES.test(method)) {
    const items = { items: [unknown({ isGiven }), unknown({ isGiven })], more: true };
    const visit = (): undefined => void call(walk, first, args.items[1], items, at);
    branch(walk, new Unknown(), visit, () => undefined);
  } else if (!DEFERS.test(method)) {
    const isBuiltin = (callee instanceof Unknown || callee instanceof Fn) && callee.isBuiltin;
    const cause = (): string =>
      isBuiltin ? '' : `it goes to ${calleeText(at)}, whose code is not known`;
    handOver(walk, [self, ...args.items], cause);
  }
  const result = unknown({ isGiven });
  // `extends makeBase()` and `@property()` need the package after all.
  if (callee instanceof Unknown && callee.load && !walk.building) {
    let value: Value = new Unknown();
    let hasRun = false;
    result.load = (later) => {
      if (hasRun) return value;
      hasRun = true;
      const outcome = later.loader.aside((own) => {
        const fn = loaded(own, callee);
        return fn instanceof Fn ? call(own, fn, loaded(own, self), args, undefined) : value;
      });
      return (value = outcome);
    };
  }
  return result;
}

/** The objects under construction that a closure can reach, as in `const self = this`. */
function capturedBy({ source }: Fn): Obj[] {
  const values: unknown[] = [];
  for (let scope = source!.scope; scope.parent; scope = scope.parent)
    values.push(scope.frame.self.value, ...[...scope.variables.values()].map(({ value }) => value));
  return (values as Value[]).filter(isUnderConstruction);
}

/** A function that is known, but that there is no room to follow. */
export function skip(walk: Walk, fn: Fn, self: Value, args: List): Value {
  const values = [self, ...args.items, ...(walk.building && !walk.isOld(fn) ? capturedBy(fn) : [])];
  for (const value of values)
    if (value instanceof Obj) giveUp(walk, value.building, 'it takes too many steps');
  forgetVariables(walk, fn);
  handOver(walk, values);
  return new Unknown();
}

export const hasRoom = (walk: Walk, node: ts.Node): boolean =>
  walk.fuel > 0 &&
  walk.calls.length < MAX_CALL_DEPTH &&
  (walk.imaginedAt !== undefined || (walk.loader.costly.get(node) ?? 0) < 2) &&
  // Recursion on unknown data would never end.
  !(
    walk.isAssumed &&
    walk.calls.indexOf(node as FunctionNode) !== walk.calls.lastIndexOf(node as FunctionNode)
  );

/** Whether a package's function is worth reading for these arguments. */
function needsSource(walk: Walk, self: Value, { items }: List): boolean {
  if (walk.building) return isUnderConstruction(self) || items.some(isUnderConstruction);
  return items.some(
    (item) => item instanceof Fn && item.source && !ts.isExpression(item.source.node as ts.Node),
  );
}

export function call(
  walk: Walk,
  callee: Value,
  self: Value,
  args: List,
  at: At | undefined,
): Value {
  if (callee instanceof Unknown && callee.load && needsSource(walk, self, args)) {
    const fn = loaded(walk, callee);
    if (fn instanceof Fn) return call(walk, fn, loaded(walk, self), args, at);
    return callUnknown(walk, fn, self, args, at);
  }
  if (isNullish(callee))
    throw failure('TypeError', `${calleeText(at).replaceAll('`', '')} is not a function`);
  if (!(callee instanceof Fn) || callee.instances) return callUnknown(walk, callee, self, args, at);
  if (callee.native) return callee.native({ walk, self, args, at });
  const node = callee.source!.node as FunctionNode;
  if (node.asteriskToken || !hasRoom(walk, node)) return skip(walk, callee, self, args);
  const { building } = walk;
  if (building && self === building.object && building.chain.includes(callee))
    return runAsBase(walk, callee, building, args);

  const plain = (): Value => runFunction(walk, callee, node, self, args);
  // Helpers that define classes are costly too, but they are functions or statics.
  const isMethod = ts.isClassLike(node.parent) && !(self instanceof Fn);
  const run = isMethod ? (): Value => walk.metered(node, plain) : plain;
  const subject =
    isUnderConstruction(self) && !ts.isArrowFunction(node) ? self.building : undefined;
  const logged = (): Value => {
    if (!building || !callee.source!.scope.module.source.isTraced) return run();
    const facts = { lane: laneOf(building, callee, self) };
    const enter = { kind: kindOfFunction(node), node, subject, facts };
    return span(walk, enter, subject !== undefined, run, (value) => value);
  };
  const isAside =
    building &&
    !subject &&
    callee.born < building.object.born &&
    !args.items.some(isUnderConstruction);
  const bounded = isAside ? (): Value => walk.within(BUDGET.aside, logged) : logged;
  if (!hasModifier(node, Kind.AsyncKeyword)) return bounded();
  const outcome = attempt(bounded);
  if (outcome instanceof Stop && outcome.kind === 'exit') throw outcome;
  return unknown({ isSet: true });
}

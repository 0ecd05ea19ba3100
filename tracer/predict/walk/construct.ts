/** The order in which an object is made: default arguments, the base, fields, and the constructor's body. */
import * as ts from 'typescript';
import {
  containsNode,
  isSameFunction,
  isSuperCall,
  unwrap,
  valueParameters,
} from '../../syntax/nodes.ts';
import { oldStyleBase } from '../../syntax/old-style.ts';
import { isParameterProperty, isWrittenConstructor } from '../../syntax/sites/class.ts';
import { type Building, giveUp, log, phase, span } from '../record/log.ts';
import { markChanged } from '../record/later.ts';
import { preview } from '../record/preview.ts';
import { writesIn } from '../record/writes-in.ts';
import {
  ABSENT,
  type At,
  clock,
  Fn,
  isPrimitive,
  type List,
  Obj,
  Unknown,
  unknown,
  type Value,
} from '../values.ts';
import { joining } from './branches.ts';
import {
  bindParameters,
  callUnknown,
  endsFunction,
  hasRoom,
  isUnderConstruction,
  skip,
} from './calls.ts';
import { handOver, open, reaches } from './escapes.ts';
import { attempt, type Completion, failure, resume, Stop } from './exits.ts';
import { evaluate } from './expressions.ts';
import { initializeFields } from './fields.ts';
import { loaded, lookUp } from './members.ts';
import { type Frame, frameFor, type Scope } from './scope.ts';
import { hoist, runStatements } from './statements.ts';
import { BUDGET, type Walk } from './walk.ts';

/** A `new` that has led to itself this often, with no arguments, never stops. */
const LAPS_TO_OVERFLOW = 3;

export function writtenConstructor(fn: Fn | undefined): ts.FunctionLikeDeclaration | undefined {
  const node = fn?.source?.node;
  return node && ts.isClassLike(node) ? node.members.find(isWrittenConstructor) : node;
}

export const isTracedClass = ({ source }: Fn): boolean => !!source?.scope.module.source.isTraced;

/** Base first, without `Object`. */
export function chainOf(fn: Fn): Fn[] {
  const chain = [fn];
  const own = fn.own('prototype');
  for (let each = own instanceof Obj ? own.parent : undefined; each; each = each.parent) {
    const made = each.own('constructor');
    if (made instanceof Fn && each.proto.value !== null && !chain.includes(made))
      chain.unshift(made);
  }
  return chain;
}

/** Logs the start and the end of a construction. */
export function build<Result>(
  walk: Walk,
  object: Obj,
  chain: Fn[],
  node: ts.Node | undefined,
  run: (building: Building) => Result,
): Result {
  const parent = walk.building;
  const isStatic = object === chain[0];
  const building: Building = {
    object,
    chain,
    isStatic,
    parent,
    node,
    lanes: [],
    args: [],
    untraced: new Set(),
  };
  const start = walk.log.length;
  log(walk, 'begin', undefined, undefined, building);
  walk.building = object.building = building;
  const outcome = attempt(() => run(building));
  walk.building = parent;
  object.building = undefined;
  const stop = outcome instanceof Stop ? outcome : undefined;
  const facts = {
    outcome: !stop ? 'returned' : stop.kind === 'exit' ? 'unfinished' : 'threw',
    error: stop?.error,
    cutAtDepth:
      stop?.error?.name === 'RangeError' && walk.overflowing === building
        ? LAPS_TO_OVERFLOW
        : undefined,
    lacks: stop ? undefined : lackedMembers(walk, building, start),
  };
  log(walk, 'end', undefined, undefined, building, facts);
  if (!parent) markChanged(walk.log.slice(start));
  if (stop?.kind === 'throw' && walk.imaginedAt === undefined)
    for (const { op, subject, holder, facts } of walk.log.slice(start))
      if (op === 'escape' && (subject === building || facts.held) && holder instanceof Obj)
        facts.held = holder.born < object.born && reaches(holder, subject!.object);
  return resume(outcome);
}

/** What a constructor function's object goes without, if that skips its base. */
function lackedMembers(
  { log }: Walk,
  { chain, object }: Building,
  start: number,
): string[] | undefined {
  if (chain.at(-1)!.instances || chain.length < 2 || object.open.value) return undefined;
  const hasRun = (node: ts.Node): boolean =>
    log.some((entry, at) => at > start && entry.node === node);
  const names = chain
    .flatMap(({ source }) => (source && !hasRun(source.node) ? writesIn(source.node) : []))
    .filter(({ name, isSetUp }) => isSetUp && lookUp(object, name).content === ABSENT)
    .map(({ name }) => name);
  return names.length > 0 ? [...new Set(names)] : undefined;
}

function isEndless(walk: Walk, fn: Fn, args: List, node: ts.Node | undefined): boolean {
  let laps = 0;
  for (let each = walk.building; each; each = each.parent)
    if (each.node === node && each.chain.at(-1) === fn) laps++;
  return laps >= LAPS_TO_OVERFLOW && args.items.length === 0 && !walk.isAssumed;
}

/** `new callee(...args)` */
export function instantiate(
  walk: Walk,
  callee: Value,
  args: List,
  at: At | undefined,
  newTarget?: Fn,
): Value {
  const isHandedTheObject = args.items.some(isUnderConstruction);
  const fn = isHandedTheObject ? loaded(walk, callee) : callee;
  if (fn === undefined) throw failure('TypeError', 'undefined is not a constructor');
  if (!(fn instanceof Fn) || fn.isBound) {
    callUnknown(walk, fn, undefined, args, at);
    const made = unknown({ isSet: true });
    made.isTruthy.value = true;
    return made;
  }
  const target = newTarget ?? fn;
  const prototype = target.own('prototype');
  clock.now++;
  const object = new Obj(prototype instanceof Obj ? prototype : new Unknown());
  const chain = chainOf(target);
  const plain = (): Value => construct(walk, fn, object, args, target, at);
  const run = fn.instances ? (): Value => walk.metered(fn.source!.node, plain) : plain;
  if (fn.source && !hasRoom(walk, fn.source.node)) {
    skip(walk, fn, undefined, args);
    open(walk, object, 'code');
    return object;
  }
  const node = at?.scope.module.source.isTraced ? at.node : undefined;
  if (isEndless(walk, fn, args, node)) {
    walk.overflowing = walk.building;
    throw failure('RangeError', 'Maximum call stack size exceeded');
  }
  const logged = chain.some(isTracedClass)
    ? (): Value => build(walk, object, chain, node, run)
    : run;
  return walk.building && !isHandedTheObject ? walk.within(BUDGET.aside, logged) : logged();
}

/** `Base.call(this)` */
export const runAsBase = (walk: Walk, fn: Fn, { object }: Building, args: List): Value =>
  construct(walk, fn, object, args, undefined, undefined);

/** Runs one constructor of the chain. Without `newTarget`, it was called as a function. */
export function construct(
  walk: Walk,
  fn: Fn,
  object: Obj,
  args: List,
  newTarget: Fn | undefined,
  at: At | undefined,
): Value {
  if (fn.native) return fn.native({ walk, self: object, args, newTarget, at });
  const { building } = object;
  const { node, scope: outer } = fn.source!;
  const isDerived = ts.isClassLike(node) && fn.parent !== walk.realm.functionPrototype;
  const frame = Object.assign(frameFor(isDerived ? ABSENT : object, fn.own('prototype') as Obj), {
    fn,
    args,
    newTarget,
    object,
  });
  const run = (): Value => runConstructor(walk, fn, outer.child(frame), args, isDerived);
  const lane = building?.chain.lastIndexOf(fn) ?? -1;
  const { lastCall } = walk;
  walk.calls.push(node);
  building?.args.push(args);
  if (lane >= 0) building!.lanes.push(lane);
  let result: Value;
  try {
    if (lane < 0 || !isTracedClass(fn)) result = run();
    else {
      const given = args.items
        .slice(0, 20)
        .reduce<number>((bits, each, at) => bits | (Number(each !== undefined) << at), 0);
      const facts = { lane, args: args.items.slice(0, 12).map((each) => preview(each)), given };
      const replacement = (value: Value): Value =>
        value === object || isPrimitive(value) ? undefined : value;
      result = span(walk, { kind: 'constructor', node, facts }, true, run, replacement);
    }
  } finally {
    walk.calls.pop();
    walk.lastCall = lastCall;
    if (lane >= 0) building!.lanes.pop();
  }
  if (!isPrimitive(result) || !newTarget) return result;
  if (frame.self.value !== ABSENT) return frame.self.value as Value;
  throw failure(
    'ReferenceError',
    "Must call super constructor in derived class before accessing 'this' or returning from derived constructor",
  );
}

const callsBase = (statement: ts.Statement, isClass: boolean, { module }: Scope): boolean =>
  isClass
    ? ts.isExpressionStatement(statement) && isSuperCall(unwrap(statement.expression))
    : containsNode(
        statement,
        (node) => !!oldStyleBase(node, module.source.bindings),
        isSameFunction,
      );

/** There, a class's initializers run even before the arguments for its base. */
const isCSharp = ({ storage }: Walk): boolean => storage?.language === 'C#';

function runConstructor(walk: Walk, fn: Fn, scope: Scope, args: List, isDerived: boolean): Value {
  const { frame } = scope;
  const node = writtenConstructor(fn);
  const isTraced = isTracedClass(fn) && frame.object!.building === walk.building;
  const { fields, lowersFields } = walk.loader.settingsOf(scope.module.source);
  // The engine runs a root class's fields before its default arguments; a compiler puts them after.
  const isNative = !isDerived && fields === 'define' && !lowersFields;
  const fieldsLead = !!fn.instances && (isNative || isCSharp(walk));
  if (fieldsLead) initializeFields(walk, scope, 'fields');
  if (!node) {
    if (isDerived) callSuper(walk, fn.source!.node, args, scope);
    else if (!fieldsLead) initializeFields(walk, scope, 'all');
    return undefined;
  }
  const values = bindParameters(walk, node, args, scope, (parameter) => {
    const value = (): Value => evaluate(walk, parameter.initializer!, scope);
    return phase(walk, 'default-argument', parameter, isTraced, value, (each) => each);
  });
  frame.parameterProperties = valueParameters(node).flatMap((parameter, index) =>
    isParameterProperty(parameter) ? [[parameter, values[index]] as const] : [],
  );
  if (!isDerived && fn.instances) initializeFields(walk, scope, fieldsLead ? 'parameters' : 'all');
  const body = node.body!;
  if (!ts.isBlock(body)) return evaluate(walk, body, scope);
  const { statements } = body;
  const start = statements.findIndex((each) => callsBase(each, !!fn.instances, scope)) + 1;
  hoist(walk, statements, scope, true);
  const runBody = (): Completion =>
    joining(walk, endsFunction, () => runStatements(walk, statements.slice(start), scope));
  const completion = joining(
    walk,
    endsFunction,
    () =>
      runStatements(walk, statements.slice(0, start), scope) ??
      phase(walk, 'body', body, isTraced && (start > 0 || !isDerived), runBody),
  );
  return completion?.value;
}

/** Hands the object to a base whose code is not known. */
export function constructUnknown(walk: Walk, self: Value, args: List, base: Fn): Value {
  handOver(walk, args.items, () => '');
  if (!base.isBuiltin && self instanceof Obj)
    giveUp(walk, self.building, `the code of its base \`${base.name}\` is not known`);
  return self;
}

/** `node` is the call, or the class if its constructor is implicit. */
export function callSuper(walk: Walk, node: ts.Node, args: List, scope: Scope): Value {
  const frame: Frame = scope.frame;
  const { fn, object, newTarget } = frame;
  const base = fn?.parent;
  if (!(base instanceof Fn) || !object) return new Unknown();
  const isTraced = scope.module.source.isTraced && object.building === walk.building;
  if (isTraced) walk.lastCall = { node, scope };
  const self = phase(walk, 'super', node, isTraced, () =>
    construct(walk, base, object, args, newTarget, { node, scope }),
  );
  if (self !== object) giveUp(walk, object.building, 'its base returns another object');
  walk.heap.write(frame.self, self);
  initializeFields(walk, scope, isCSharp(walk) ? 'parameters' : 'all');
  return self;
}

/** Arguments that stand for whatever a caller may pass. */
export function anyArguments(chain: Fn[]): List {
  const parameters = chain
    .map((fn) => writtenConstructor(fn))
    .map((node) => (node ? valueParameters(node).filter((each) => !each.dotDotDotToken) : []))
    .findLast(({ length }) => length > 0);
  return { items: (parameters ?? []).map(() => unknown({ isGiven: true })), more: true };
}

/**
 * Branches on an unknown value. Both arms are walked and one is recorded, with its steps marked as
 * assumed. Where they meet again, whatever they left different becomes unknown, so the steps that
 * follow hold for either.
 */
import type { Entry } from '../record/log.ts';
import { ABSENT, Cell, isPrimitive, isSet, truthOf, Unknown, type Value } from '../values.ts';
import { attempt, type Completion, Jump, resume, Stop } from './exits.ts';
import type { Contents, HeapMark } from './heap.ts';
import type { Walk } from './walk.ts';

type Outcome = Value | Jump | Stop;

/** Which arm to record at some forks, by their number in the walk. */
export type Route = ReadonlyMap<number, boolean>;

interface Mark extends HeapMark {
  entries: number;
}

/** An arm that is not the one being walked. */
export interface Arm {
  mark: Mark;
  writes: Contents;
  entries: Entry[];
  outcome: Outcome;
  /** The forks that lead to it, and those that lead to the other arm. */
  route: [fork: number, arm: boolean][];
}

const markOf = ({ heap, log }: Walk): Mark => {
  const { length, time } = heap.mark();
  return { length, time, entries: log.length };
};

/** How much of the code that follows an outcome skips. */
function reachOf(outcome: Outcome): number {
  if (outcome instanceof Stop) return outcome.kind === 'pause' ? 4 : 5;
  return outcome instanceof Jump ? { continue: 1, break: 2, return: 3 }[outcome.kind] : 0;
}

const fails = (outcome: Outcome): boolean => reachOf(outcome) === 5;

export function either(onPath: unknown, other: unknown): Value {
  if (Object.is(onPath, other)) return onPath as Value;
  const value = new Unknown();
  value.merged = { onPath, other };
  value.isSet = isSet(onPath) && isSet(other);
  value.isGiven = [onPath, other].some((each) => each instanceof Unknown && each.isGiven);
  const isObject = (each: unknown): boolean =>
    !isPrimitive(each) && each !== ABSENT && !(each instanceof Unknown);
  if (isObject(onPath) && isObject(other)) value.isTruthy.value = true;
  return value;
}

/** Takes back all that has happened since the mark, and returns it. */
function rewind(walk: Walk, mark: Mark, outcome: Outcome, route: Arm['route']): Arm {
  const { heap, log, waiting } = walk;
  // `if (a) { f(); if (b) return; }`: the arm that returns now starts at the outer fork.
  for (const arm of waiting) {
    if (arm.mark.time <= mark.time) continue;
    const then = heap.before(arm.mark);
    for (const cell of heap.before(mark).keys())
      if (!arm.writes.has(cell)) arm.writes.set(cell, then.has(cell) ? then.get(cell) : cell.value);
    arm.entries = [...log.slice(mark.entries, arm.mark.entries), ...arm.entries];
    arm.mark = mark;
  }
  return { mark, writes: heap.undo(mark), entries: log.splice(mark.entries), outcome, route };
}

/** Makes `arm` the one that is walked, and returns the one that was. */
function switchTo(walk: Walk, arm: Arm, outcome: Outcome): Arm {
  const [fork, side] = arm.route.at(-1)!;
  const left = rewind(walk, arm.mark, outcome, [...arm.route.slice(0, -1), [fork, !side]]);
  for (const [cell, value] of arm.writes) walk.heap.write(cell, value);
  for (const entry of arm.entries) walk.log.push(entry);
  return left;
}

function merge({ heap }: Walk, { mark, writes }: Arm): void {
  const others = heap.before(mark);
  for (const [cell, value] of writes) others.set(cell, value);
  for (const [cell, value] of others)
    if (!Object.is(cell.value, value)) heap.write(cell, either(cell.value, value));
}

/** An arm with an early read gets a walk of its own. */
function leaveOut(walk: Walk, { entries, route }: Arm): void {
  if (walk.silent > 0) return;
  for (const { isEarly, node } of entries)
    if (isEarly && !walk.detours.has(node!)) walk.detours.set(node!, new Map(route));
}

/** Settles between an arm and the one being walked, which ended with `outcome`. */
function settle(
  walk: Walk,
  arm: Arm,
  outcome: Outcome,
  meets: (each: Outcome) => boolean,
): Outcome {
  const together = meets(arm.outcome) && meets(outcome);
  const isBetter = together
    ? arm.entries.length > walk.log.length - arm.mark.entries
    : reachOf(arm.outcome) < reachOf(outcome);
  if (isBetter) [outcome, arm] = [arm.outcome, switchTo(walk, arm, outcome)];
  if (!together && !fails(arm.outcome)) {
    walk.waiting.push(arm);
    return outcome;
  }
  leaveOut(walk, arm);
  // `if (!name) throw …` only says which arguments the class accepts.
  if (!together) return outcome;
  merge(walk, arm);
  const valueOf = (each: Outcome): Value =>
    each instanceof Jump ? each.value : each instanceof Stop ? new Unknown() : each;
  if (outcome instanceof Stop) return outcome;
  const value = either(valueOf(outcome), valueOf(arm.outcome));
  return outcome instanceof Jump || arm.outcome instanceof Jump
    ? new Jump((outcome instanceof Jump ? outcome : (arm.outcome as Jump)).kind, value)
    : value;
}

function assume({ heap }: Walk, test: Unknown, truth: boolean): void {
  for (; test.negates; test = test.negates) truth = !truth;
  heap.write(test.isTruthy as Cell, truth);
}

export function branch<Result extends Value | Completion>(
  walk: Walk,
  test: Value,
  whenTrue: () => Result,
  whenFalse: () => Result,
): Result {
  const truth = truthOf(test);
  if (truth !== undefined) return truth ? whenTrue() : whenFalse();
  const fork = walk.forks++;
  const mark = markOf(walk);
  const walkArm = (side: boolean): Outcome => {
    walk.route.push([fork, side]);
    assume(walk, test as Unknown, side);
    const outcome = attempt(side ? whenTrue : whenFalse);
    walk.route.pop();
    return outcome;
  };
  const first = rewind(walk, mark, walkArm(true), [...walk.route, [fork, true]]);
  const second = walkArm(false);
  const forced = walk.detour?.get(fork);
  if (forced === undefined)
    return resume(settle(walk, first, second, (each) => reachOf(each) === 0)) as Result;
  if (forced) switchTo(walk, first, second);
  return resume(forced ? first.outcome : second) as Result;
}

/** Runs code at whose end the arms that left it by a `return` or a `break` meet the others. */
export function joining(
  walk: Walk,
  ends: (exit: Jump | Stop) => boolean,
  run: () => Completion,
): Completion {
  const { waiting } = walk;
  const start = waiting.length;
  let outcome: Outcome = attempt(run);
  const meets = (each: Outcome): boolean =>
    each instanceof Jump || each instanceof Stop ? ends(each) : true;
  for (let index = waiting.length - 1; index >= start; index--)
    if (meets(waiting[index]!.outcome))
      outcome = settle(walk, waiting.splice(index, 1)[0]!, outcome, meets);
  return outcome instanceof Jump ? outcome : void resume(outcome);
}

/** For code that may or may not run, such as a callback. It has no steps, and what it changes becomes unknown. */
export function perhaps(walk: Walk, run: () => unknown): void {
  const mark = markOf(walk);
  const { length } = walk.waiting;
  walk.silent++;
  attempt(run);
  walk.silent--;
  const arm = rewind(walk, mark, undefined, []);
  for (const each of [arm, ...walk.waiting.splice(length)]) merge(walk, each);
}

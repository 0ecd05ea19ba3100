/** The steps of a walk, as they happen. They refer to nodes and objects until they go into the trace. */
import type ts from 'typescript';
import type { SiteKind, Step } from '../../trace/format.ts';
import {
  type Code,
  type Fn,
  type Key,
  type List,
  type Obj,
  truthOf,
  type Value,
} from '../values.ts';
import { Stop } from '../walk/exits.ts';
import type { Walk } from '../walk/walk.ts';
import { preview } from './preview.ts';

/** A construction in progress. */
export interface Building {
  object: Obj;
  /** Base first. For static initialization, only the class. */
  chain: Fn[];
  isStatic: boolean;
  parent: Building | undefined;
  /** The `new` expression. */
  node: ts.Node | undefined;
  /** The lanes whose constructors are running, outermost first. */
  lanes: number[];
  /** What its constructors were given. */
  args: List[];
  /** The members that untraced code stored last. */
  untraced: Set<Key>;
  /** Why the walk could not see all that happens to the object. */
  unfollowed?: string;
}

export interface Entry {
  op: Exclude<Step['op'], 'construct'> | 'begin' | 'end';
  /** With `node`, the site. */
  kind?: SiteKind | undefined;
  node?: ts.Node | undefined;
  subject?: Building | undefined;
  /** What goes into the step, or the construction, as it is. */
  facts: Record<string, unknown>;
  isAssumed: boolean;
  /** A read of a member that is set only later. */
  isEarly?: boolean;
  /** Read or store: the member and its value. `isEmpty`: that is an empty container at the time. */
  key?: Key;
  value?: unknown;
  isEmpty?: boolean;
  /** Escape: what may keep the object. */
  holder?: Value;
  /** Fault: the functions that were running. */
  calls?: Code[];
}

export function log(
  walk: Walk,
  op: Entry['op'],
  kind?: SiteKind,
  node?: ts.Node,
  subject?: Building,
  facts: Entry['facts'] = {},
): Entry {
  const entry = { op, kind, node, subject, facts, isAssumed: walk.isAssumed };
  walk.log.push(entry);
  return entry;
}

export const currentLane = ({ lanes, chain }: Building): number => lanes.at(-1) ?? chain.length - 1;

/** Logs the start and the end of `run`. `isKept`: also if nothing happens in it. */
export function span<Result>(
  walk: Walk,
  enter: Pick<Entry, 'kind' | 'node' | 'subject' | 'facts'>,
  isKept: boolean,
  run: () => Result,
  shown?: (result: Result) => Value,
): Result {
  const entry = log(walk, 'enter', enter.kind, enter.node, enter.subject, enter.facts);
  const close = (facts: Entry['facts']): void => {
    // An arm that waits to be merged has counted this entry.
    const isEmpty = walk.log.at(-1) === entry && !facts.paused && walk.waiting.length === waiting;
    if (isEmpty && !isKept) walk.log.pop();
    else log(walk, 'exit', undefined, undefined, undefined, facts);
  };
  const waiting = walk.waiting.length;
  try {
    const result = run();
    const value = shown?.(result);
    close(value === undefined ? {} : { value: preview(value), falsy: truthOf(value) === false });
    return result;
  } catch (error) {
    if (error instanceof Stop && error.kind !== 'exit')
      close(error.kind === 'pause' ? { paused: true } : { threw: true });
    throw error;
  }
}

/** A span of the innermost construction's own, in the lane that is running. */
export function phase<Result>(
  walk: Walk,
  kind: SiteKind,
  node: ts.Node,
  isTraced: boolean,
  run: () => Result,
  shown?: (result: Result) => Value,
): Result {
  const { building } = walk;
  if (!building || !isTraced) return run();
  return span(walk, { kind, node, facts: { lane: currentLane(building) } }, true, run, shown);
}

export function giveUp(walk: Walk, building: Building | undefined, cause: string): void {
  if (building && walk.silent === 0) building.unfollowed ??= cause;
}

/** Reads and writes of members, kept only when the object is under construction. */
import { contains, isObject } from './builtins.ts';
import { buildOf } from './builds.ts';
import { recordFault } from './faults.ts';
import { note, recordFolding } from './folding.ts';
import type { Key } from './hash.ts';
import { ESCAPE, lastStore, PROXIED, READ, valueFlags, WRITE } from './log.ts';
import {
  ABSENT,
  ACCESSOR,
  INHERITED,
  ownValue,
  peek,
  peeked,
  SET,
  toKey,
  UNDEFINED,
  UNKNOWN,
} from './peek.ts';
import { SOME_FUNCTION, UNSEEN } from './preview.ts';
import { isProxy } from './proxies.ts';
import type { LiveSite } from './site.ts';
import { type Build, state, topFrame } from './state.ts';

/** A key that `toKey` refuses, for a read whose computed keys are not at hand. */
export const NO_KEY = { __proto__: null };

const RECENT_STEPS = 8;

export function keyOf(site: LiveSite, first: unknown, second: unknown): Key | undefined {
  return site.slot < 0 ? site.key : toKey(site.slot === 0 ? first : second);
}

/** The object that a site is about, from the hook's root argument. */
export function receiverOf(
  site: LiveSite,
  root: unknown,
  first: unknown,
  second: unknown,
): unknown {
  const { path } = site;
  if (path === undefined) return root;
  let receiver = root;
  for (let index = 0; index < path.length; index++) {
    const step = path[index]!;
    const key = typeof step === 'string' ? step : toKey(step === 0 ? first : second);
    receiver = key === undefined ? undefined : ownValue(receiver, key);
  }
  return receiver;
}

export function recordRead(
  site: LiveSite,
  build: Build,
  key: Key,
  flags: number,
  value: unknown,
): void {
  const entry = recordFolding(READ, flags, site, build, key, value);
  if (entry && (flags & ~PROXIED) <= UNDEFINED) note(entry);
}

/** A `get` trap that passes on the read just logged is not a second reader. */
function isTrapOfLastRead(build: Build, key: Key): boolean {
  const last = state.log[state.logLength - 1]!;
  return (last.flags & PROXIED) !== 0 && last.key === key && last.subject === build;
}

/** Leaves the value in `peeked`. */
function observeRead(site: LiveSite, build: Build, receiver: object, key: Key): number {
  let found: number;
  if (build.object !== undefined) {
    found = peek(build.object, key, build.info.plain);
  } else {
    const stored = lastStore(build, key);
    peeked.value = stored?.value;
    found = !stored ? ABSENT : stored.value === undefined ? UNDEFINED : SET;
  }
  const { value } = peeked;
  const proxied = receiver === build.proxy || found === UNKNOWN;
  if (proxied || build.proxy === undefined || !isTrapOfLastRead(build, key)) {
    const known = found === UNKNOWN ? ABSENT : found;
    recordRead(site, build, key, proxied ? known | PROXIED : known, value);
  }
  peeked.value = value;
  return found;
}

/** Lets the reads in `sites` go on from whatever the function or getter called `name` returns. */
export function expectResult(sites: LiveSite[], name: Key | undefined): void {
  const frame = topFrame();
  frame.expected = sites;
  frame.expectedFrom = name;
}

/** Observes the read at `site` and those that go on from its value, just before they happen. */
export function follow(site: LiveSite, receiver: unknown, first: unknown, second: unknown): void {
  if (!isObject(receiver)) return;
  const build = buildOf(receiver);
  const { next } = site;
  if (build === undefined && next.length === 0) return;
  const key = keyOf(site, first, second);
  if (key === undefined) return;
  let value: unknown;
  if (build === undefined) {
    value = ownValue(receiver, key);
    if (value === undefined) expectResult(next, key);
  } else {
    if (observeRead(site, build, receiver, key) === ACCESSOR) expectResult(next, key);
    value = peeked.value;
  }
  for (let index = 0; index < next.length; index++) follow(next[index]!, value, first, second);
}

/** `site` is the read that goes on from the import, or a use of it as a class. */
export function evaluateImport(site: LiveSite, evaluate: () => unknown): unknown {
  const usesClass = site.kind === 'class-use';
  let value: unknown;
  try {
    value = evaluate();
  } catch (error) {
    const message = ownValue(error, 'message');
    const early = typeof message === 'string' && contains(message, 'initializ');
    if (usesClass && early) recordFault(site, 'uninitialized');
    return undefined;
  }
  if (usesClass && value === undefined) recordFault(site, 'undefined');
  return value;
}

/** An arrow has no `arguments`; its destructured parameter is the object only if that was just passed. */
export function readPassed(site: LiveSite): void {
  for (let at = state.logLength - 1; at >= 0 && at >= state.logLength - RECENT_STEPS; at--) {
    const { op, site: call, subject } = state.log[at]!;
    if (op !== ESCAPE) continue;
    const matches = call!.key === site.hints.after && call!.hints.position === site.hints.position;
    if (matches) follow(site, subject!.proxy ?? subject!.object, NO_KEY, NO_KEY);
    return;
  }
}

export function readPrivate(site: LiveSite, receiver: object, has: boolean, value: unknown): void {
  const build = buildOf(receiver);
  const { method } = site.hints;
  const found = !has ? ABSENT : method ? INHERITED : value === undefined ? UNDEFINED : SET;
  const shown = !has ? undefined : method ? SOME_FUNCTION : value;
  if (build) recordRead(site, build, site.key!, found, shown);
}

export function write(
  site: LiveSite,
  receiver: unknown,
  value: unknown,
  first: unknown,
  second: unknown,
): void {
  const build = buildOf(receiver);
  const key = build && keyOf(site, first, second);
  if (key !== undefined) recordFolding(WRITE, valueFlags(value), site, build!, key, value);
}

/** What a member holds now; UNSEEN if only a getter, a trap or its own class could tell. */
export function currentValue(
  site: LiveSite,
  receiver: unknown,
  first: unknown,
  second: unknown,
): unknown {
  const key = keyOf(site, first, second);
  if (key === undefined || !isObject(receiver) || isProxy(receiver)) return UNSEEN;
  const found = peek(receiver, key, false);
  return found === SET || found === UNDEFINED ? peeked.value : UNSEEN;
}

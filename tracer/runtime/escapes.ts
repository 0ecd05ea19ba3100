/** The object is handed out; if its construction then throws, checks whether something still holds it. */
import { someArgument } from './arguments.ts';
import {
  append,
  isArray,
  isObject,
  isView,
  mapForEach,
  ownKeys,
  setForEach,
  some,
} from './builtins.ts';
import { buildOf } from './builds.ts';
import { isEarlyVisit, note, recordFolding } from './folding.ts';
import { STEP_REPEATS } from './limits.ts';
import { addToHash, BEGIN, ESCAPE, HELD } from './log.ts';
import { ownValue } from './peek.ts';
import { isPlainObject } from './privacy.ts';
import { isProxy } from './proxies.ts';
import type { LiveSite } from './site.ts';
import { type Build, type Entry, state } from './state.ts';
import { sync } from './untraced.ts';

const SEARCH_DEPTH = 4;
const SEARCH_SIZE = 2000;
/** What was added last is what is looked for, so a long list is searched from its end. */
const SEARCH_WIDTH = 200;

/** `root` is where the receiver's expression starts; `holder` has `root` as a private member. */
export function escape(site: LiveSite, value: unknown, root: unknown, holder: unknown): void {
  const build = buildOf(value);
  if (!build || (root === value && site.kind === 'write' && !site.path)) return;
  const entry = recordFolding(ESCAPE, 0, site, build, undefined, undefined);
  if (!entry || site.hints.local) return;
  entry.value = holder;
  entry.detail = root;
}

/** The call that was given the object has returned. */
export function afterEscape(site: LiveSite, value: unknown): void {
  const build = buildOf(value);
  if (build && isEarlyVisit(site, state.build!, STEP_REPEATS * 2)) sync(build, site);
}

function contentsOf(container: object): unknown[] {
  const contents: unknown[] = [];
  const add = (value: unknown, key: unknown): void => {
    if (isObject(value)) append(contents, value);
    if (isObject(key) && key !== value) append(contents, key);
  };
  if (isArray(container)) {
    const end = container.length;
    const start = end > SEARCH_WIDTH ? end - SEARCH_WIDTH : 0;
    for (let index = start; index < end; index++) add(ownValue(container, `${index}`), undefined);
    return contents;
  }
  if (!isPlainObject(container)) {
    some([mapForEach, setForEach], (each) => {
      try {
        each(container, add);
        return true;
      } catch {
        return false;
      }
    });
  }
  const keys = ownKeys(container);
  for (let index = 0; index < keys.length; index++)
    add(ownValue(container, keys[index]!), undefined);
  return contents;
}

function reaches(root: unknown, build: Build): boolean {
  let level: unknown[] = [root];
  let budget = SEARCH_SIZE;
  for (let depth = 0; depth < SEARCH_DEPTH; depth++) {
    const next: unknown[] = [];
    for (let index = 0; index < level.length && budget-- > 0; index++) {
      const container = level[index];
      if (!isObject(container) || isProxy(container) || isView(container)) continue;
      const contents = contentsOf(container);
      for (let at = contents.length - 1; at >= 0; at--) {
        if (contents[at] === build.object || contents[at] === build.proxy) return true;
        if (contents.length - at <= SEARCH_WIDTH) append(next, contents[at]);
      }
    }
    level = next;
  }
  return false;
}

/** The object itself, and whatever was constructed for it, goes down with it. */
function diesWith(build: Build, value: unknown): boolean {
  for (let index = build.logStart; index < state.logLength; index++) {
    const { op, subject } = state.log[index]!;
    if (op !== BEGIN || subject!.isStatic) continue;
    if (subject!.object === value || subject!.proxy === value) return true;
  }
  return false;
}

function isStillHeld(build: Build, { site, detail: root, value: holder }: Entry): boolean {
  if (site!.hints.variable) {
    const current = (root as () => unknown)();
    return current !== undefined && (current === build.object || current === build.proxy);
  }
  if (!diesWith(build, holder ?? root)) return reaches(root, build);
  // Through one of its own members, only something that was passed in outlives the object.
  const first = site!.path?.[0];
  const member = holder ? root : typeof first === 'string' ? ownValue(root, first) : undefined;
  const passedIn = (argument: unknown): boolean =>
    argument === member ||
    (isPlainObject(argument) && some(contentsOf(argument), (v) => v === member));
  return isObject(member) && someArgument(build, passedIn) && reaches(member, build);
}

export function markHeldEscapes(build: Build): void {
  for (let index = build.logStart; index < state.logLength; index++) {
    const entry = state.log[index]!;
    if (entry.op !== ESCAPE || entry.subject !== build || !isObject(entry.detail)) continue;
    if (!isStillHeld(build, entry)) continue;
    entry.flags |= HELD;
    addToHash(build, entry.site!.hash, HELD);
    note(entry);
  }
}

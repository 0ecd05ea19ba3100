/** The object is handed out; if its construction then throws, checks whether something still holds it. */
import { getPrototypeOf, isObject, some } from '../builtins.ts';
import { contentsOf, reaches } from '../inspect/contents.ts';
import { Found, ownValue } from '../inspect/peek.ts';
import { isPlainObject } from '../inspect/privacy.ts';
import { STEP_REPEATS } from '../limits.ts';
import type { LiveSite } from '../sites.ts';
import { someArgument } from './arguments.ts';
import { isEarlyVisit, markSeen, note, recordFolding } from './folding.ts';
import { addToHash, forEachEntry } from './log.ts';
import { type ActiveConstruction, constructionOf, type Entry, Flag, state } from './state.ts';
import { noticePrototype, sync, syncFields } from './untraced.ts';

interface Receiver {
  /** Where the receiver's expression starts. */
  root: object;
  /** The object that `root` was taken from as a member, or else `root` itself. */
  holder: unknown;
}

/** `value` is the object, or a closure over `self`. */
export function escape(site: LiveSite, value: unknown, root: unknown, self: unknown): void {
  const { closure } = site.facts;
  const subject = constructionOf(closure ? self : value);
  if (subject === undefined || (root === value && site.kind === 'write')) return;
  // `this.tick` holds the object only if it is a field; a method belongs to no object.
  const { key } = site.hints;
  if (
    closure &&
    (typeof value !== 'function' || (typeof key === 'string' && ownValue(self, key) !== value))
  )
    return;
  subject.escaped = true;
  if (site.facts.copies) subject.extra.copied = true;
  markSeen(site, subject);
  // It could be left behind there, should a later construction fail.
  if (isObject(root) && !site.hints.local && !site.facts.unconditional)
    subject.info.profile.sensitive = true;
  const flags = site.facts.unconditional ? Flag.Descriptive : Flag.None;
  const entry = recordFolding(
    'escape',
    flags,
    Found.Absent,
    site,
    subject,
    undefined,
    closure && value,
  );
  if (entry && !site.hints.local && isObject(root))
    entry.detail = { root, holder: (site.hints.own && self) || root } satisfies Receiver;
}

/** The call that was given the object has returned. */
export function afterEscape(site: LiveSite, value: unknown): void {
  const subject = constructionOf(value);
  if (subject?.object === undefined) return;
  noticePrototype(subject, site, getPrototypeOf(subject.object));
  if (!isEarlyVisit(site, state.current!, STEP_REPEATS * 2)) return;
  sync(subject, site);
  // class A { loaded = Object.assign(this, saved); size = 1; }
  if (!subject.detailed) syncFields(subject, site);
}

/** The object itself, and whatever was constructed for it, goes down with it. */
function diesWith(failed: ActiveConstruction, value: unknown): boolean {
  let dies = false;
  forEachEntry(failed, ({ op, subject }) => {
    dies ||=
      op === 'begin' &&
      !subject!.isStatic &&
      (subject!.object === value || subject!.proxy === value);
  });
  return dies;
}

/** `failed` is the escaped object's construction, or one around it. */
function isStillHeld(
  failed: ActiveConstruction,
  { site, subject, detail, value: closure }: Entry,
): boolean {
  const { variable, path } = site!.hints;
  const { root, holder } = detail as Receiver;
  const isIt = (value: unknown): boolean =>
    value !== undefined &&
    (closure ? value === closure : value === subject!.object || value === subject!.proxy);
  if (variable) return isIt((root as () => unknown)());
  if (!diesWith(failed, holder)) return reaches(root, isIt);
  // Through one of its own members, only something that was passed in outlives the object.
  const member = holder !== root ? root : path && ownValue(root, path[0]!);
  const passedIn = (argument: unknown): boolean =>
    argument === member ||
    (isPlainObject(argument) && some(contentsOf(argument), (each) => each === member));
  return (
    isObject(member) &&
    !diesWith(failed, member) &&
    someArgument(subject!, passedIn) &&
    reaches(member, isIt)
  );
}

export function markHeldEscapes(failed: ActiveConstruction): void {
  forEachEntry(failed, (entry) => {
    const wasHeld = (entry.flags & Flag.Held) !== 0;
    if (entry.op !== 'escape' || !isObject(entry.detail) || (entry.subject !== failed && !wasHeld))
      return;
    // A field that was put into its form is not left behind if the form fails too.
    if (isStillHeld(failed, entry) === wasHeld) return;
    entry.flags ^= Flag.Held;
    addToHash(failed, entry.site!.hash, Flag.Held);
    if (!wasHeld) note(entry);
  });
}

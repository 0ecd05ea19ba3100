/** A field or a parameter property takes effect: records what it replaces. */
import { cameFromArguments } from './arguments.ts';
import { forEach, getPrototypeOf, isObject, sameValue } from './builtins.ts';
import { note } from './folding.ts';
import type { Key } from './hash.ts';
import {
  addToHash,
  DEFINE,
  FROM_ARGUMENT,
  lastStore,
  record,
  REPLACED,
  SHADOWS,
  UNTRACED,
  valueFlags,
} from './log.ts';
import {
  ABSENT,
  ACCESSOR,
  INHERITED,
  isData,
  ownDescriptor,
  peek,
  peeked,
  peekInherited,
  SET,
  toKey,
  UNDEFINED,
  UNKNOWN,
} from './peek.ts';
import { previewObject } from './preview.ts';
import type { LiveSite } from './site.ts';
import { type Build, type Entry, state } from './state.ts';
import { holdsValue } from './untraced.ts';

export interface Replacement {
  value: unknown;
  text: string | undefined;
  /** The object that has the accessor. */
  holder: object | undefined;
}

/** Leaves the value in `peeked`. `late`: the member is already defined, so the log has to tell. */
function stateBefore(build: Build, site: LiveSite, key: Key, late: boolean): number {
  const { object, info } = build;
  const builtIn = build.isStatic && (key === 'name' || key === 'length');
  if (site.isPrivate || site.facts.accessor || builtIn) return ABSENT;
  // A field gets onto a tape only if it replaces nothing.
  if (!late && state.playing) return ABSENT;
  if (object && !late) return peek(object, key, info.plain);
  const inherited = object ? peekInherited(getPrototypeOf(object), key, info.plain) : ABSENT;
  const stored = inherited !== ACCESSOR && site.owner!.derived && lastStore(build, key);
  if (!stored) return inherited;
  peeked.value = stored.value;
  return stored.value === undefined ? UNDEFINED : SET;
}

function originFlags(build: Build, key: Key, old: unknown): number {
  const explains = (entry: Entry): boolean =>
    !(entry.flags & UNTRACED) && (build.rare?.lossy || holdsValue(entry, old));
  return (
    (lastStore(build, key, explains) ? 0 : UNTRACED) |
    (cameFromArguments(build, key, old) ? FROM_ARGUMENT : 0)
  );
}

export function define(
  build: Build,
  site: LiveSite,
  value: unknown,
  late: boolean,
  defines: boolean = site.table.defines,
): void {
  const { key } = site;
  if (key === undefined) return;
  const before = stateBefore(build, site, key, late);
  if (before <= UNDEFINED || before === UNKNOWN) {
    record(
      DEFINE,
      valueFlags(value) | (before === UNDEFINED ? before : 0),
      site,
      build,
      key,
      value,
    );
    return;
  }
  let old = peeked.value;
  const { holder } = peeked;
  let flags = valueFlags(value) | before;
  if (before === ACCESSOR && defines) flags |= SHADOWS;
  else if (before === ACCESSOR) old = lastStore(build, key)?.value;
  if (old !== undefined && !sameValue(old, value)) {
    flags |= before === INHERITED ? REPLACED : REPLACED | originFlags(build, key, old);
  }
  const entry = record(DEFINE, flags, site, build, key, value);
  if (!(flags & (REPLACED | SHADOWS))) return;
  const text = build.detailed && isObject(old) ? previewObject(old, true) : undefined;
  entry.detail = { value: old, text, holder } satisfies Replacement;
  note(entry);
}

/** A decorator may have kept the field from being defined, or the constructor may have deleted it. */
export function confirmShadows(build: Build): void {
  const { object } = build;
  // The last static field is defined only after its hook has ended the construction.
  if (!object || build.isStatic) return;
  forEach(build.rare!.notes, (entry) => {
    if (entry.op !== DEFINE || !(entry.flags & SHADOWS) || entry.subject !== build) return;
    const own = ownDescriptor(object, entry.key!);
    if (own && (isData(own) || (entry.detail as Replacement).holder !== object)) return;
    entry.flags &= ~SHADOWS;
    addToHash(build, entry.site!.hash, SHADOWS);
  });
}

/** Classes from one factory share their sites, so keys that differ between them cannot be told apart. */
export function setComputedKey(site: LiveSite, value: unknown): void {
  const key = toKey(value);
  site.seen = site.key = site.seen === null || site.seen === key ? key : undefined;
}

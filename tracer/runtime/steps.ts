/** Turns one log entry into a step of the trace. */
import type { DefineStep, MemberState, ReadStep, WriteStep } from '../trace/format.ts';
import { append, forEach, SafeMap, slice, toText } from './builtins.ts';
import type { Replacement } from './define.ts';
import type { Key } from './hash.ts';
import {
  DEFINE,
  ENTER,
  FROM_ARGUMENT,
  IS_FALSY,
  IS_UNDEFINED,
  PROXIED,
  REPLACED,
  SHADOWS,
  STATE_BITS,
  UNTRACED,
} from './log.ts';
import { ACCESSOR, INHERITED, peek, SET } from './peek.ts';
import { preview } from './preview.ts';
import { learnSecrets, scrub } from './privacy.ts';
import type { Entry } from './state.ts';
import { siteIndex } from './tables.ts';

const STATES: MemberState[] = ['absent', 'undefined', 'set', 'inherited', 'accessor'];
const MAX_ARGUMENTS = 12;

const symbolNames = new SafeMap<symbol, string>();
const symbolsCalled = new SafeMap<string, number>();

/** Symbols with the same description are different members, so later ones are numbered. */
function memberName(key: Key): string {
  if (typeof key === 'string') return key;
  let name = symbolNames.get(key);
  if (name === undefined) {
    const description = slice(toText(key), 'Symbol('.length, -1) || 'symbol';
    const number = (symbolsCalled.get(description) ?? 0) + 1;
    symbolsCalled.set(description, number);
    symbolNames.set(key, (name = number > 1 ? `[${description} ${number}]` : `[${description}]`));
  }
  return name;
}

function nameOfValue({ key, site }: Entry): string | undefined {
  return key === undefined ? site?.facts.name : memberName(key);
}

export function valueOf(entry: Entry): string {
  return preview(entry.value, nameOfValue(entry), entry.text);
}

function forEachArgument(
  { detail, site }: Entry,
  visit: (value: unknown, name: string | undefined, index: number) => void,
): void {
  forEach((detail ?? []) as unknown[], (value, index) => {
    if (index < MAX_ARGUMENTS) visit(value, site!.facts.parameters?.[index], index);
  });
}

export function argumentsOf(entry: Entry): string[] {
  const taken = entry.value as (string | undefined)[] | undefined;
  const args: string[] = [];
  forEachArgument(entry, (value, name, at) => append(args, preview(value, name, taken?.[at])));
  return args;
}

export function learnSecretsOf(entry: Entry): void {
  if (entry.op === ENTER) return forEachArgument(entry, (value, name) => learnSecrets(value, name));
  learnSecrets(entry.value, nameOfValue(entry));
  if (entry.op === DEFINE) learnSecrets((entry.detail as Replacement)?.value, nameOfValue(entry));
}

function member(entry: Entry, object: number): Pick<ReadStep, 'site' | 'object' | 'member'> {
  const name = memberName(entry.key!);
  // A computed key is data, and can be a path or a secret like any other.
  const shown = entry.key === entry.site!.facts.name ? name : scrub(name);
  return { site: siteIndex(entry.site!), object, member: shown };
}

function withValueFlags<Store extends WriteStep | DefineStep>(step: Store, flags: number): Store {
  if (flags & IS_UNDEFINED) step.undefined = true;
  if (flags & IS_FALSY) step.falsy = true;
  return step;
}

export function readStep(entry: Entry, object: number): ReadStep {
  const found = entry.flags & STATE_BITS;
  const step: ReadStep = { op: 'read', ...member(entry, object), state: STATES[found]! };
  if (found === SET || found === INHERITED) step.value = valueOf(entry);
  if (entry.flags & PROXIED) step.proxied = true;
  return step;
}

export function writeStep(entry: Entry, object: number): WriteStep {
  const { flags, subject, key } = entry;
  const installed = (flags & STATE_BITS) === ACCESSOR;
  const value = installed ? 'accessor' : valueOf(entry);
  const step: WriteStep = { op: 'write', ...member(entry, object), value };
  const toSetter =
    !(flags & UNTRACED) && subject!.object && peek(subject!.object, key!, false) === ACCESSOR;
  if (installed || toSetter) step.accessor = true;
  if (flags & UNTRACED) step.untraced = true;
  return withValueFlags(step, flags);
}

export function defineStep(entry: Entry, object: number): DefineStep {
  const { flags } = entry;
  const before = STATES[flags & STATE_BITS]!;
  const step: DefineStep = {
    op: 'define',
    ...member(entry, object),
    lane: 0,
    value: valueOf(entry),
    before,
  };
  if (flags & REPLACED) {
    const { value, text } = entry.detail as Replacement;
    step.replaced = preview(value, nameOfValue(entry), text);
  }
  if (flags & UNTRACED) step.replacedUntraced = true;
  if (flags & FROM_ARGUMENT) step.replacedArgument = true;
  if (flags & SHADOWS) step.shadows = true;
  return withValueFlags(step, flags);
}

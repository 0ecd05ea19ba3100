/** Turns one log entry into a step of the trace. */
import type { DefineStep, MemberState, ReadStep, WriteStep } from '../../trace/format.ts';
import { append, forEach, isObject, SafeMap, slice, toText } from '../builtins.ts';
import type { Key } from '../hash.ts';
import { isContainer } from '../inspect/contents.ts';
import { Found, hasValue, isData, LAZY_STACK, ownDescriptor, peek } from '../inspect/peek.ts';
import { preview, SOME_FUNCTION, UNSEEN } from '../inspect/preview.ts';
import { learnSecrets, nameAfter, nameOfMember, scrubKey } from '../inspect/privacy.ts';
import { argumentsIn } from '../record/arguments.ts';
import { UNINSTALLED } from '../record/accessor-fields.ts';
import { lastStore } from '../record/log.ts';
import { type Entry, Flag } from '../record/state.ts';
import { holdsValue, type Replacement } from '../record/untraced.ts';
import { siteIndex } from './tables.ts';

const STATES: Record<Found, MemberState> = {
  [Found.Absent]: 'absent',
  [Found.Undefined]: 'undefined',
  [Found.Set]: 'set',
  [Found.Inherited]: 'inherited',
  [Found.Accessor]: 'accessor',
  [Found.Unknown]: 'absent',
};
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

function nameOfValue({ key, site, subject }: Entry): string | undefined {
  return key === undefined ? site?.facts.name : nameOfMember(subject?.object, memberName(key));
}

export function valueOf(entry: Entry): string {
  return preview(entry.value, nameOfValue(entry), entry.text);
}

function forEachArgument(
  entry: Entry,
  visit: (value: unknown, name: string | undefined, index: number) => void,
): void {
  let before: unknown;
  forEach(argumentsIn(entry), (value, index) => {
    if (index < MAX_ARGUMENTS)
      visit(value, nameAfter(before, value, entry.site!.facts.parameters?.[index]), index);
    before = value;
  });
}

export function argumentsOf(entry: Entry): string[] {
  const taken = entry.value as (string | undefined)[] | undefined;
  const args: string[] = [];
  forEachArgument(entry, (value, name, at) => append(args, preview(value, name, taken?.[at])));
  return args;
}

export function learnSecretsOf(entry: Entry): void {
  if (entry.op === 'enter')
    return forEachArgument(entry, (value, name) => learnSecrets(value, name));
  learnSecrets(entry.value, nameOfValue(entry));
  if (entry.flags & Flag.Replaced)
    learnSecrets((entry.detail as Replacement).value, nameOfValue(entry));
}

function member(entry: Entry, object: number): Pick<ReadStep, 'site' | 'object' | 'member'> {
  const name = memberName(entry.key!);
  const shown = entry.key === entry.site!.facts.name ? name : scrubKey(name);
  return { site: siteIndex(entry.site!), object, member: shown };
}

const isFunction = (value: unknown): boolean =>
  typeof value === 'function' || value === SOME_FUNCTION;

function addType(step: ReadStep | WriteStep | DefineStep, value: unknown): void {
  if (isFunction(value)) step.type = 'function';
  else if (isObject(value) && value !== UNSEEN && value !== LAZY_STACK)
    step.type = isContainer(value) ? 'container' : 'instance';
}

/** An owner may set a member of its part after the part's construction, which is no step. */
function hasChanged(entry: Entry): boolean {
  const { subject, key, site, value } = entry;
  const { object } = subject!;
  const now = object && !site!.isPrivate && value !== UNSEEN && ownDescriptor(object, key!);
  return (
    !!now && isData(now) && !holdsValue(entry, now.value) && lastStore(subject!, key!) === entry
  );
}

function withValueFacts<Store extends WriteStep | DefineStep>(step: Store, entry: Entry): Store {
  const { flags } = entry;
  if (flags & Flag.Undefined) step.undefined = true;
  if (flags & Flag.Null) step.null = true;
  if (flags & Flag.Falsy) step.falsy = true;
  addType(step, entry.value);
  if (hasChanged(entry)) step.changed = true;
  if (flags & Flag.Empty) step.empty = true;
  if (flags & Flag.OverUntraced) step.replacedUntraced = true;
  if (flags & Flag.Given) step.given = true;
  if (flags & Flag.FromArgument) step.replacedArgument = true;
  if (flags & Flag.Alike) step.alike = true;
  if (flags & Flag.Shadows) step.shadows = true;
  if (flags & Flag.Replaced) {
    const { value, text } = entry.detail as Replacement;
    step.replaced = preview(value, nameOfValue(entry), text);
  }
  return step;
}

export function readStep(entry: Entry, object: number): ReadStep {
  const step: ReadStep = { op: 'read', ...member(entry, object), state: STATES[entry.found] };
  if (hasValue(entry.found)) step.value = valueOf(entry);
  if (entry.flags & Flag.Null) step.null = true;
  if (hasValue(entry.found) && !entry.value) step.falsy = true;
  if (hasValue(entry.found)) addType(step, entry.value);
  if (entry.flags & (Flag.Same | Flag.Differs)) step.sameLater = !(entry.flags & Flag.Differs);
  if (entry.flags & Flag.Proxied) step.proxied = true;
  if (entry.detail === UNINSTALLED) step.uninstalled = true;
  return step;
}

export function writeStep(entry: Entry, object: number): WriteStep {
  const { flags, subject, key, site } = entry;
  const installed = entry.found === Found.Accessor;
  const step: WriteStep = {
    op: 'write',
    ...member(entry, object),
    value: installed ? 'accessor' : valueOf(entry),
  };
  const toSetter = site!.isPrivate
    ? site!.hints.private === 'accessor'
    : !(flags & Flag.Untraced) &&
      subject!.object &&
      peek(subject!.object, key!, false) === Found.Accessor;
  if (installed || toSetter) step.accessor = true;
  if (flags & Flag.Untraced) step.untraced = true;
  return withValueFacts(step, entry);
}

export function defineStep(entry: Entry, object: number): DefineStep {
  const { flags, found, key } = entry;
  const step: DefineStep = {
    op: 'define',
    ...member(entry, object),
    lane: 0,
    value: valueOf(entry),
    before: STATES[found],
  };
  if (flags & Flag.Replaced && isFunction((entry.detail as Replacement).value))
    step.replacedFunction = true;
  const holder = flags & Flag.Shadows && (entry.detail as Replacement).holder;
  if (holder && holder !== entry.subject!.object && !ownDescriptor(holder, key!)?.set)
    step.getterOnly = true;
  return withValueFacts(step, entry);
}

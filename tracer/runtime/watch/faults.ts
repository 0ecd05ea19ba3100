/** Notices uses of a class, a module's variable or `this` that find nothing there. */
import type { Fault } from '../../trace/format.ts';
import { append, apply, contains, findLast, isObject, ownKeys, some, split } from '../builtins.ts';
import { checkpoint, run, scheduleEndOfTurn } from '../host.ts';
import { Found, isData, ownDescriptor, ownValue, peek, peeked } from '../inspect/peek.ts';
import { isProxy } from '../inspect/proxies.ts';
import { faults, siteIndex } from '../output/tables.ts';
import { recordFolding } from '../record/folding.ts';
import { Flag, state } from '../record/state.ts';
import type { LiveSite } from '../sites.ts';
import { requireStack } from '../stack.ts';
import { collectCallers } from './callers.ts';
import { moduleRuns, tick } from './modules.ts';

/** The engines' words for a name or `this` that is not initialized. No name can hold them. */
const TOO_EARLY = [
  'before initialization',
  'uninitialized variable',
  'super constructor',
  'super()',
];

/** The name whose ReferenceError a hook has seen coming. */
let explained: string | undefined;

export function addFault(site: LiveSite, found: Fault['found']): Fault {
  requireStack();
  const { usage } = site.facts;
  const throws =
    found === 'uninitialized' ||
    usage === 'extends' ||
    usage === 'call' ||
    (found !== 'empty' && usage === 'dereference');
  const fault: Fault = { site: siteIndex(site), found, count: 0, calls: collectCallers(throws) };
  if (run.test) fault.test = run.test;
  if (site.kind === 'class-use') {
    fault.loadOrder = 0;
    fault.time = tick();
  }
  append(faults, { fault, site });
  return fault;
}

export function recordFault(site: LiveSite, found: Fault['found'], inOwnValue = false): void {
  const isIt = ({ fault, site: other }: (typeof faults)[number]): boolean =>
    other === site && fault.found === found && fault.variable === undefined;
  const isNew = !some(faults, isIt);
  if (isNew) addFault(site, found);
  const index = findLast(faults, isIt);
  if (inOwnValue) faults[index]!.fault.inOwnValue = true;
  faults[index]!.fault.count++;
  if (found === 'uninitialized') explained = site.facts.name;
  run.revision++;
  scheduleEndOfTurn();
  if (state.current)
    recordFolding('fault', Flag.None, Found.Absent, site, state.current, undefined, index);
  // `if (plugin.init)` finds nothing in module after module.
  if (isNew) checkpoint(true, found === 'undefined' && site.facts.usage === 'condition');
}

function messageOf(error: unknown): string {
  const message = ownValue(error, 'message');
  return typeof message === 'string' ? message : '';
}

/** What `require` gives for a module that has not assigned `module.exports` yet. */
const isEmpty = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && !isProxy(value) && ownKeys(value).length === 0;

function memberOf(module: object, name: string): unknown {
  const own = ownDescriptor(module, name);
  if (own && isData(own)) return own.value;
  // A compiler's getter only gives the variable. Anyone else's may do anything.
  if (own) return own.get && ownValue(module, '__esModule') ? apply(own.get, module, []) : true;
  const found = peek(module, name, false);
  peeked.value = peeked.holder = undefined;
  // In a cycle, Node puts a Proxy behind the exports in order to warn.
  return found === Found.Absent || found === Found.Unknown ? undefined : true;
}

/** `member` is taken from the value, and `needsWhole` says that `{}` cannot stand in for the result. */
export function evaluate(
  get: () => unknown,
  member: string | undefined,
  needsWhole: boolean,
): Fault['found'] | undefined {
  try {
    const whole = get();
    const value =
      member !== undefined && isObject(whole) && !isProxy(whole) ? memberOf(whole, member) : whole;
    if (value === undefined) return isEmpty(whole) ? 'empty' : 'undefined';
    if (value === null) return 'null';
    return needsWhole && isEmpty(value) ? 'empty' : undefined;
  } catch (error) {
    // Any other is for a const enum, of which a compiler leaves nothing.
    const message = messageOf(error);
    return some(TOO_EARLY, (words) => contains(message, words)) ? 'uninitialized' : undefined;
  }
}

/** "Cannot access 'Club' before initialization", from a type that a compiler evaluates for its metadata. */
export function noticeUnhookedUse(error: unknown): void {
  const message = messageOf(error);
  const name = contains(message, 'before initialization') ? split(message, "'")[1] : undefined;
  if (name === undefined || name === explained) return;
  for (let index = moduleRuns.length - 1; index >= 0; index--) {
    const { table, end } = moduleRuns[index]!;
    const sites = end === undefined ? table.all(table.contents.head.unhooked) : [];
    for (let at = 0; at < sites.length; at++)
      if (sites[at]!.facts.name === name) return recordFault(sites[at]!, 'uninitialized');
  }
}

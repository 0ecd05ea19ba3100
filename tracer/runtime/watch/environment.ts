/**
 * Environment variables that are read while modules load, and set only afterwards. Whatever sets them
 * is seldom traced, so the recorder looks again from time to time. Their values never reach the trace.
 */
import type { Fault } from '../../trace/format.ts';
import { append, findLast, forEach, mapForEach, SafeMap, stringify } from '../builtins.ts';
import { checkpoint, run } from '../host.ts';
import { ownValue } from '../inspect/peek.ts';
import { faults, siteIndex } from '../output/tables.ts';
import type { LiveSite, SiteTable } from '../sites.ts';
import { requireStack } from '../stack.ts';
import { isLoading, tick } from './modules.ts';

/** A program that tries name after name is not slowed down for them. */
const MAX_NAMES = 256;

/** Its site is decoded only if the variable is set later, which for most it never is. */
interface EarlyRead {
  table: SiteTable;
  index: number;
  time: number;
  turn: number;
  count: number;
  fault: Fault | undefined;
}

/** Undefined in a browser. */
const ownProcess: unknown = (globalThis as { process?: unknown }).process;
const earlyReads = new SafeMap<string, EarlyRead[]>();
/** The names in `earlyReads` that are still unset. */
const unset = new SafeMap<string, true>();

/** The faults about variables that have been set, and still are. */
const standing = new SafeMap<Fault, true>();

const valueOf = (name: string): unknown => ownValue(ownValue(ownProcess, 'env'), name);

function recordLateValue(read: EarlyRead, name: string, value: unknown, setter?: LiveSite): void {
  requireStack();
  const site = read.table.at(read.index);
  const { within, operand } = site.facts;
  const fault: Fault = {
    site: siteIndex(site),
    found: 'undefined',
    name,
    count: read.count,
    loadOrder: 0,
    time: read.time,
    calls: within === undefined ? [] : [{ site: siteIndex(read.table.at(within)) }],
    write: { value: 'string', calls: [] },
    writeTime: tick(),
  };
  if (setter) fault.write!.site = siteIndex(setter);
  if (read.turn === run.turn) fault.write!.sameTurn = true;
  if (operand === value || operand === stringify(value)) fault.isOperand = true;
  standing.set(fault, true);
  append(faults, { fault: (read.fault = fault), site });
}

/** `process.env.TZ = saved` stores the text "undefined". */
function noticeUndoing(fault: Fault): void {
  const value = valueOf(fault.name!);
  if (value !== undefined && value !== 'undefined') return;
  standing.delete(fault);
  fault.undone = true;
  checkpoint(true);
}

/** `setter` is the statement that has run since the last look. */
export function checkEnvironment(table?: SiteTable, setter?: number): void {
  if (standing.size > 0) mapForEach(standing, (_: true, fault: Fault) => noticeUndoing(fault));
  if (unset.size === 0) return;
  mapForEach(unset, (_: true, name: string) => {
    const value = valueOf(name);
    if (value === undefined) return;
    unset.delete(name);
    // A test sets a variable for its own sake, long after the program's start.
    if (run.test !== undefined && !isLoading()) return void earlyReads.delete(name);
    const site = setter === undefined ? undefined : table!.at(setter);
    forEach(
      earlyReads.get(name)!,
      (read) => read.fault ?? recordLateValue(read, name, value, site),
    );
    checkpoint(true);
  });
}

/** Returns whether the site has more to tell if it reads this name again. */
export function noticeEnvironmentRead(
  table: SiteTable,
  index: number,
  name: unknown,
  atTopLevel: boolean,
): boolean {
  if (typeof name !== 'string' || ownProcess === undefined) return false;
  const reads = earlyReads.get(name);
  const read = reads?.[findLast(reads, (each) => each.table === table && each.index === index)];
  if (!read && !atTopLevel && !isLoading()) return false;
  if (valueOf(name) !== undefined) {
    if (read && !read.fault) checkEnvironment();
    if (read?.fault && !read.fault.ranAgain) {
      read.fault.ranAgain = true;
      run.revision++;
    }
    return false;
  }
  if (read) read.count++;
  else if (reads || earlyReads.size < MAX_NAMES) {
    if (!reads) earlyReads.set(name, []);
    const first = { table, index, time: tick(), turn: run.turn, count: 1, fault: undefined };
    append(earlyReads.get(name)!, first);
    unset.set(name, true);
  }
  return true;
}

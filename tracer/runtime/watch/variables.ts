/** Modules' variables that are used before any assignment has given them a value. */
import type { Fault } from '../../trace/format.ts';
import { append, forEach, mapForEach, mapList, SafeMap } from '../builtins.ts';
import { checkpoint, run } from '../host.ts';
import { UNSEEN } from '../inspect/preview.ts';
import { siteIndex } from '../output/tables.ts';
import type { WatchedVariable } from '../protocol.ts';
import { noteFailure } from '../record/exceptions.ts';
import type { LiveSite, SiteTable } from '../sites.ts';
import { addFault } from './faults.ts';
import { lateWrite } from './late-writes.ts';
import { startOfModule, tick } from './modules.ts';

class Variable {
  /** The first assignment that ran. */
  filled: { site: number; time: number } | undefined = undefined;
  /** Its early uses, each with the turn in which it first happened. */
  readonly uses = new SafeMap<LiveSite, { fault: Fault; turn: number }>();
}

/** By the index of the variable's site. A file that is loaded again starts afresh. */
const byFile = new SafeMap<SiteTable, SafeMap<number, Variable>>();
const byName = new SafeMap<unknown, { table: SiteTable; listed: WatchedVariable }[]>();
/** A use after which the next exception in this turn is taken to be its own. */
let suspect: { site: LiveSite; turn: number } | undefined;

/** A file's top level starts. */
export function startVariables(table: SiteTable): void {
  const { variables } = table.header;
  if (!variables) return;
  const isNew = !byFile.has(table);
  byFile.set(table, new SafeMap());
  forEach(isNew ? variables : [], (listed) =>
    forEach(listed[1], (name) => {
      if (!byName.has(name)) byName.set(name, []);
      append(byName.get(name)!, { table, listed });
    }),
  );
}

function variableAt(table: SiteTable, index: number): Variable {
  // In a cycle, a file's function can run before its top level.
  if (!byFile.has(table)) startVariables(table);
  const variables = byFile.get(table)!;
  if (!variables.has(index)) variables.set(index, new Variable());
  return variables.get(index)!;
}

/** Only the analysis knows which file an import leads to, so each variable of that name is a candidate. */
function forEachNamed(
  name: unknown,
  visit: (table: SiteTable, listed: WatchedVariable) => void,
): void {
  forEach(byName.get(name) ?? [], ({ table, listed }) => visit(table, listed));
}

/** After the first assignment, nothing is a value that was cleared. Only a copy can still be too old. */
function isEarly(use: LiveSite, table: SiteTable, index: number): boolean {
  const { filled } = variableAt(table, index);
  if (!filled) return true;
  if (use.facts.binding === 'copied' && filled.time > startOfModule(use.table)) return true;
  return use.table !== table && table.at(index).facts.binding === 'copied';
}

function record(use: LiveSite, value: unknown, table: SiteTable, listed: WatchedVariable): Fault {
  const { uses, filled } = variableAt(table, listed[0]);
  let fault = uses.get(use)?.fault;
  if (!fault) {
    fault = addFault(use, value === null ? 'null' : 'undefined');
    fault.variable = siteIndex(table.at(listed[0]));
    fault.assignments = mapList(table.all(listed[2]), (site) => siteIndex(site));
    if (filled) {
      fault.write = { site: siteIndex(table.at(filled.site)), value: '…', calls: [] };
      fault.writeTime = filled.time;
    }
    uses.set(use, { fault, turn: run.turn });
  }
  run.revision++;
  if (++fault.count === 1) checkpoint(true);
  return fault;
}

/** `use` found null or undefined. Returns a fault for each variable that may be behind that. */
export function noticeEmpty(use: LiveSite, value: unknown): Fault[] {
  const { hints, facts } = use;
  const found: Fault[] = [];
  const consider = (table: SiteTable, listed: WatchedVariable): unknown =>
    isEarly(use, table, listed[0]) && append(found, record(use, value, table, listed));
  if (hints.source === undefined)
    forEachNamed(facts.member ?? facts.imported ?? facts.name, consider);
  else
    forEach(
      use.table.header.variables!,
      (listed) => listed[0] === hints.source && consider(use.table, listed),
    );
  return found;
}

/** For a use of any import, of which most are tests. */
export function noticeEmptyImport(use: LiveSite, value: unknown): void {
  const { from, usage, indirect } = use.facts;
  const throws = usage === 'dereference' || usage === 'call' || usage === 'bind';
  if (from !== undefined && !indirect && (throws || usage === 'text' || usage === 'arithmetic'))
    noticeEmpty(use, value);
}

/** The use was followed by an exception, which may or may not be about it. */
export function noticeFailure(use: LiveSite, value: unknown): void {
  forEach(noticeEmpty(use, value), (fault) => {
    if (fault.threw) return;
    fault.threw = true;
    noteFailure(fault);
  });
}

/** Whether a function of this name may be about to return a variable that nothing has filled. */
export function mayReturnNothing(name: string): boolean {
  let isEmpty = false;
  forEachNamed(name, (table, listed) => (isEmpty ||= !variableAt(table, listed[0]).filled));
  return isEmpty;
}

/** A test may have replaced the function, so only an exception shows what it returned. */
export function suspectResult(site: LiveSite): void {
  suspect = { site, turn: run.turn };
}

/** An exception has come. */
export function lookIntoSuspect(): void {
  const last = suspect;
  suspect = undefined;
  if (last?.turn === run.turn) noticeFailure(last.site, undefined);
}

/** The first assignment to a variable. `value` is undefined if no hook could be given it. */
export function noticeFilling(table: SiteTable, index: number, site: number, value: unknown): void {
  const variable = variableAt(table, index);
  if (variable.filled) return;
  const time = tick();
  variable.filled = { site, time };
  mapForEach(variable.uses, ({ fault, turn }: { fault: Fault; turn: number }) => {
    const write = table.at(site);
    fault.write = lateWrite(write, write.facts.name!, value === undefined ? UNSEEN : value, turn);
    fault.writeTime = time;
    checkpoint(false);
  });
}

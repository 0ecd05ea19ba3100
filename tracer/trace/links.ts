/** Checks that the indices in a trace lead where the format says that they do. */
import { damaged } from './damaged.ts';
import type { Caller, Construction, Step, Trace } from './format.ts';
import { MAX_CONSTRUCTION_DEPTH } from './limits.ts';

type Table = 'files' | 'sites' | 'classes' | 'constructions' | 'faults' | 'loadOrders';

/** A problem starts with the property that it is about; the caller knows the path up to there. */
type Problem = string | undefined;

function checkEach<T>(path: string, items: T[], check: (item: T, index: number) => Problem): void {
  items.forEach((item, index) => {
    const problem = check(item, index);
    if (problem) throw damaged(`${path}[${index}]${problem}`);
  });
}

function outside(trace: Trace, table: Table, key: string, index: number | undefined): Problem {
  if (index === undefined || index < (trace[table]?.length ?? 0)) return undefined;
  return `.${key} points at ${table}[${index}], which does not exist`;
}

function badSite(trace: Trace, key: string, sites: (number | Caller)[] = []): Problem {
  const indices = sites.map((each) => (typeof each === 'number' ? each : each.site));
  const missing = indices.find((index) => index >= trace.sites.length);
  return outside(trace, 'sites', key, missing);
}

function checkUses(trace: Trace): void {
  checkEach(
    'faults',
    trace.faults,
    (fault) =>
      outside(trace, 'sites', 'site', fault.site) ??
      outside(trace, 'loadOrders', 'loadOrder', fault.loadOrder) ??
      outside(trace, 'sites', 'variable', fault.variable) ??
      badSite(trace, 'assignments', fault.assignments) ??
      outside(trace, 'sites', 'write.site', fault.write?.site) ??
      badSite(trace, 'write.calls', fault.write?.calls) ??
      badSite(trace, 'calls', fault.calls),
  );
  checkEach(
    'lateUses',
    trace.lateUses ?? [],
    (use) =>
      outside(trace, 'sites', 'site', use.site) ??
      outside(trace, 'sites', 'usedAt', use.usedAt) ??
      outside(trace, 'classes', 'class', use.class) ??
      outside(trace, 'constructions', 'construction', use.construction) ??
      badSite(trace, 'declarations', use.declarations) ??
      badSite(trace, 'lacks', use.lacks) ??
      badSite(trace, 'uncalled', use.uncalled) ??
      badSite(trace, 'calls', use.calls) ??
      outside(trace, 'sites', 'write.site', use.write?.site) ??
      badSite(trace, 'write.calls', use.write?.calls),
  );
}

function checkFollowed(trace: Trace): void {
  const { histories = [], unreached } = trace.followed ?? {};
  const problem = badSite(trace, 'unreached', unreached);
  if (problem) throw damaged(`followed${problem}`);
  checkEach('followed.histories', histories, ({ events, lastChange = 0 }, index) => {
    checkEach(
      `followed.histories[${index}].events`,
      events,
      ({ site, calls }) => outside(trace, 'sites', 'site', site) ?? badSite(trace, 'calls', calls),
    );
    return lastChange < events.length ? undefined : `.events has no event ${lastChange}`;
  });
}

function checkSites(trace: Trace): void {
  checkEach('sites', trace.sites, (site) => {
    return (
      outside(trace, 'files', 'file', site.file) ??
      outside(trace, 'sites', 'owner', site.owner) ??
      outside(trace, 'sites', 'within', site.within) ??
      badSite(trace, 'members', site.members)
    );
  });
}

function checkClasses(trace: Trace): void {
  checkEach('classes', trace.classes, ({ chain }, index) => {
    checkEach(`classes[${index}].chain`, chain, (link) =>
      outside(trace, 'sites', 'site', link.site),
    );
    return chain.length === 0 ? '.chain is empty' : undefined;
  });
}

/** Parents come first, which rules out cycles. */
function checkConstructions(trace: Trace): void {
  const depths: number[] = [];
  checkEach('constructions', trace.constructions, (construction, index) => {
    const { parent } = construction;
    if (parent !== undefined && parent >= index) {
      return `.parent is ${parent}, but a parent must come before its children`;
    }
    const depth = (parent === undefined ? 0 : depths[parent]!) + 1;
    depths.push(depth);
    if (depth > MAX_CONSTRUCTION_DEPTH) {
      return ` is nested more than ${MAX_CONSTRUCTION_DEPTH} levels deep, which is the limit`;
    }
    return (
      outside(trace, 'classes', 'class', construction.class) ??
      outside(trace, 'sites', 'site', construction.site)
    );
  });
}

function encloses(trace: Trace, outer: number, inner: number): boolean {
  let current: number | undefined = inner;
  while (current !== undefined && current > outer) current = trace.constructions[current]!.parent;
  return current === outer;
}

function badLane(trace: Trace, construction: number, key: string, lane?: number): Problem {
  const lanes = trace.classes[trace.constructions[construction]!.class]!.chain.length;
  if (lane === undefined || lane < lanes) return undefined;
  return `.${key} is ${lane}, but the last lane of its class is ${lanes - 1}`;
}

function badReference(trace: Trace, holder: number, step: Step): Problem {
  if ('object' in step && step.object !== undefined && !encloses(trace, step.object, holder)) {
    return `.object is ${step.object}, which is neither this construction nor one around it`;
  }
  switch (step.op) {
    case 'exit':
      return undefined;
    case 'fault':
      return outside(trace, 'faults', 'fault', step.fault);
    case 'construct':
      return trace.constructions[step.construction]?.parent === holder
        ? undefined
        : `.construction is ${step.construction}, which is not a child of this construction`;
    case 'enter':
      return (
        outside(trace, 'sites', 'site', step.site) ?? badLane(trace, holder, 'lane', step.lane)
      );
    case 'define':
    case 'write':
    case 'prototype':
      return (
        outside(trace, 'sites', 'site', step.site) ??
        ('lane' in step ? badLane(trace, step.object, 'lane', step.lane) : undefined) ??
        ('inheritedLane' in step
          ? badLane(trace, step.object, 'inheritedLane', step.inheritedLane)
          : undefined) ??
        ('accessorLane' in step
          ? badLane(trace, step.object, 'accessorLane', step.accessorLane)
          : undefined)
      );
    case 'argument':
    case 'read':
    case 'escape':
    case 'scan':
      return outside(trace, 'sites', 'site', step.site);
  }
}

function checkSteps(trace: Trace): void {
  const started = new Set<number>();
  checkEach('constructions', trace.constructions, (construction: Construction, holder) => {
    if (construction.parent !== undefined && !started.has(holder)) {
      return ' has a parent that has no construct step for it';
    }
    let openSpans = 0;
    checkEach(`constructions[${holder}].steps`, construction.steps, (step) => {
      if (step.op === 'enter') openSpans++;
      if (step.op === 'exit' && --openSpans < 0) return ' is an exit without an enter';
      if (step.op === 'construct') {
        if (started.has(step.construction)) return ' starts a construction for the second time';
        started.add(step.construction);
      }
      return badReference(trace, holder, step);
    });
    return openSpans > 0 && construction.outcome !== 'unfinished'
      ? ' has finished, but has an enter without an exit'
      : undefined;
  });
}

export function checkLinks(trace: Trace): void {
  checkSites(trace);
  checkClasses(trace);
  checkUses(trace);
  checkFollowed(trace);
  checkConstructions(trace);
  checkSteps(trace);
}

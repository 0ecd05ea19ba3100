/** Everything that has been recorded so far, as a trace. */
import {
  type Caller,
  type Cap,
  type Fault,
  type LateUse,
  type LoadedClass,
  type LoadedModule,
  type Trace,
  TRACE_VERSION,
} from '../../trace/format.ts';
import { append, copyOf, forEach, mapForEach, mapList, some } from '../builtins.ts';
import { followedSoFar } from '../follow/output.ts';
import { run } from '../host.ts';
import { maskTrace, settings } from '../inspect/privacy.ts';
import { MAX_DEPTH, MAX_STEPS_IN_TRACE, MAX_STEPS_PER_ROOT } from '../limits.ts';
import { dropped } from '../record/folding.ts';
import { type SiteTable, tables } from '../sites.ts';
import { requireStack } from '../stack.ts';
import { type ModuleRun, moduleRuns } from '../watch/modules.ts';
import { constructionsSoFar } from './archive.ts';
import { classes, faults, fileIndex, files, lateUses, sites } from './tables.ts';

/** How many of the modules that start after a faulty one are searched for the name. */
const LATER_MODULES = 200;

const outermostFirst = (calls: Caller[]): Caller[] =>
  mapList(calls, (_, index) => calls[calls.length - 1 - index]!);

function withCallsInOrder<Use extends Fault | LateUse>(use: Use): Use {
  const { calls, write } = use;
  const ordered = { ...use, calls: outermostFirst(calls!) };
  return write ? { ...ordered, write: { ...write, calls: outermostFirst(write.calls) } } : ordered;
}

function caps(): Cap[] {
  const all: Cap[] = [
    { kind: 'depth', limit: MAX_DEPTH, dropped: dropped.depth },
    { kind: 'steps', limit: MAX_STEPS_PER_ROOT, dropped: dropped.steps },
    { kind: 'trace', limit: MAX_STEPS_IN_TRACE, dropped: dropped.trace },
  ];
  const reached: Cap[] = [];
  forEach(all, (cap) => cap.dropped > 0 && append(reached, cap));
  return reached;
}

function loadedClasses(): LoadedClass[] {
  const loaded: LoadedClass[] = [];
  mapForEach(tables, ({ header, constructed }: SiteTable) =>
    forEach(header.classes, (each) => {
      const record: LoadedClass = { name: each[0], path: header.sources[each[1]]!, line: each[2] };
      if (constructed.has(each[3])) record.constructed = true;
      append(loaded, record);
    }),
  );
  return loaded;
}

const runsAt = ({ start, end }: ModuleRun, time: number): boolean =>
  start <= time && (end === undefined || end > time);

/** Only the modules that may explain a fault come with their imports, their names and their text. */
function loadOrder(): LoadedModule[] {
  const wanted = mapList(moduleRuns, () => false);
  forEach(faults, ({ fault: { time, variable }, site }) => {
    let own = moduleRuns.length - 1;
    while (own >= 0 && (moduleRuns[own]!.table !== site.table || moduleRuns[own]!.start > time!))
      own--;
    const name = site.facts.member ?? site.facts.imported ?? site.facts.name;
    forEach(time === undefined ? [] : moduleRuns, (module, index) => {
      const { table } = module;
      const isLater =
        index > own &&
        index <= own + LATER_MODULES &&
        (module.end === undefined || module.end > time!);
      const mayGiveIt =
        isLater &&
        (table.count === 0 || some(table.contents.head.declares, (each) => each.name === name));
      const mayPassItOn = variable !== undefined && !!site.facts.from && table.count === 0;
      wanted[index] ||=
        mayGiveIt ||
        mayPassItOn ||
        runsAt(module, time!) ||
        (own >= 0 && runsAt(module, moduleRuns[own]!.start));
    });
  });
  return mapList(moduleRuns, ({ table, start, end }, index) => {
    const { path, sources } = table.header;
    const { imports, declares } = wanted[index]
      ? table.contents.head
      : { imports: [], declares: [] };
    forEach(wanted[index] ? sources : [], (source, at) => source === path && fileIndex(table, at));
    return { path, start, ...(end !== undefined && { end }), imports, declares };
  });
}

export function snapshot(): Trace {
  requireStack();
  const followed = followedSoFar();
  const constructions = constructionsSoFar();
  const modules = some(faults, ({ fault }) => fault.time !== undefined) && loadOrder();
  const trace: Trace = {
    version: TRACE_VERSION,
    run: {
      title: '',
      values: settings.values,
      ...(run.gaps.length > 0 && { gaps: copyOf(run.gaps) }),
    },
    files: copyOf(files),
    sites: copyOf(sites),
    classes: copyOf(classes),
    constructions,
    faults: mapList(faults, ({ fault }) => withCallsInOrder(fault)),
    imports: [],
    caps: caps(),
    loaded: loadedClasses(),
  };
  if (followed) trace.followed = followed;
  if (modules) trace.loadOrders = [{ modules }];
  if (lateUses.length > 0) trace.lateUses = mapList(lateUses, withCallsInOrder);
  return maskTrace(trace);
}

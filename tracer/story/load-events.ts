/** The loading of files around an early use, as a list of events in the order in which they happened. */
import type { Finding } from '../analysis/finding.ts';
import type { ImportGraph } from '../analysis/import-cycle.ts';
import type { Fault, LoadedModule, Trace } from '../trace/format.ts';

/** With more files than this, only those that the finding involves get a lane each. */
const FEW_FILES = 16;

export type LoadEvent =
  /** `waiting`: the files whose imports led here, outermost first. */
  | { type: 'start'; file: string; waiting: string[] }
  | { type: 'end'; file: string }
  | { type: 'others'; files: string[] }
  | { type: 'use' }
  /** A variable gets its first value. */
  | { type: 'write' };

/** The modules of the fault's process. Without that record, only the file of the use is known to have run. */
export function modulesAround(
  trace: Trace,
  { at }: Finding,
  fault: Fault | undefined,
): { modules: LoadedModule[]; time: number } {
  const modules = trace.loadOrders?.[fault?.loadOrder ?? -1]?.modules;
  if (modules?.length && fault?.time !== undefined) return { modules, time: fault.time };
  return { modules: [{ path: at.file, start: 0, imports: [], declares: [] }], time: 1 };
}

export function loadEvents(
  graph: ImportGraph,
  { at, cycle }: Finding,
  { modules, time }: { modules: LoadedModule[]; time: number },
  definedIn: string | undefined,
  writeTime: number | undefined,
): LoadEvent[] {
  const byPath = new Map(modules.map((module) => [module.path, module]));
  const runningAt = (when: number): string[] =>
    modules
      .filter(({ start, end = Infinity }) => start < when && when < end)
      .map(({ path }) => path);
  const named = [at.file, definedIn, ...(cycle?.path ?? []), ...(cycle?.files ?? [])];
  const involved = new Set([...named, ...runningAt(time), ...runningAt(writeTime ?? time)]);
  const hasLane = (file: string): boolean => modules.length <= FEW_FILES || involved.has(file);
  const entry = cycle?.path[0] ?? graph.entryPoints().find((file) => graph.loadPath(file, at.file));

  /** A CommonJS module runs inside those that require it. An ES module's importers have not started. */
  function waitingFor({ path, start }: LoadedModule): string[] {
    const running = runningAt(start).filter(hasLane);
    const from = running.at(-1) ?? entry;
    const onPath = cycle?.path.slice(0, cycle.path.indexOf(path) + 1) ?? [];
    const way = onPath.length > 0 ? onPath : from === undefined ? [] : graph.loadPath(from, path);
    const unstarted = (way ?? []).filter((file) => (byPath.get(file)?.start ?? Infinity) > start);
    const outer = (running[0] && byPath.get(running[0])) || undefined;
    const around = outer ? waitingFor(outer) : [];
    return [...new Set([...around, ...running, ...unstarted])];
  }

  const last = Math.max(time, writeTime ?? byPath.get(definedIn ?? '')?.end ?? time);
  const timed: [number, LoadEvent][] = [[time, { type: 'use' }]];
  if (writeTime !== undefined) timed.push([writeTime, { type: 'write' }]);
  for (const module of modules) {
    const { path: file, start, end = Infinity } = module;
    if (start > last) continue;
    if (!hasLane(file)) timed.push([start, { type: 'others', files: [file] }]);
    else timed.push([start, { type: 'start', file, waiting: waitingFor(module) }]);
    if (hasLane(file) && end <= last) timed.push([end, { type: 'end', file }]);
  }
  const events: LoadEvent[] = [];
  for (const [, event] of timed.sort(([a], [b]) => a - b)) {
    const previous = events.at(-1);
    if (event.type === 'others' && previous?.type === 'others') previous.files.push(...event.files);
    else events.push(event);
  }
  return events;
}

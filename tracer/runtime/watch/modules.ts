/** When each module's top level starts and ends. */
import { append, findLast } from '../builtins.ts';
import type { SiteTable } from '../sites.ts';

/** A test suite that resets its modules may load without end. */
const MAX_RUNS = 20_000;

export interface ModuleRun {
  table: SiteTable;
  start: number;
  end: number | undefined;
}

export const moduleRuns: ModuleRun[] = [];
let time = 0;
/** How many top levels are running in this turn. */
let depth = 0;

export const tick = (): number => time++;

export function startModule(table: SiteTable): ModuleRun {
  const started: ModuleRun = { table, start: tick(), end: undefined };
  if (moduleRuns.length < MAX_RUNS) append(moduleRuns, started);
  depth++;
  return started;
}

export function endModule(started: ModuleRun): void {
  started.end = tick();
  if (depth > 0) depth--;
}

/** The turn is over, so the top levels that have not ended have thrown or are waiting. */
export function pauseModules(): void {
  depth = 0;
}

export const isLoading = (): boolean => depth > 0;

export const startOfModule = (table: SiteTable): number =>
  moduleRuns[findLast(moduleRuns, (each) => each.table === table)]?.start ?? Infinity;

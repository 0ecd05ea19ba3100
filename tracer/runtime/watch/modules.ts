/** When each module's top level starts and ends. */
import { append } from '../builtins.ts';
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

export const tick = (): number => time++;

export function startModule(table: SiteTable): ModuleRun {
  const started: ModuleRun = { table, start: tick(), end: undefined };
  if (moduleRuns.length < MAX_RUNS) append(moduleRuns, started);
  return started;
}

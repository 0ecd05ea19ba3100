/** initrace's environment variables, which have to outlast a program's changes to `process.env`. */
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

/** Those that every process of a run needs. */
export const VARIABLES = [
  'INITRACE_SESSION',
  'INITRACE_EDITS',
  'INITRACE_TESTS',
  'INITRACE_CACHE',
] as const;
type Name = (typeof VARIABLES)[number];

export const variable = (name: Name): string | undefined =>
  process.env[name] ?? (getEnvironmentData(name) as string | undefined);

/** Keeps the present values for this thread, and for the workers that it starts. */
export function keepVariables(): void {
  for (const name of VARIABLES) setEnvironmentData(name, variable(name));
}

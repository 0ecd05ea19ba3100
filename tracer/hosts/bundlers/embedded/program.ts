/** The recorder and its host, as they go into a bundle. Only the running bundle knows where it is. */
import { hostPage, type PageHostOptions } from '../../browser/page-host.ts';
import type * as ProcessHost from '../../delivery/process-host.ts';

export interface ProgramSettings extends PageHostOptions {
  /** The collector for a Node process. Without one, the trace stays on disk. */
  server?: string;
}

interface DenoGlobal {
  permissions: { querySync(descriptor: { name: string }): { state: string } };
}

/** Deno would throw at the first use of one, or stop the program to ask. */
function lacksPermissions(): boolean {
  const { Deno } = globalThis as { Deno?: DenoGlobal };
  const isDenied = (name: string): boolean =>
    Deno?.permissions.querySync({ name }).state !== 'granted';
  return Deno !== undefined && ['env', 'read', 'write', 'sys'].some(isDenied);
}

export function start(settings: ProgramSettings): void {
  if (lacksPermissions()) {
    console.error('initrace: this bundle runs untraced. To trace it, give Deno --allow-all.');
  } else if (typeof process?.getBuiltinModule === 'function') {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- A browser must not evaluate it.
    const { hostProcess } = require('../../delivery/process-host.ts') as typeof ProcessHost;
    hostProcess({ ...settings, root: process.cwd() });
  } else if (typeof location === 'object') {
    hostPage(settings);
  }
}

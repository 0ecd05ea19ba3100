/** The recorder and its host, as they go into a bundle. Only the running bundle knows where it is. */
import { hostPage, type PageHostOptions } from '../../browser/page-host.ts';
import type * as ProcessHost from '../../shared/process-host.ts';

export interface ProgramSettings extends PageHostOptions {
  /** The collector for a Node process. Without one, the trace stays on disk. */
  server?: string;
}

export function start(settings: ProgramSettings): void {
  if (typeof process?.getBuiltinModule === 'function') {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- A browser must not evaluate it.
    const { hostProcess } = require('../../shared/process-host.ts') as typeof ProcessHost;
    hostProcess({ ...settings, root: process.cwd() });
  } else if (typeof location === 'object') {
    hostPage(settings);
  }
}

/** The process that starts a run describes it in an environment variable, for those below it. */
import type { RunInfo } from '../../trace/format.ts';
import { variable } from '../project/variables.ts';

export const SESSION_VARIABLE = 'INITRACE_SESSION';

export interface Session {
  spool: string;
  /** The absolute folder that paths in the trace are relative to. */
  root: string;
  include: string[];
  exclude: string[];
  values: RunInfo['values'];
  /** The field semantics to force. */
  fields?: RunInfo['fields'];
  /** The name to follow through the whole run. */
  why?: string;
  /**
   * Who lowers TypeScript when tsx does not: initrace (`always`), initrace unless Node can strip
   * types (`if-needed`), or whatever the command uses (`never`).
   */
  lower: 'always' | 'if-needed' | 'never';
  /** The id of the process above this one that restarts its children, such as nodemon. */
  watcher?: number;
  /** The spool is that of one start under a watcher. */
  restarts?: boolean;
  /** The process that instruments for the others, and the folder that takes their requests. */
  compiler?: { pid: number; folder: string };
}

/** The run that this process is part of, if any. */
export function currentSession(): Session | undefined {
  const text = variable(SESSION_VARIABLE);
  return text ? (JSON.parse(text) as Session) : undefined;
}

import type { Session } from '../../session/session.ts';

/** The spool is new in each run, so in the configuration it would defeat Jest's cache. */
export const RUN_VARIABLE = 'INITRACE_JEST_RUN';

export const runSession = (): Session => JSON.parse(process.env[RUN_VARIABLE]!) as Session;

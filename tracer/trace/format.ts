/**
 * The trace format. `format/` holds it once, as a schema from which these types come. Records refer
 * to each other by index, so a trace is flat however deeply its constructions nest. Optional flags
 * are either `true` or left out.
 */
export type * from './format/construction.ts';
export type * from './format/history.ts';
export type * from './format/late-use.ts';
export type * from './format/modules.ts';
export type * from './format/run.ts';
export type * from './format/site.ts';
export type * from './format/steps.ts';
export type * from './format/trace.ts';
export type * from './format/use.ts';
export { TRACE_VERSION } from './format/version.ts';

/** The preview of a value that a prediction could not work out. */
export const UNKNOWN_VALUE = 'unknown';

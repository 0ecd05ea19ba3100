export const TRACE_VERSION = 3;

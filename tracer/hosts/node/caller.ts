type Callee = (...args: never[]) => unknown;

/** The innermost calls that led to `callee`, without those in initrace. */
export function callSitesOf(callee: Callee, limit: number): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  try {
    Error.stackTraceLimit = limit;
    Error.prepareStackTrace = (_, sites) => sites;
    Error.captureStackTrace(holder, callee);
    return holder.stack ?? [];
  } finally {
    Error.prepareStackTrace = prepareStackTrace;
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** The file of the code that called `callee`, or of the code `skip` calls further out. */
export const callerOf = (callee: Callee, skip = 0): string =>
  callSitesOf(callee, skip + 1)[skip]?.getFileName() ?? '';

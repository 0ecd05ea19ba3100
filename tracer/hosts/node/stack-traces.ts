/** Makes stack traces read as they do untraced. */
import type { SourceMapping } from 'node:module';
import util from 'node:util';
import { ownFolder } from '../project/paths.ts';
import { plainMapOf } from './runtime-maps.ts';

type CallSite = NodeJS.CallSite;
type Formatter = (error: Error, sites: CallSite[]) => unknown;

const AT = '\n    at ';
const relocated = new WeakMap<CallSite, CallSite>();

/** For a site in an instrumented file, its position in the code that runs. */
export const runningSiteOf = (site: CallSite): CallSite | undefined => relocated.get(site);

/** Where a position of an instrumented script lies in the file on disk. Both count from 1. */
function plainPosition(name: string, line: number, column: number): [number, number] | undefined {
  const entry = plainMapOf(name)?.findEntry(line - 1, column - 1) as SourceMapping | undefined;
  if (entry?.originalLine === undefined) return undefined;
  return [entry.originalLine + 1, entry.originalColumn + 1];
}

/** The call site as it is in the file on disk. */
function relocate(site: CallSite): CallSite {
  // One formatter may hand its sites on to another.
  if (relocated.has(site)) return site;
  const [name, line, column] = [site.getFileName(), site.getLineNumber(), site.getColumnNumber()];
  const position = name && line && column && plainPosition(name, line, column);
  if (!position) return site;
  const [newLine, newColumn] = position;
  const overrides: Record<PropertyKey, unknown> = {
    __proto__: null,
    getLineNumber: () => newLine,
    getColumnNumber: () => newColumn,
    toString: () => String(site).replace(/:\d+:\d+(\)?)$/, `:${newLine}:${newColumn}$1`),
  };
  const moved = new Proxy(Object.create(site) as CallSite, {
    getPrototypeOf: () => Object.getPrototypeOf(site) as object,
    get(_, name): unknown {
      const member = (site as unknown as Record<PropertyKey, unknown>)[name];
      return overrides[name] ?? (typeof member === 'function' ? member.bind(site) : member);
    },
  });
  relocated.set(moved, site);
  return moved;
}

type GetCallSites = (
  ...args: unknown[]
) => { scriptName: string; lineNumber: number; column: number }[];
const MOST_CALL_SITES = 200;

/** `util.getCallSites()` passes no formatter. */
function restoreCallSites(): void {
  const owner = util as { getCallSites?: GetCallSites };
  owner.getCallSites &&= new Proxy(owner.getCallSites, {
    apply(get, _, args: unknown[]) {
      // For Node's checks of the arguments.
      get(...args);
      const [count = 10, options] = typeof args[0] === 'object' ? [undefined, args[0]] : args;
      const mapped = get(MOST_CALL_SITES, options);
      const sites = get(MOST_CALL_SITES, { sourceMap: false }).flatMap((site, index) => {
        const { scriptName: name } = site;
        if (name.startsWith('node:initrace/') || name.startsWith(ownFolder())) return [];
        const [lineNumber, column] = plainPosition(name, site.lineNumber, site.column) ?? [];
        if (!lineNumber) return mapped[index]!;
        const columns = 'columnNumber' in site ? { column, columnNumber: column } : { column };
        return Object.assign(site, { lineNumber, ...columns });
      });
      return sites.slice(0, count as number);
    },
  });
}

export function restoreStackTraces(programWantsMaps: () => boolean): void {
  restoreCallSites();
  const own = ownFolder();
  const nodeFormatter = Error.prepareStackTrace as Formatter;
  const withoutOwn = (sites: CallSite[]): CallSite[] =>
    sites.filter((site) => !site.getFileName()?.startsWith(own));

  const standard: Formatter = (error, allSites) => {
    const sites = withoutOwn(allSites);
    const mapped = programWantsMaps()
      ? String(nodeFormatter({} as Error, sites))
          .split(AT)
          .slice(1)
      : [];
    const lines = sites.map((site, index) => {
      const moved = relocate(site);
      return AT + ((!relocated.has(moved) && mapped[index]) || moved.toString());
    });
    return nodeFormatter(error, []) + lines.join('');
  };

  // A formatter that the program sets, such as source-map-support, gets the true positions too.
  const wrappers = new WeakSet<Formatter>([standard]);
  let current = standard;
  function wrap(formatter: Formatter): Formatter {
    const wrapper: Formatter = new Proxy(formatter, {
      apply: (target, self, [error, sites]: [Error, CallSite[]]) =>
        target.call(self, error, withoutOwn(sites).map(relocate)),
    });
    wrappers.add(wrapper);
    return wrapper;
  }

  Object.defineProperty(Error, 'prepareStackTrace', {
    configurable: true,
    get: () => current,
    set(formatter: Formatter | undefined) {
      if (typeof formatter !== 'function') current = standard;
      else current = wrappers.has(formatter) ? formatter : wrap(formatter);
    },
  });
}

/**
 * Makes stack traces read as they do untraced. Node's source maps are switched on, which it needs to
 * quote the right line of an uncaught error. They then apply to instrumented files only, unless the
 * program asks for them too.
 */
import Module, { findSourceMap, type SourceMap, type SourceMapping } from 'node:module';
import { ownFolder } from '../shared/paths.ts';
import { PLAIN_MAP } from './compile/request.ts';

type Site = NodeJS.CallSite;
type Formatter = (error: Error, sites: Site[]) => unknown;

const AT = '\n    at ';
const relocated = new WeakMap<Site, Site>();
const maps = new Map<string, SourceMap | undefined>();

/** For a site in an instrumented file, its position in the code that runs. */
export const runningSiteOf = (site: Site): Site | undefined => relocated.get(site);

function plainMapOf(site: Site): SourceMap | undefined {
  const file = site.getFileName();
  if (!file || file.startsWith('node:')) return undefined;
  if (!maps.has(file)) {
    const map = findSourceMap(file);
    const isPlain = (map?.payload as Record<string, unknown> | undefined)?.[PLAIN_MAP];
    maps.set(file, isPlain ? map : undefined);
  }
  return maps.get(file);
}

/** The call site as it is in the file on disk. */
function relocate(site: Site): Site {
  // One formatter may hand its sites on to another.
  if (relocated.has(site)) return site;
  const [line, column] = [site.getLineNumber(), site.getColumnNumber()];
  if (!line || !column) return site;
  const entry = plainMapOf(site)?.findEntry(line - 1, column - 1) as SourceMapping | undefined;
  if (entry?.originalLine === undefined) return site;
  const [newLine, newColumn] = [entry.originalLine + 1, entry.originalColumn + 1];
  const overrides: Record<PropertyKey, unknown> = {
    __proto__: null,
    getLineNumber: () => newLine,
    getColumnNumber: () => newColumn,
    toString: () => String(site).replace(/:\d+:\d+(\)?)$/, `:${newLine}:${newColumn}$1`),
  };
  const moved = new Proxy(Object.create(site) as Site, {
    getPrototypeOf: () => Object.getPrototypeOf(site) as object,
    get(_, name): unknown {
      const member = (site as unknown as Record<PropertyKey, unknown>)[name];
      return overrides[name] ?? (typeof member === 'function' ? member.bind(site) : member);
    },
  });
  relocated.set(moved, site);
  return moved;
}

/** Keeps source maps on, and tracks in `wanted[0]` whether the program wants them. */
function enableSourceMaps(wanted: Int32Array): void {
  wanted[0] = Number(process.sourceMapsEnabled);
  process.setSourceMapsEnabled(true);
  const switches = [
    [process, 'setSourceMapsEnabled'],
    [Module, 'setSourceMapsSupport'],
  ] as unknown as [Record<string, ((enabled: boolean) => void) | undefined>, string][];
  for (const [owner, name] of switches) {
    owner[name] &&= new Proxy(owner[name], {
      apply: (_target, _self, [enabled]) => void (wanted[0] = Number(enabled)),
    });
  }
}

export function restoreStackTraces(wanted: Int32Array): void {
  const own = ownFolder();
  const nodeFormatter = Error.prepareStackTrace as Formatter;
  const withoutOwn = (sites: Site[]): Site[] =>
    sites.filter((site) => !site.getFileName()?.startsWith(own));

  const standard: Formatter = (error, allSites) => {
    const sites = withoutOwn(allSites);
    const mapped = wanted[0]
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
      apply: (target, self, [error, sites]: [Error, Site[]]) =>
        target.call(self, error, withoutOwn(sites).map(relocate)),
    });
    wrappers.add(wrapper);
    return wrapper;
  }

  enableSourceMaps(wanted);
  Object.defineProperty(Error, 'prepareStackTrace', {
    configurable: true,
    get: () => current,
    set(formatter: Formatter | undefined) {
      if (typeof formatter !== 'function') current = standard;
      else current = wrappers.has(formatter) ? formatter : wrap(formatter);
    },
  });
}

/** Uses of a class or a module's variable before its declaration has run, and the loading that led there. */
import type { Declared, LoadedModule, NamedLine, Site, Trace } from '../trace/format.ts';
import { type Effect, effectOfUse } from './effects.ts';
import { type FaultSighting, isFilledLater, sightings } from './faults.ts';
import type { ImportCycle, Location } from './finding.ts';
import type { Replay } from './history.ts';
import { ImportGraph } from './import-cycle.ts';

export interface EarlyBinding extends FaultSighting {
  trace: Trace;
  file: string;
  name: string;
  isClass: boolean;
  effect: Effect;
  /** The file that it is imported from. A barrel only passes it on; importing it directly may avoid the cycle. */
  source: { file: string | undefined; isBarrel: boolean; isAvoidable: boolean } | undefined;
  declaration: Location | undefined;
  /** The cycle that kept the imported file from finishing first. */
  cycle: ImportCycle | undefined;
  /** The use came after its file had loaded, and got what `require` had given in a cycle back then. */
  isStale: boolean;
  /** The name holds `{}`, and its file assigns `module.exports` only after the `require` that leads back here. */
  isReplaced: boolean;
  /** The file that it is imported from has no such name. */
  isUnknown: boolean;
}

const locationIn = (file: string, { name, line, column }: NamedLine, quotes = 0): Location => ({
  file,
  line,
  column,
  endLine: line,
  endColumn: column + name.length + quotes,
});

/** The name holds what `require` gave, or a member of that, and not a live binding. */
export const isRequired = ({ binding }: Site): boolean =>
  binding === 'required' || binding === 'copied';

const isRunningAt = (module: LoadedModule, time: number): boolean =>
  module.start < time && (module.end ?? Infinity) > time;

const DECLARATION =
  /^(?:export\s+)?(?:default\s+)?(?:abstract\s+)?(class|(?:const\s+)?enum|const|let|var)\s+([\w$]+)/;

/** A file that never ran has told nothing of itself, so its declarations are taken from its text. */
export function declaredInText(text: string): Declared[] {
  return text.split('\n').flatMap((line, index): Declared[] => {
    const [start, keyword, name] = DECLARATION.exec(line) ?? [];
    if (!start || !keyword || !name) return [];
    const kind = keyword === 'class' ? 'class' : keyword.endsWith('enum') ? 'enum' : 'variable';
    return [{ name, kind, line: index + 1, column: start.length - name.length + 1 }];
  });
}

/** How one process loaded its modules. */
class Loading {
  readonly #declarations = new Map<string, Map<string, Declared>>();
  readonly #modules: Map<string, LoadedModule>;

  constructor(
    readonly trace: Trace,
    readonly graph: ImportGraph,
    modules: LoadedModule[],
  ) {
    this.#modules = new Map(modules.map((module) => [module.path, module]));
  }

  module(file: string | undefined): LoadedModule | undefined {
    return file === undefined ? undefined : this.#modules.get(file);
  }

  #declarationsIn(file: string): Map<string, Declared> {
    if (!this.#declarations.has(file)) {
      const all =
        this.module(file)?.declares ??
        declaredInText(this.trace.files.find(({ path }) => path === file)?.text ?? '');
      this.#declarations.set(
        file,
        new Map(
          all.filter(({ kind }) => kind !== 'export').map((declared) => [declared.name, declared]),
        ),
      );
    }
    return this.#declarations.get(file)!;
  }

  declarationIn(file: string, name: string): Declared | undefined {
    return this.#declarationsIn(file).get(name);
  }

  /** Of an ES module that was still waiting when the program died, only the imports are known. */
  mayBeBarrel(file: string): boolean {
    const isKnown = this.#modules.has(file) || this.trace.files.some(({ path }) => path === file);
    return isKnown
      ? this.#declarationsIn(file).size === 0
      : this.graph.importsOf(file).length > 1 || /(^|\/)index\.\w+$/.test(file);
  }

  hasFinished(file: string | undefined, time: number | undefined): boolean {
    return (this.module(file)?.end ?? Infinity) < (time ?? -Infinity);
  }

  replacesExports(file: string, user: string): boolean {
    const leadsBack = ({ name }: NamedLine): boolean => {
      const imported = this.graph.resolve(file, name);
      return imported !== undefined && this.graph.reachable([imported]).has(user);
    };
    const line = this.module(file)?.imports.find(leadsBack)?.line ?? 1;
    return !!this.module(file)?.declares.some(
      (each) => each.name === 'module.exports' && each.line >= line,
    );
  }

  /** False if the file's names are not known. */
  lacks(file: string | undefined, name: string): boolean {
    const names = this.module(file)?.declares ?? [];
    return names.length > 0 && !names.some((each) => each.name === name);
  }

  /** From the entry point to `file`. */
  #pathTo(file: string, cycle: string[]): string[] {
    const start = this.module(file)?.start ?? -Infinity;
    // A CommonJS module runs inside those that require it. An ES module's importers have not started.
    const running = [...this.#modules.values()]
      .filter((module) => isRunningAt(module, start))
      .map(({ path }) => path);
    const inner = [...running, file];
    const entries = this.graph
      .entryPoints()
      .sort((a, b) => Number(this.#modules.has(b)) - Number(this.#modules.has(a)));
    const paths = entries
      .map((entry) => this.graph.loadPath(entry, inner[0]!))
      .flatMap((path) => (path ? [[...path, ...inner.slice(1)]] : []));
    const explains = (path: string[]): boolean =>
      path.some((step) => step !== file && cycle.includes(step));
    return paths.find(explains) ?? (explains(inner) ? inner : cycle.slice(1));
  }

  /** The cycle through `file`'s import of `specifier`, starting at the file that loading reached first. */
  cycleOf(file: string, specifier: string, definedIn: string | undefined): ImportCycle | undefined {
    const shortest = this.graph.cycle(file, specifier);
    if (!shortest) return undefined;
    const path = this.#pathTo(file, shortest);
    // The import that closes the cycle is the first that leads to a file which is still loading.
    const closing = shortest.findIndex((step, index) => index > 0 && path.includes(step));
    const [importer, first] = [shortest[closing - 1]!, shortest[closing]!];
    const line = this.module(importer)?.imports.find(
      ({ name }) => this.graph.resolve(importer, name) === first,
    );
    return {
      files: [...path.slice(path.indexOf(first)), ...shortest.slice(1, closing + 1)],
      path,
      ...(line && { closedBy: locationIn(importer, line, 2) }),
      ...(definedIn !== undefined && { definedIn }),
    };
  }
}

function describe(sighting: FaultSighting, trace: Trace, loading: Loading): EarlyBinding {
  const { site, fault } = sighting;
  const { graph } = loading;
  const file = trace.files[site.file]!.path;
  const target = site.from === undefined ? file : graph.resolve(file, site.from);
  const find = (name: string | undefined): { file: string; declared: Declared } | undefined => {
    if (name === undefined || target === undefined) return undefined;
    for (const path of site.from === undefined ? [file] : graph.reachable([target]).keys()) {
      const declared = loading.declarationIn(path, name);
      if (declared && (path !== file || site.from === undefined)) return { file: path, declared };
    }
    return undefined;
  };
  // In `lib.Name`, it is `Name` that is missing, unless `lib` should itself have been the class.
  const local = site.name ?? '(anonymous)';
  const whole = find(site.imported) ?? find(local);
  const classesOfTarget = trace.loaded?.filter(({ path }) => path === target) ?? [];
  const isReplaced = fault.found === 'empty' && !!target && loading.replacesExports(target, file);
  const exportsClass = isReplaced && classesOfTarget.length > 0;
  const isWhole =
    site.member === undefined ||
    (fault.found === 'uninitialized' && !!whole) ||
    (fault.found === 'empty' && (!!whole || exportsClass));
  const name = isWhole ? local : site.member!;
  const found = isWhole ? whole : find(name);
  const kind = site.binding === undefined || isRequired(site) ? found?.declared.kind : site.binding;
  const isClass =
    kind === 'class' ||
    site.usage === 'extends' ||
    (kind === undefined &&
      (!!site.constructed || site.context === 'metadata' || (isWhole && exportsClass))) ||
    !!trace.loaded?.some(
      (loaded) => loaded.name === name && loaded.path === (found?.file ?? target),
    );

  const isDone = (time: number | undefined): boolean =>
    loading.hasFinished(target, time) && loading.hasFinished(found?.file ?? target, time);
  const isStale =
    isRequired(site) &&
    loading.hasFinished(file, fault.time) &&
    !isDone(loading.module(file)?.start);
  const wasLoading = fault.found === 'uninitialized' || isStale || !isDone(fault.time);
  const isBarrel = found
    ? found.file !== target
    : !isRequired(site) && target !== undefined && loading.mayBeBarrel(target);
  return {
    ...sighting,
    trace,
    file,
    name,
    isClass,
    isStale,
    isReplaced: isReplaced && !site.member,
    isUnknown: !found && loading.lacks(target, site.imported ?? name),
    effect: fault.found === 'uninitialized' ? 'throws' : effectOfUse(site),
    source:
      site.from === undefined
        ? undefined
        : {
            file: target,
            isBarrel,
            isAvoidable: isBarrel && !(found && graph.reachable([found.file]).has(file)),
          },
    declaration: found && locationIn(found.file, found.declared),
    cycle:
      site.from !== undefined && wasLoading
        ? loading.cycleOf(file, site.from, found?.file)
        : undefined,
  };
}

const known = new WeakMap<Replay, EarlyBinding[]>();

export function earlyBindings(replay: Replay): EarlyBinding[] {
  let bindings = known.get(replay);
  if (bindings) return bindings;
  const { trace } = replay;
  let graph: ImportGraph | undefined;
  const loadings = new Map<number | undefined, Loading>();
  // Most imports that are undefined lie in no cycle, and need no closer look.
  const mayBeEarly = ({ fault, site }: FaultSighting): boolean =>
    site.binding === 'class' ||
    fault.found === 'uninitialized' ||
    site.usage === 'extends' ||
    site.from === undefined ||
    (graph ??= new ImportGraph(trace)).cycle(trace.files[site.file]!.path, site.from) !== undefined;
  const undeclared = [...sightings(replay, 'class-use')].filter(
    ({ fault }) => !isFilledLater(fault),
  );
  bindings = undeclared.filter(mayBeEarly).map((sighting) => {
    const { loadOrder } = sighting.fault;
    graph ??= new ImportGraph(trace);
    if (!loadings.has(loadOrder))
      loadings.set(
        loadOrder,
        new Loading(trace, graph, trace.loadOrders?.[loadOrder ?? -1]?.modules ?? []),
      );
    return describe(sighting, trace, loadings.get(loadOrder)!);
  });
  known.set(replay, bindings);
  return bindings;
}

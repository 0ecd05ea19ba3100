/** Loads modules in the order in which a program would, and runs their top levels. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import { hasModifier } from '../../syntax/nodes.ts';
import { nodeModule } from '../builtins/globals.ts';
import { Realm } from '../builtins/realm.ts';
import { taking } from '../builtins/reflection.ts';
import type { Fields, FileSettings } from '../host.ts';
import {
  ABSENT,
  Cell,
  clock,
  type Code,
  type Fn,
  Obj,
  Unknown,
  unknown,
  type Value,
} from '../values.ts';
import { joining } from '../walk/branches.ts';
import { attempt, Stop } from '../walk/exits.ts';
import { evaluate } from '../walk/expressions.ts';
import { get, set } from '../walk/members.ts';
import { writeName } from '../walk/names.ts';
import { runEnum } from '../walk/namespaces.ts';
import { frameFor, Scope, Variable } from '../walk/scope.ts';
import { hoist, run } from '../walk/statements.ts';
import { BUDGET, Walk } from '../walk/walk.ts';
import type { Cycles } from './cycles.ts';
import { declaredNames, type Imported } from './exports.ts';
import type { Source } from './source.ts';
import type { Origin, Sources } from './sources.ts';

/** Constructions that no program makes run on a clock that starts here, so all that loading makes is older. */
export const END_OF_LOADING = 2 ** 29;

export class Module {
  readonly scope: Scope;
  state: 'new' | 'loading' | 'done' = 'new';
  /** CommonJS's `module`. */
  readonly handle: Obj;
  namespace: Obj | undefined;
  /** A `require` has just given the exports of a module that is still loading. */
  requiredInCycle = false;
  /** When its top level started and ended. */
  start: number | undefined;
  end: number | undefined;

  constructor(
    readonly source: Source,
    realm: Realm,
  ) {
    const exports = realm.object();
    this.handle = realm.namespace().with('exports', exports);
    this.scope = new Scope(this, frameFor(source.isEsModule ? undefined : exports));
  }
}

export interface LoaderOptions {
  /** The files that are being checked. Any other is loaded only when something is taken from it. */
  files: Set<string>;
  fields: Fields | undefined;
  /** Is shown each walk once it has ended. */
  onWalk(walk: Walk): void;
}

export class Loader {
  readonly realm: Realm;
  readonly modules = new Map<string, Module | undefined>();
  /** The class that each node first made. */
  readonly classes = new Map<Code, Fn>();
  /** How often a class or a method has taken many steps while modules loaded. */
  readonly costly = new Map<ts.Node, number>();
  readonly #nodeModules = new Map<string, Obj>();
  readonly #packages = new Map<string, Unknown>();
  #time = 0;
  #loadClock = 0;

  constructor(
    readonly sources: Sources,
    readonly cycles: Cycles,
    readonly options: LoaderOptions,
  ) {
    clock.now = 0;
    this.realm = new Realm();
  }

  tick(): number {
    return ++this.#time;
  }

  settingsOf({ settings, isTraced }: Source): FileSettings {
    const { fields } = this.options;
    return fields && isTraced ? { ...settings, fields } : settings;
  }

  noteClass(walk: Walk, fn: Fn): void {
    const { node, scope } = fn.source!;
    const isLasting = walk.imaginedAt === undefined && walk.silent === 0;
    if (isLasting && scope.module.source.isTraced && !this.classes.has(node))
      this.classes.set(node, fn);
  }

  /** Runs code as a part of loading, whatever walk is under way. Its steps count if `module` is being checked. */
  aside(work: (walk: Walk) => Value, module?: Module): Value {
    const { now } = clock;
    const isLater = now >= END_OF_LOADING;
    if (isLater) clock.now = this.#loadClock;
    const walk = new Walk(this.realm, this);
    try {
      const outcome = attempt(() => work(walk));
      if (module && this.options.files.has(module.source.path)) this.options.onWalk(walk);
      return outcome instanceof Stop ? new Unknown() : outcome;
    } catch (error) {
      // The code nests more deeply than the stack allows.
      if (error instanceof RangeError) return new Unknown();
      throw error;
    } finally {
      this.#loadClock = clock.now;
      if (isLater) clock.now = now;
    }
  }

  /** Declares a module's names without running it. */
  #instantiate(path: string): Module | undefined {
    if (this.modules.has(path)) return this.modules.get(path);
    const source = this.sources.get(path);
    if (!source) return void this.modules.set(path, undefined);
    this.aside((walk) => {
      const module = new Module(source, this.realm);
      this.modules.set(path, module);
      this.#declare(walk, module);
      return undefined;
    });
    return this.modules.get(path);
  }

  #declare(walk: Walk, module: Module): void {
    const { scope, source, handle } = module;
    const require = taking((_, specifier) =>
      typeof specifier === 'string' ? this.require(specifier, module) : new Unknown(),
    );
    scope.declare('module', handle);
    scope.declare('exports', handle.own('exports') as Obj);
    scope.declare('require', this.realm.function('require', require)).isConstant = true;
    (scope.find('require')!.value as Fn).open.value = 'code';
    hoist(walk, source.file.statements, scope, true);
    if (source.names.exports.get('default') === 'default' && !scope.variables.has('default'))
      scope.declare('default', ABSENT);
    for (const [name, imported] of source.names.imports) {
      if (scope.variables.has(name)) continue;
      const variable = scope.declare(name, ABSENT);
      variable.link = (walk) => this.#cellOf(walk, module, this.sources.originOf(source, imported));
    }
    for (const node of source.file.statements) {
      const variable =
        ts.isEnumDeclaration(node) || ts.isModuleDeclaration(node)
          ? scope.variables.get(node.name.text)
          : undefined;
      if (!variable || source.names.locals.get(declaredNames(node)[0]!) === 'class') continue;
      // Such a declaration becomes a `var`.
      variable.isLenient = true;
      if (!hasModifier(node, Kind.ConstKeyword)) continue;
      variable.link = () => {
        variable.link = undefined;
        this.aside((own) => void runEnum(own, node as ts.EnumDeclaration, scope));
        return variable;
      };
    }
  }

  /** What an import stands for, as `importer` sees it now. */
  #cellOf(walk: Walk, importer: Module, origin: Origin | undefined): Cell {
    let module: Module | undefined = importer;
    for (const path of origin?.paths ?? []) {
      // In a cycle, a module that has not started by now comes too late.
      const isWaiting: boolean =
        module.state === 'new' || (module.state === 'loading' && this.#isInCycle(module));
      module =
        isWaiting || origin!.meaning === 'constant' ? this.#instantiate(path) : this.load(path);
      if (!module) return new Cell(new Unknown());
    }
    if (origin?.imported) return new Cell(this.#import(walk, module, origin.imported));
    const cell = origin?.local === undefined ? undefined : module.scope.variables.get(origin.local);
    if (cell?.value !== ABSENT || cell.link || !importer.source.settings.commonJs)
      return cell ?? new Cell(new Unknown());
    return Object.assign(new Variable(ABSENT), { isLenient: true });
  }

  #isInCycle({ source }: Module): boolean {
    return source.isTraced && this.cycles.cycleOf(source.path) !== undefined;
  }

  /** A name from a package, from CommonJS, or a whole module. */
  #import(walk: Walk, importer: Module, { from, name }: Imported): Value {
    const whole = this.require(from, importer);
    const isPlain = whole instanceof Obj && !whole.exported && whole.own('__esModule') === ABSENT;
    if (name === '*' || (name === 'default' && isPlain)) return whole;
    const value = whole === undefined || whole === null ? undefined : get(walk, whole, name);
    return value ?? new Unknown();
  }

  #exportsOf(module: Module | undefined): Value {
    if (!module) return new Unknown();
    if (!module.source.isEsModule) return module.handle.own('exports') as Value;
    if (module.namespace) return module.namespace;
    const namespace = (module.namespace = new Obj(null));
    namespace.open.value = 'code';
    namespace.isFrozen = true;
    namespace.exported = (walk, name) =>
      name === '__esModule'
        ? new Cell(true)
        : this.#cellOf(walk, module, this.sources.exportOf(module.source, name));
    return namespace;
  }

  require(specifier: string, importer: Module): Value {
    const { source } = importer;
    const path = this.sources.resolve(specifier, source.path);
    if (path?.startsWith('node:')) {
      if (!this.#nodeModules.has(path))
        this.#nodeModules.set(path, nodeModule(this.realm, path.slice('node:'.length)));
      return this.#nodeModules.get(path);
    }
    if (this.sources.isAtHand(path, specifier, source)) {
      const module = this.load(path);
      if (module?.state === 'loading') importer.requiredInCycle = true;
      return this.#exportsOf(module);
    }
    if (path === undefined) return unknown({ isSet: true });
    if (!this.#packages.has(path))
      this.#packages.set(
        path,
        unknown({ isSet: true, load: () => this.#exportsOf(this.load(path)) }),
      );
    return this.#packages.get(path);
  }

  load(path: string): Module | undefined {
    const module = this.#instantiate(path);
    if (module?.state !== 'new') return module;
    const cycle = module.source.isTraced ? this.cycles.cycleOf(path) : undefined;
    const entrance = cycle && this.cycles.entranceOf(cycle);
    if (entrance && entrance.path !== path && this.modules.get(entrance.path)?.start === undefined)
      if (this.#instantiate(entrance.path)?.state === 'new') this.load(entrance.path);
    if (module.state !== 'new') return module;
    module.state = 'loading';
    this.aside((walk) => {
      if (entrance && !entrance.isSure) walk.isOrderAssumed = true;
      this.#run(walk, module, cycle !== undefined);
      return undefined;
    }, module);
    module.state = 'done';
    for (const variable of module.scope.variables.values())
      if (variable.value === ABSENT && !variable.link) variable.value = new Unknown();
    return module;
  }

  #run(walk: Walk, module: Module, isInCycle: boolean): void {
    const { source, scope } = module;
    const requests = new Map(
      this.sources.requestsOf(source).map((request) => [request.node, request]),
    );
    const load = (node: ts.Statement): void => {
      const { path, specifier } = requests.get(node)!;
      if (!this.sources.isAtHand(path, specifier, source)) return;
      const isForEffect = ts.isImportDeclaration(node) && !node.importClause;
      if (isInCycle || isForEffect || this.options.files.has(path)) this.load(path);
    };
    const { commonJs } = source.settings;
    if (!commonJs) for (const node of requests.keys()) load(node);
    module.start = this.tick();
    for (const node of source.file.statements) {
      if (requests.has(node) && commonJs) load(node);
      walk.fuel = BUDGET.whole + node.end - node.pos;
      const outcome = attempt(() =>
        joining(
          walk,
          () => true,
          () => this.#runStatement(walk, node, scope),
        ),
      );
      // What a failed statement declares may be anything, so that one mistake does not lead to others.
      if (outcome instanceof Stop)
        for (const name of declaredNames(node))
          if (scope.variables.get(name)?.value === ABSENT)
            writeName(walk, name, new Unknown(), scope);
    }
    module.end = this.tick();
  }

  #runStatement(walk: Walk, node: ts.Statement, scope: Scope): ReturnType<typeof run> {
    if (ts.isExportAssignment(node)) {
      const value = evaluate(walk, node.expression, scope);
      if (node.isExportEquals) set(walk, scope.module.handle, 'exports', value);
      else writeName(walk, 'default', value, scope);
    } else if (ts.isImportEqualsDeclaration(node)) {
      const { moduleReference: reference, name } = node;
      const from =
        ts.isExternalModuleReference(reference) && (reference.expression as ts.StringLiteral).text;
      scope.declare(
        name.text,
        from && !node.isTypeOnly ? this.require(from, scope.module) : new Unknown(),
      );
    } else if (!ts.isEnumDeclaration(node) || !hasModifier(node, Kind.ConstKeyword))
      return run(walk, node, scope);
    return undefined;
  }
}

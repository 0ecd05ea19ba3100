/** Decides what happens to each file that a thread loads, and tells the session. */
import { decodeText } from '../../trace/decode.ts';
import { isInstrumented } from '../../transform/marker.ts';
import { editedSource } from '../project/edited-sources.ts';
import { isFile, readFileSync } from '../project/files.ts';
import { createFilter, isDependency, type Filter } from '../project/filter.ts';
import { createFollowFilter, type FollowFilter } from '../project/following.ts';
import {
  isSourceFile,
  isTypeScript,
  needsLowering,
  ownFolder,
  tracePath,
} from '../project/paths.ts';
import type { Session } from '../session/session.ts';
import { logEvent, queueEvent } from '../session/spool.ts';
import { inputMapOf, type SourceMap } from '../source-maps/source-maps.ts';
import { tsconfigOf, type Fields } from '../project/tsconfig.ts';
import { cached, contentOfMap } from '../cache/cache.ts';
import type { Compiled, CompileOptions, Lowering, ModuleFormat } from '../compile/request.ts';
import { collectsCoverage, noteCovered } from './coverage.ts';
import { asProgramError } from './input-errors.ts';
import type { LoadedFile } from './loaded-files.ts';
import { loweringFor } from '../compile/lowering.ts';
import { isTsxFile, serveTsx } from './tsx.ts';

/** Who reads the instrumented code next. Only `engine` gets plain JavaScript for certain. */
export type Consumer = 'engine' | 'type-stripping' | 'compiler';

/** How the code gets to the engine. */
export interface Route {
  isModule?: boolean;
  /** Other loaders see it first. They may keep it, so it has to be complete in itself. */
  passesLoaders?: boolean;
}

export interface PipelineHost {
  programWantsMaps(): boolean;
  /** Keeps what was left out of the code, on the thread that runs it. */
  onLoaded(loaded: LoadedFile): void;
  onMapInPackage?(): void;
}

const { execArgv, env } = process;
const mayBeDebugged =
  /--inspect/.test([...execArgv, env.NODE_OPTIONS].join()) || 'VSCODE_INSPECTOR_OPTIONS' in env;

const IMPORTS_ASSERT =
  /(?:\bfrom|(?:require|import|Module|\))\s*\()\s*['"](?:node:)?assert(?:\/strict)?['"]/;

const LARGEST_MAPPED_MODULE = 200_000;

interface Plan {
  /** Whether the text is to be left as it is, but for lowering. */
  lowersOnly?: boolean;
  fields?: Fields;
  lowering?: Lowering;
  /** Whether forced field semantics take effect. */
  forcible: boolean;
  /** The text is the JavaScript that a compiler made of the file. */
  isOutput?: boolean;
}

export class Pipeline {
  readonly session: Session;
  /** How many of our hooks lie around loaders that the program has added. */
  outerLayers = 0;
  readonly #filter: Filter;
  readonly #follows: FollowFilter;
  /** For the sources of compiled files, which may be in any language. */
  readonly #sourceFilter: Filter;
  readonly #host: PipelineHost;
  readonly #edges = new Set<string>();
  readonly #own = ownFolder();
  #underTsx = false;
  #compiling = false;

  constructor(session: Session, host: PipelineHost) {
    this.session = session;
    this.#filter = createFilter(session);
    this.#follows = createFollowFilter(session);
    this.#sourceFilter = createFilter(session, () => true);
    this.#host = host;
  }

  /** Whether initrace, and no other compiler, turns TypeScript into JavaScript here. */
  get lowers(): boolean {
    const { lower } = this.session;
    const nodeStripsTypes = Boolean((process.features as { typescript?: unknown }).typescript);
    return !this.#underTsx && (lower === 'always' || (lower === 'if-needed' && !nodeStripsTypes));
  }

  /** What the compiler itself loads is never traced, whatever `include` says. */
  traces(file: string): boolean {
    return !this.#compiling && (this.#filter(file) || this.#follows(file) !== undefined);
  }

  /** Call for every file that is loaded. */
  notice(file: string): void {
    if (!this.#underTsx && isTsxFile(file)) {
      this.#underTsx = true;
      serveTsx(this);
    } else if (this.#isProjectFile(file) && !this.#filter(file)) {
      logEvent(this.session, { type: 'excluded', file });
    }
  }

  noticeImport(from: string, to: string): void {
    const matters = (file: string): boolean => this.traces(file) || this.#isProjectFile(file);
    const key = `${from}\0${to}`;
    if (this.#edges.has(key) || this.#compiling) return;
    this.#edges.add(key);
    if (matters(from) && matters(to)) queueEvent(this.session, { type: 'import', from, to });
  }

  /** The text to use in place of `source`, if any. */
  instrument(
    file: string,
    source: string,
    consumer: Consumer,
    route: Route = {},
  ): string | undefined {
    if (!this.traces(file) || isInstrumented(source)) return undefined;
    // Coverage is put right for the very text that was instrumented, so compilers go first.
    if (collectsCoverage && consumer === 'compiler') return undefined;
    const passesLoaders = route.passesLoaders || consumer === 'compiler';
    const planFor = (isCompiled: boolean): Plan => {
      // Whatever hands the engine a TypeScript file has compiled it.
      if (consumer === 'engine' && needsLowering(file)) {
        return { forcible: false, fields: 'define', isOutput: true };
      }
      const forcible = !isCompiled && !collectsCoverage;
      const fields = forcible ? this.#forcedFor(file) : undefined;
      const withoutFields = consumer === 'compiler' && this.#underTsx && isTypeScript(file);
      if (fields === 'assign' || (fields && withoutFields)) {
        const lowering = loweringFor(file, fields, 'preserve');
        return { forcible, fields, lowering: { ...lowering, withoutFields: fields === 'define' } };
      }
      if (consumer !== 'compiler') return { forcible, fields: 'define' };
      return { forcible: forcible && !isTypeScript(file) };
    };
    return this.#compile(file, source, planFor, { ...route, passesLoaders }, consumer).code;
  }

  /** The text for a `require` hook to compile, so that it has no say in the fields. */
  withForcedFields(file: string): string | undefined {
    const fields = this.#forcedFor(file);
    if (!fields || this.#underTsx || collectsCoverage || this.#compiling) return undefined;
    // An excluded file too: checked against the others, which have lost their types, it would fail.
    if (!this.#isProjectFile(file) || !isFile(file)) return undefined;
    const source = decodeText(readFileSync(file));
    if (inputMapOf(source, file)) return undefined;
    const planFor = (): Plan => {
      const lowering = { ...loweringFor(file, fields, 'preserve'), withoutFields: true };
      return { forcible: true, fields, lowering };
    };
    return this.#compile(file, source, planFor, { passesLoaders: true }, 'compiler').code;
  }

  /** Reads a TypeScript or JSX file, instruments it if it is traced, and lowers it. */
  lower(file: string, format?: ModuleFormat): { code: string; format: ModuleFormat } {
    const planFor = (): Plan => {
      const lowering = loweringFor(file, this.#forcedFor(file), format);
      const fields = lowering.options.useDefineForClassFields ? 'define' : 'assign';
      return { forcible: true, fields, lowering, lowersOnly: collectsCoverage };
    };
    const route = { isModule: true, passesLoaders: this.outerLayers > 0 };
    const lowered = this.#compile(file, decodeText(readFileSync(file)), planFor, route, 'engine');
    const code = collectsCoverage && this.instrument(file, lowered.code!, 'engine', route);
    return { code: code || lowered.code!, format: lowered.format! };
  }

  #isProjectFile(file: string): boolean {
    return (
      isSourceFile(file) && !file.startsWith(this.#own) && !isDependency(this.session.root, file)
    );
  }

  /** A project's compiler settings do not reach its packages. */
  #forcedFor(file: string): Fields | undefined {
    return isDependency(this.session.root, file) ? undefined : this.session.fields;
  }

  /** The file's map. In the project's own output, `ignoreList` has the sources that are not traced. */
  #inputMapOf(source: string, file: string): SourceMap | undefined {
    const map = inputMapOf(source, file);
    if (!map || isDependency(this.session.root, file)) return map && { ...map, ignoreList: [] };
    // A bundler marks its own modules so, and they are in no file.
    const marked = new Set(map.ignoreList);
    const ignoreList = map.sources.flatMap((path, index) =>
      !this.#sourceFilter(path) ||
      (marked.has(index) && !isDependency(this.session.root, path) && !isFile(path))
        ? index
        : [],
    );
    return { ...map, ignoreList };
  }

  /** Whether Node or a debugger has to find the map in the code. */
  #needsInlineMap(file: string, source: string, { isModule, passesLoaders }: Route): boolean {
    if (passesLoaders || mayBeDebugged || this.#host.programWantsMaps()) return true;
    // `why` is often asked about a crash in a package. A bundle's map would take too long.
    const { name, only } = this.#follows(file) ?? {};
    const isAskedAbout = only && name !== undefined && source.length < LARGEST_MAPPED_MODULE;
    // Node quotes a line, with no hook of ours before it, for a missing export and for `assert(x)`.
    return (
      (isModule && (!isDependency(this.session.root, file) || isAskedAbout)) ||
      (source.includes('assert') && /['":]assert['"/]/.test(source) && IMPORTS_ASSERT.test(source))
    );
  }

  #compile(
    file: string,
    text: string,
    planFor: (isCompiled: boolean) => Plan,
    route: Route,
    consumer: Consumer,
  ): Compiled {
    const { session } = this;
    const { root } = session;
    const source = editedSource(file, text).replace(/^\uFEFF+/, '');
    const isTraced = this.traces(file);
    const inputMap = this.#inputMapOf(source, file);
    // A chunk that a bundler made of packages alone.
    const isForeign = inputMap && inputMap.ignoreList?.length === inputMap.sources.length;
    if (isForeign && !needsLowering(file)) return { dependencies: {} };
    try {
      this.#compiling = true;
      const { forcible, isOutput, lowersOnly, ...plan } = planFor(inputMap !== undefined);
      const options: CompileOptions = {
        root,
        file,
        // The name decides the syntax, and compiled code must not get type annotations.
        filename: tracePath(root, file) + (isOutput ? '.js' : ''),
        instrument: isTraced && !lowersOnly,
        follow: this.#follows(file),
        followsMaps: inputMap !== undefined && this.#host.programWantsMaps(),
        separateTable: !route.passesLoaders,
        separateMap: !lowersOnly && !this.#needsInlineMap(file, source, route),
        withMappings: collectsCoverage,
        typeChecked: consumer === 'compiler' && !this.#underTsx && !plan.lowering?.withoutFields,
        ...plan,
      };
      const tsconfig = (options.lowering?.tsconfig && tsconfigOf(file)?.text) ?? '';
      const address = {
        root,
        slot: options,
        content: [source, tsconfig, ...contentOfMap(inputMap)],
      };
      const request = { ...options, source, inputMap };
      const compiled = cached(address, 'compileModule', [request], options.filename);
      if (!options.separateMap && isDependency(root, file)) this.#host.onMapInPackage?.();
      const { id, table, map, splices, code, mappings } = compiled;
      if (code && mappings) {
        const script = { root, file, plain: source, traced: code, mappings, inputMap };
        if (!noteCovered(session, script)) return { dependencies: {} };
      }
      const isPlain = consumer !== 'compiler' && !options.followsMaps;
      this.#host.onLoaded({
        file,
        id,
        table: table && { bytes: table, source: inputMap ? undefined : source },
        map: isPlain ? (splices ? { splices, source } : map) : undefined,
      });
      if (compiled.problem) logEvent(session, { type: 'skipped', file, ...compiled.problem });
      else if (options.instrument) {
        const origin = inputMap?.sources.length === 1 ? inputMap.sources[0] : undefined;
        const forced = this.#forcedFor(file) && forcible;
        queueEvent(session, { type: 'traced', file, source: origin, forced });
      }
      return compiled;
    } catch (error) {
      throw asProgramError(error);
    } finally {
      this.#compiling = false;
    }
  }
}

import type { ImportEdge, RunInfo } from '../../trace/format.ts';
import { reasonOf } from '../../trace/system-error.ts';
import { cachedInstrument, compilerVersion } from '../cache/cache.ts';
import { editedSource, editsFingerprint } from '../project/edited-sources.ts';
import { isFile, realPathOf } from '../project/files.ts';
import { createFilter, isDependency, type Filter } from '../project/filter.ts';
import { createFollowFilter, type FollowFilter } from '../project/following.ts';
import { hash } from '../project/hash.ts';
import { isSourceFile, tracePath } from '../project/paths.ts';
import { settingsFor } from '../project/settings.ts';
import { say } from '../session/say.ts';
import { currentSession, type Session } from '../session/session.ts';
import { logEvent } from '../session/spool.ts';
import type { SourceMap } from '../source-maps/source-maps.ts';
import { isComponent } from './components.ts';
import { forceFields } from './force-fields.ts';
import type { Options } from './options.ts';

/** What is traced, and how. */
export type Scope = Pick<Session, 'root' | 'include' | 'exclude' | 'values' | 'fields' | 'why'>;

/** The options, joined with the flags of the `initrace run` that started this process, if any. */
export function scopeOf(options: Options, folder: string): Scope {
  const session = currentSession();
  const values: RunInfo['values'][] = [options.values ?? 'preview', session?.values ?? 'preview'];
  const root = session?.root ?? realPathOf(folder) ?? folder;
  // A run has read the settings already, and its flags win over them.
  const { include = [], exclude = [] } = session ? {} : settingsFor(root);
  return {
    root,
    include: [options.include ?? include, session?.include ?? []].flat(),
    exclude: [options.exclude ?? exclude, session?.exclude ?? []].flat(),
    values: values.includes('types') ? 'types' : 'preview',
    fields: session?.fields,
    why: session?.why ?? options.why,
  };
}

export interface Instrumented {
  code: string;
  /** Its sources are absolute paths. */
  map: SourceMap;
  /** If `map` leads on through an input map: the map to the code that was passed in. */
  ownMap?: SourceMap;
}

/** Instruments the files that a tool hands over, before the tool's own compiler sees them. */
export class Instrumenter {
  readonly scope: Scope;
  readonly #filter: Filter;
  readonly #follows: FollowFilter;
  readonly tracesPage: Filter;
  /** For a compiled file, the one source that it came from. */
  readonly #sources = new Map<string, string>();
  /** The run that learns which files were traced. */
  session = currentSession();

  constructor(scope: Scope) {
    this.scope = scope;
    const isCode: Filter = (file) => isSourceFile(file) || isComponent(file);
    this.#filter = createFilter(scope, isCode);
    this.#follows = createFollowFilter(scope, isCode);
    this.tracesPage = createFilter(scope, () => true);
  }

  /** Changes whenever the same files would come out differently. For the keys of other tools' caches. */
  fingerprint(): string {
    const settings = JSON.stringify([this.scope, compilerVersion(), editsFingerprint()]);
    return hash(settings);
  }

  traces(file: string): boolean {
    return this.#filter(file) || this.#follows(file) !== undefined;
  }

  /** For code that a build has made of other files: whether any of those is traced. */
  tracesSources(file: string, { sources }: SourceMap): boolean {
    return sources.some((source) => this.traces(source) && (source === file || isFile(source)));
  }

  /** Returns nothing if the file is to run as it is. */
  instrument(code: string, file: string, inputMap?: SourceMap): Instrumented | undefined {
    if (!this.traces(file) || isComponent(file)) return undefined;
    return this.#instrument(code, file, inputMap);
  }

  /** The same for the JavaScript that a compiler has made of the file. */
  instrumentCompiled(code: string, file: string, inputMap?: SourceMap): Instrumented | undefined {
    const isTraced = isFile(file) || (inputMap && this.tracesSources(file, inputMap));
    if (!isTraced || !this.traces(file)) return undefined;
    const isOwnText = !inputMap && /\.[cm]?js$/.test(file);
    return this.#instrument(code, file, inputMap, isOwnText ? '' : '.js');
  }

  /** The same for one of the scripts in a page. */
  instrumentInline(
    code: string,
    page: string,
    index: number,
    map: SourceMap,
  ): Instrumented | undefined {
    return this.#instrument(code, page, map, `.${index + 1}.js`);
  }

  /** `suffix` names code that is not the file's own text. Its ending decides the syntax. */
  #instrument(
    code: string,
    file: string,
    inputMap?: SourceMap,
    suffix = '',
  ): Instrumented | undefined {
    const { root, fields, why } = this.scope;
    const filename = tracePath(root, file) + suffix;
    // A page's inline script is no file.
    const follow = why === undefined ? undefined : (this.#follows(file) ?? { name: why });
    inputMap &&= this.#ignoringUntraced(inputMap, file);
    try {
      const result = cachedInstrument(editedSource(file, code), {
        filename,
        root,
        inputMap,
        follow,
      });
      const forced = this.#noteTraced(file, inputMap, suffix !== '');
      if (!result.instrumented) return undefined;
      const ownMap = { ...result.ownMap, sources: [file] } as SourceMap;
      if (inputMap) return { code: result.code, map: result.map as SourceMap, ownMap };
      const output = { code: result.code, map: ownMap };
      return fields && forced ? forceFields(output, file, root, fields) : output;
    } catch (error) {
      const message = reasonOf(error);
      if (this.session) logEvent(this.session, { type: 'skipped', file, message, syntax: false });
      else say(`${filename} could not be instrumented, and runs as it is. ${message}`);
      return undefined;
    }
  }

  /** A bundle in the project holds packages and excluded files too. */
  #ignoringUntraced(map: SourceMap, file: string): SourceMap {
    if (map.sources.length < 2 || isDependency(this.scope.root, file)) return map;
    const ignoreList = map.sources.flatMap((source, index) => (this.#filter(source) ? [] : index));
    return { ...map, ignoreList };
  }

  /** Tells the run about a traced file. Returns whether forced field semantics reach it. */
  #noteTraced(
    file: string,
    inputMap: SourceMap | undefined,
    isCompiled: boolean,
  ): boolean | undefined {
    const { root, fields } = this.scope;
    // A project's compiler settings do not reach its packages, or what is compiled already.
    const forced = fields && !isDependency(root, file) ? !inputMap && !isCompiled : undefined;
    const source = inputMap?.sources.length === 1 ? inputMap.sources[0] : undefined;
    if (source) this.#sources.set(file, source);
    if (this.session) logEvent(this.session, { type: 'traced', file, source, forced });
    return forced;
  }

  /** Takes pairs of absolute paths, and keeps those between traced files. */
  edges(imports: Iterable<readonly [string, string]>): ImportEdge[] {
    const edges = new Map<string, ImportEdge>();
    for (const pair of imports) {
      if (!pair.every((file) => this.traces(file))) continue;
      const [from, to] = pair.map((file) =>
        tracePath(this.scope.root, this.#sources.get(file) ?? file),
      ) as [string, string];
      edges.set(`${from}\0${to}`, { from, to });
    }
    // The same sources give the same bundle, in whatever order they were loaded.
    return [...edges.keys()].sort().map((key) => edges.get(key)!);
  }
}

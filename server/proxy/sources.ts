/** Ties what a web server sends to the project's files, and decides which of those are traced. */
import { dirname, extname, join, relative } from 'node:path';
import type { Scope } from '../../tracer/hosts/bundlers/instrumenter.ts';
import { isFile, readFileSync } from '../../tracer/hosts/project/files.ts';
import { createFilter, createMatcher, type Filter } from '../../tracer/hosts/project/filter.ts';
import { packageFollower } from '../../tracer/hosts/project/following.ts';
import type { Follow } from '../../tracer/transform/options.ts';
import { isSourceFile, withForwardSlashes } from '../../tracer/hosts/project/paths.ts';
import { parseMap, type SourceMap } from '../../tracer/hosts/source-maps/source-maps.ts';
import { sourceFileOf, spellingsOf } from '../../tracer/hosts/project/source-paths.ts';
import { maskAddress } from '../../tracer/runtime/inspect/address.ts';
import { decodeText } from '../../tracer/trace/decode.ts';
import type { Upstream } from './upstream.ts';

/** Gets a text from the upstream, as the browser that asked for the script would. */
export type Download = (url: URL) => Promise<string>;

export interface ServedMap {
  /** Its sources are absolute paths, and `ignoreList` has those that are not traced. */
  map: SourceMap & { ignoreList: number[] };
  /** Each source's address, for the browser's debugger. */
  addresses: string[];
}

/** Where pages with no package manager keep their libraries. */
const VENDORED = /(?:^|\/)(?:vendor|bower_components|web_modules)\/|[.-]min\.m?js$/;
/** How tools name their own modules: `@vite/client`, `[turbopack]/runtime.ts`. */
const VIRTUAL = /^[@[(\0]/;

export class Sources {
  readonly #upstream: Upstream;
  readonly #root: string;
  readonly #filter: Filter;
  readonly #included: Filter[];
  readonly #excluded: Filter[];
  readonly #why: string | undefined;

  constructor(upstream: Upstream, scope: Scope) {
    this.#upstream = upstream;
    this.#root = scope.root;
    // Whatever a page or a component file is called, the code in it has become JavaScript.
    this.#filter = createFilter(scope, () => true);
    this.#included = scope.include.map((pattern) => createMatcher(scope.root, pattern));
    this.#excluded = scope.exclude.map((pattern) => createMatcher(scope.root, pattern));
    this.#why = scope.why;
  }

  /** The file behind an address, or else the likeliest path for it. */
  fileOf(url: URL, content?: string): string {
    const { folder } = this.#upstream;
    const path = spellingsOf(url.pathname).at(-1)!;
    if (folder) return join(folder, path);
    const file = sourceFileOf({ reference: url.href, content }, this.#root, join(this.#root, '-'));
    if (isFile(file)) return file;
    // `/reset/TOKEN` and `/reset/TOKEN/app.js` hold a secret. The hash in a script's own name is none.
    const [, route, name = ''] = /^(.*?)([^/]*\.(?:[cm]?js|map))?$/s.exec(
      withForwardSlashes(relative(this.#root, file)),
    )!;
    return join(this.#root, maskAddress(route!) + name);
  }

  /** `isForeign` is what a source map says about the file. */
  traces(file: string, isForeign = false): boolean {
    const path = withForwardSlashes(relative(this.#root, file));
    isForeign ||= VENDORED.test(path) || (VIRTUAL.test(path) && !isFile(file));
    return this.#filter(file) && (!isForeign || this.#included.some((matches) => matches(file)));
  }

  /** What `--why` asks of a script. One that is not traced may still touch the name. */
  follow(file: string, code: string, isTraced: boolean): Follow | undefined {
    const name = this.#why;
    if (name === undefined) return undefined;
    if (isTraced) return { name };
    const isExcluded = this.#excluded.some((matches) => matches(file));
    return isExcluded ? undefined : packageFollower(name)(code);
  }

  /** Whether a script cannot hold anything to trace, so that its map need not be fetched. */
  isOnlyDependencies(url: URL): boolean {
    const isLeft = this.#included.length === 0 && this.#why === undefined;
    return isLeft && url.pathname.includes('/node_modules/');
  }

  /** Throws the reason why the map cannot be used. */
  async readMap(address: string, script: URL, download: Download): Promise<ServedMap> {
    const isInline = address.startsWith('data:');
    const base = isInline ? script : new URL(address, script);
    const map = parseMap(await (isInline ? (await fetch(address)).text() : download(base)));
    const folder = dirname(this.fileOf(base));
    const compiled = join(folder, '-');
    const sources = map.sources.map((reference, index) => {
      // Searching the disk for each of a bundle's dependencies would be slow.
      const installed =
        !reference.startsWith('file:') && /(?:^|\/)(node_modules\/.*)/.exec(reference);
      if (installed) return join(this.#root, installed[1]!);
      return sourceFileOf({ reference, content: map.sourcesContent?.[index] }, folder, compiled);
    });
    const addresses = map.sources.map((source) =>
      URL.canParse(source, base.href) ? new URL(source, base).href : source,
    );
    const marked = new Set(map.ignoreList);
    // `webpack/bootstrap` has no ending, and is no file.
    const ignoreList = sources.flatMap((file, index) =>
      this.traces(file, marked.has(index) || extname(file) === '') ? [] : index,
    );
    const ignored = new Set(ignoreList);
    const sourcesContent = await Promise.all(
      sources.map(
        (file, index) =>
          map.sourcesContent?.[index] ??
          (ignored.has(index) ? null : this.#read(file, addresses[index]!, download)),
      ),
    );
    if (sourcesContent.some((content, index) => content === null && !ignored.has(index)))
      throw new Error('its sources are neither in it nor to be found');
    return { map: { ...map, sources, sourcesContent, ignoreList }, addresses };
  }

  /** The text goes to the page, so a map can get no more from the disk than the project's source code. */
  async #read(file: string, address: string, download: Download): Promise<string | null> {
    const isOwn = isSourceFile(file) && !relative(this.#root, file).startsWith('..');
    if (this.#upstream.isLocal && isOwn && isFile(file)) return decodeText(readFileSync(file));
    return URL.canParse(address) ? download(new URL(address)).catch(() => null) : null;
  }
}

/** Instruments the scripts that pass the proxy. What cannot be instrumented passes as it is. */
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { cachedInstrument } from '../../tracer/hosts/cache/cache.ts';
import { mapsIntoPage, type InlineScript } from '../../tracer/hosts/source-maps/inline-scripts.ts';
import { tracePath } from '../../tracer/hosts/project/paths.ts';
import {
  mapAddressOf,
  withInlineMap,
  type SourceMap,
} from '../../tracer/hosts/source-maps/source-maps.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';
import { Imports } from './imports.ts';
import type { Download, Sources } from './sources.ts';

/** A module of webpack's `eval` devtools: one line, with the module's code as a JSON string. */
const EVALUATED = /^(eval\((?:[\w$.]+\()?)(".*")(\)+;?)$/gm;
const SOURCE_URL = /\/\/# sourceURL=(.+)/g;

export class Scripts {
  /** Whether any script has been instrumented so far. */
  hasTraced = false;
  readonly imports = new Imports();
  /** Hashes of the scripts that hold only dependencies. Their maps are large, and slow to read again. */
  readonly #dependencies = new Set<string>();
  readonly #root: string;
  readonly #sources: Sources;
  readonly #note: (text: string) => void;

  constructor(root: string, sources: Sources, note: (text: string) => void) {
    this.#root = root;
    this.#sources = sources;
    this.#note = note;
  }

  /** `mapHeader` is the response's `SourceMap` header. Returns nothing if the script stays. */
  async external(
    code: string,
    url: URL,
    download: Download,
    mapHeader?: string,
  ): Promise<string | undefined> {
    if (this.#sources.isOnlyDependencies(url)) return undefined;
    const modules = [...code.matchAll(EVALUATED)].filter(([line]) =>
      line.includes('//# sourceURL='),
    );
    if (modules.length === 0) {
      const file = this.#sources.fileOf(url, code);
      return this.#script(code, file, url, mapHeader ?? mapAddressOf(code), download);
    }
    const changed = new Map<string, string>();
    for (const [line, opening, json, closing] of modules) {
      const traced = await this.#evaluated(json!, url, download).catch(() => undefined);
      if (traced) changed.set(line, opening + JSON.stringify(traced) + closing);
    }
    return code.replace(EVALUATED, (line) => changed.get(line) ?? line);
  }

  inline(html: string, scripts: InlineScript[], url: URL): (string | undefined)[] {
    const served = this.#sources.fileOf(
      new URL(url.href.replace(/[?#].*/s, '').replace(/\/$/, '/index.html')),
      html,
    );
    const file = /\.\w+$/.test(served) ? served : `${served}.html`;
    if (!this.#sources.traces(file)) return [];
    return mapsIntoPage(html, file, scripts).map((map, index) => {
      const script = scripts[index]!;
      const code = html.slice(script.start, script.end);
      return this.#instrument(code, `${file}.${index + 1}.js`, map)?.code;
    });
  }

  async #evaluated(json: string, bundle: URL, download: Download): Promise<string | undefined> {
    const code = JSON.parse(json) as string;
    const name = [...code.matchAll(SOURCE_URL)].at(-1)![1]!;
    // webpack://app/./src/a.js?1f2e and webpack-internal:///(client)/./src/a.js
    const path = name.replace(/^.*?\/(?=\.\.?\/)|^.*?:\/\/[^/]*\/|\?.*$/g, '');
    const file = join(this.#root, path);
    if (!this.#sources.traces(file) && !this.#sources.follow(file, code, false)) return undefined;
    const address = /\/\/# sourceMappingURL=(data:\S+)/.exec(code)?.[1];
    const traced = await this.#script(code, file, bundle, address, download);
    return traced && `${traced}//# sourceURL=${name}\n`;
  }

  async #script(
    code: string,
    file: string,
    url: URL,
    mapAddress: string | undefined,
    download: Download,
  ): Promise<string | undefined> {
    const hash = createHash('sha1').update(`${url.pathname}\n`).update(code).digest('hex');
    if (this.#dependencies.has(hash)) return undefined;
    const isTraced = this.#sources.traces(file);
    const served = mapAddress
      ? await this.#sources.readMap(mapAddress, url, download).catch((error: unknown) => {
          if (!isTraced) return;
          this.#note(
            `The source map of ${url.pathname} cannot be used: ${reasonOf(error)}. Positions are those of the compiled file.`,
          );
        })
      : undefined;
    const map = served?.map;
    const isForeign = map ? map.ignoreList.length === map.sources.length : !isTraced;
    const follow = this.#sources.follow(file, code, !isForeign);
    if (isForeign && !follow) {
      if (map) this.#dependencies.add(hash);
      return undefined;
    }

    this.imports.add(
      url,
      code,
      tracePath(this.#root, map?.sources.length === 1 ? map.sources[0]! : file),
    );
    // The ending decides the syntax, and what a browser gets is JavaScript under any name.
    const result = this.#instrument(
      code,
      /\.[cm]?js$/.test(file) ? file : `${file}.js`,
      map,
      follow,
    );
    if (!result) return undefined;
    const addresses = new Map(map?.sources.map((source, at) => [source, served!.addresses[at]]));
    const sources = result.map.sources.map((source) => addresses.get(source) ?? source);
    return withInlineMap(result.code, { ...result.map, sources });
  }

  #instrument(
    code: string,
    file: string,
    inputMap?: SourceMap,
    follow = this.#sources.follow(file, code, true),
  ): { code: string; map: SourceMap } | undefined {
    const filename = tracePath(this.#root, file);
    try {
      const result = cachedInstrument(code, { filename, root: this.#root, inputMap, follow });
      if (!result.instrumented) return undefined;
      this.hasTraced = true;
      return { code: result.code, map: result.map as SourceMap };
    } catch (error) {
      this.#note(`${filename} could not be instrumented, and runs as it is. ${reasonOf(error)}`);
      return undefined;
    }
  }
}

import type { ImportEdge } from '../../tracer/trace/format.ts';

const STATIC_IMPORT =
  /(?:^|[;}])\s*(?:import\s*|(?:import|export)\b[^;"'()=]*?\bfrom\s*)["'](\.{0,2}\/[^"']+)["']/gm;

/** Which native module imports which, so that a finding can name an import cycle. */
export class Imports {
  /** By the path of its address. */
  readonly #modules = new Map<string, { source: string; imports: string[] }>();

  /** `source` is the trace's name for the one file that the script came from. */
  add(url: URL, code: string, source: string): void {
    const imports = [...code.matchAll(STATIC_IMPORT)].flatMap(([, specifier]) =>
      URL.canParse(specifier!, url.href) ? new URL(specifier!, url).pathname : [],
    );
    this.#modules.set(url.pathname, { source, imports });
  }

  edges(): ImportEdge[] {
    return [...this.#modules.values()].flatMap(({ source, imports }) =>
      imports.flatMap((path) => {
        const imported = this.#modules.get(path);
        return imported ? { from: source, to: imported.source } : [];
      }),
    );
  }
}

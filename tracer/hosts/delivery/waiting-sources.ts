/**
 * ES modules in a cycle run innermost first. If that one throws, the module that declares the missing
 * name never starts, and the recorder knows nothing of it. Its text is then taken from the disk.
 */
import { declaredInText } from '../../analysis/early-bindings.ts';
import { ImportGraph } from '../../analysis/import-cycle.ts';
import { secrets } from '../../runtime/inspect/privacy.ts';
import { decodeText } from '../../trace/decode.ts';
import type { SourceFile, Trace } from '../../trace/format.ts';
import { runCompiler } from '../cache/cache.ts';
import { isFile, readFileSync } from '../project/files.ts';
import { tracePath } from '../project/paths.ts';

function mask({ path, text }: SourceFile): SourceFile {
  return secrets.maskFile({
    path,
    text: runCompiler(({ maskSource }) => maskSource(path, text).text),
  });
}

/** `instrumented` are the absolute paths of the sources that were. */
export function waitingSources(trace: Trace, root: string, instrumented: string[]): SourceFile[] {
  const unfinished = trace.faults.flatMap((fault) => {
    const site = trace.sites[fault.site]!;
    const user = trace.files[site.file]!.path;
    const modules = trace.loadOrders?.[fault.loadOrder ?? -1]?.modules ?? [];
    const hasEnded = modules.find(({ path }) => path === user)?.end !== undefined;
    return site.from === undefined || hasEnded ? [] : { site, user, modules };
  });
  // Inside a user's bundle, the compiler that masks a text is out of reach.
  if (unfinished.length === 0 || !import.meta.url) return [];

  const graph = new ImportGraph(trace);
  const onDisk = new Map(instrumented.map((file) => [tracePath(root, file), file]));
  for (const { path } of trace.files) onDisk.delete(path);
  const sources = new Map<string, SourceFile>();
  function read(path: string): SourceFile | undefined {
    const file = onDisk.get(path);
    if (file && !sources.has(path) && isFile(file))
      sources.set(path, { path, text: decodeText(readFileSync(file)) });
    return sources.get(path);
  }

  const wanted = unfinished.flatMap(({ site, user, modules }) => {
    const target = graph.resolve(user, site.from!);
    if (target === undefined) return [];
    const started = new Set(modules.map(({ path }) => path));
    const isWaiting = (path: string): boolean => !started.has(path);
    const declares = (path: string): boolean =>
      declaredInText(read(path)?.text ?? '').some(
        ({ name }) => name === (site.imported ?? site.member ?? site.name),
      );
    const definer = [...graph.reachable([target]).keys()].filter(isWaiting).find(declares);
    // The barrel in between tells how else the name could be imported.
    return definer === undefined ? [] : [definer, target].filter(isWaiting);
  });
  return [...new Set(wanted)].flatMap((path) => read(path) ?? []).map(mask);
}

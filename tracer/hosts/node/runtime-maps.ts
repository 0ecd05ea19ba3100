/**
 * Node quotes the right line of an uncaught error only with its source maps on. Reading a map for
 * every file is slow, though, so most are kept apart until a stack trace or a crash needs them.
 */
import Module, { findSourceMap, SourceMap, type SourceMapPayload } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { types } from 'node:util';
import type { Recorder } from '../../runtime/index.ts';
import { withLineFeeds } from '../../trace/lines.ts';
import { mappingsOf } from '../../transform/print/mappings.ts';
import { withInlineMap } from '../source-maps/source-maps.ts';
import { PLAIN_MAP } from '../compile/request.ts';
import { handlesUncaught } from './input-errors.ts';
import { loadedFiles, type LoadedMap, textOfBytes } from './loaded-files.ts';

const setEnabled = process.setSourceMapsEnabled.bind(process);
const { setSourceMapsSupport } = Module as {
  setSourceMapsSupport?(on: boolean, where: object): void;
};
const evaluate = eval;
const parsed = new WeakMap<LoadedMap, SourceMap | undefined>();
/** Holds 1 while the program itself wants source maps. */
let wanted: Int32Array;

let readsPackages = false;

/** Node would otherwise read the map of each ES module of the test runner, and of every other package. */
function switchMaps(enabled: boolean): void {
  if (!setSourceMapsSupport || readsPackages || wanted[0] === 1) setEnabled(enabled);
  else setSourceMapsSupport(enabled, { nodeModules: false, generatedCode: true });
}

export function readMapsOfPackages(): void {
  readsPackages = true;
  switchMaps(process.sourceMapsEnabled);
}

function payloadOf(file: string, map: LoadedMap): SourceMapPayload {
  if (!('splices' in map)) return JSON.parse(textOfBytes(map)) as SourceMapPayload;
  const { splices, source } = map;
  const payload = {
    version: 3,
    file,
    sourceRoot: '',
    sources: [pathToFileURL(file).href],
    sourcesContent: [withLineFeeds(source)],
    names: [],
    // Copied, since the bytes may start anywhere in their cache entry.
    mappings: mappingsOf(source, new Int32Array(new Uint8Array(splices).buffer)),
    [PLAIN_MAP]: true,
  };
  return payload;
}

/** For an instrumented script, the map to the positions that the untraced program shows. */
export function plainMapOf(name: string): SourceMap | undefined {
  const file = name.startsWith('file:///') ? fileURLToPath(name) : name;
  const map = loadedFiles().get(file)?.map;
  if (!map) return undefined;
  if (!parsed.has(map)) {
    const known = findSourceMap(name);
    // A loader has compiled our code further, and given it a map of its own.
    const isForeign = known && !(PLAIN_MAP in known.payload);
    parsed.set(map, isForeign ? undefined : new SourceMap(payloadOf(file, map)));
  }
  return parsed.get(map);
}

/**
 * Node quotes either a `throw` statement or the place where the error was made. So it gets the maps of
 * the files that have thrown or may have, and of those that a stack has shown.
 */
function handMapsToNode(error: unknown, recorder: Recorder): void {
  setEnabled(true);
  try {
    // Reading the stack looks up its files' maps.
    const hasStack = types.isNativeError(error) && String(error.stack).includes('\n    at ');
    for (const { file, id, map } of loadedFiles().values()) {
      if (!map || (hasStack && id && !recorder.hasThrown(id) && !parsed.has(map))) continue;
      evaluate(withInlineMap(`//# sourceURL=${pathToFileURL(file).href}`, payloadOf(file, map)));
    }
  } catch {
    // Under --disallow-code-generation-from-strings, Node quotes the instrumented line.
  }
}

/**
 * Spares Node the maps of a CommonJS file that it is about to compile, unless they are needed at once.
 * Returns the function to call afterwards.
 */
export function readingMaps(isNeeded: boolean): () => void {
  const before = process.sourceMapsEnabled;
  if (before === (isNeeded || wanted[0] === 1)) return () => {};
  switchMaps(!before);
  return () => switchMaps(before || wanted[0] === 1);
}

/** Switches Node's source maps on, and tracks in `flag[0]` whether the program wants them. */
export function enableSourceMaps(flag: Int32Array, recorder: Recorder): void {
  wanted = flag;
  const want = (enabled: boolean): void => {
    wanted[0] = Number(enabled);
    switchMaps(true);
  };
  want(process.sourceMapsEnabled);
  const switches = [
    [process, 'setSourceMapsEnabled'],
    [Module, 'setSourceMapsSupport'],
  ] as unknown as [Record<string, ((enabled: boolean) => void) | undefined>, string][];
  for (const [owner, name] of switches) {
    owner[name] &&= new Proxy(owner[name], {
      apply: (_target, _self, [enabled]) => want(Boolean(enabled)),
    });
  }
  process.on('uncaughtExceptionMonitor', (error) => {
    if (!handlesUncaught()) handMapsToNode(error, recorder);
  });
}

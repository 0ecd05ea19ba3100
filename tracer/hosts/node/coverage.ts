/** Under NODE_V8_COVERAGE, as c8 and `node --test` set it, rewrites this process's coverage files. */
import type { Profiler } from 'node:inspector';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { reasonOf } from '../../trace/system-error.ts';
import {
  existsSync,
  readFileSync,
  readdirSync,
  rmSync,
  writeAtomically,
} from '../project/files.ts';
import { hash } from '../project/hash.ts';
import { ownFolder } from '../project/paths.ts';
import { say } from '../session/say.ts';
import type { Session } from '../session/session.ts';
import { succeeds } from '../session/spool.ts';
import type { SourceMap } from '../source-maps/source-maps.ts';
import { plainCoverage, type CoveredScript } from '../cache/v8-coverage.ts';

const { NODE_V8_COVERAGE } = process.env;
const folder = NODE_V8_COVERAGE ? resolve(NODE_V8_COVERAGE) : undefined;

export const collectsCoverage = folder !== undefined;

interface NotedScript extends CoveredScript {
  /** The map that the plain code names. */
  inputMap?: SourceMap;
}

interface CoverageFile {
  result: Profiler.ScriptCoverage[];
  'source-map-cache'?: Record<string, unknown>;
}

/**
 * On disk, since the main thread also rewrites the files of workers that were terminated. Returns
 * whether that worked.
 */
export function noteCovered({ spool }: Session, script: NotedScript): boolean {
  const path = join(spool, `${process.pid}-${hash(script.file)}.covered`);
  return succeeds(() => writeAtomically(path, JSON.stringify(script)));
}

function readNotes({ spool }: Session, notes: Map<string, NotedScript>): void {
  for (const name of existsSync(spool) ? readdirSync(spool) : []) {
    if (!name.startsWith(`${process.pid}-`) || !name.endsWith('.covered')) continue;
    const noted = JSON.parse(readFileSync(join(spool, name), 'utf8')) as NotedScript;
    notes.set(noted.file, noted);
  }
}

/** What Node would have kept for the plain code. */
function cachedMapOf({ plain, inputMap }: NotedScript): object | null {
  if (!inputMap) return null;
  const sources = inputMap.sources.map((source) => pathToFileURL(source).href);
  const lineLengths = plain.split(/[\n\u2028\u2029]/).map((line) => line.length);
  return { lineLengths, data: { ...inputMap, sources, sourceRoot: '' }, url: null };
}

function rewrite(path: string, notes: Map<string, NotedScript>): void {
  const coverage = JSON.parse(readFileSync(path, 'utf8')) as CoverageFile;
  const maps = (coverage['source-map-cache'] ??= {});
  const own = pathToFileURL(ownFolder()).href;
  coverage.result = coverage.result.filter(({ url }) => !url.startsWith(own));
  for (const script of coverage.result) {
    const noted = script.url.startsWith('file:') && notes.get(fileURLToPath(script.url));
    if (!noted) continue;
    script.functions = plainCoverage(script.functions, noted);
    maps[script.url] = cachedMapOf(noted);
  }
  // Node writes one more file, with no counts but with our maps, and c8 takes the last map by name.
  const last = path.replace(/-\d(\d+-\d+\.json)$/, '-9$1');
  writeAtomically(last, JSON.stringify(coverage));
  if (last !== path) rmSync(path);
}

/** Node writes the file after all JavaScript has ended, so it is asked for it just before that. */
export function restoreCoverageOnExit(session: Session): void {
  if (folder === undefined) return;
  const notes = new Map<string, NotedScript>();
  let done = false;
  function restore(): void {
    if (done) return;
    done = true;
    try {
      readNotes(session, notes);
      process.getBuiltinModule('node:v8').takeCoverage();
      for (const name of readdirSync(folder!)) {
        if (name.startsWith(`coverage-${process.pid}-`)) rewrite(join(folder!, name), notes);
      }
    } catch (error) {
      say(`this process's coverage figures may be wrong: ${reasonOf(error)}.`);
    }
  }
  const exiting = process as unknown as Record<
    'emit' | 'reallyExit',
    (...args: unknown[]) => unknown
  >;
  const { emit, reallyExit } = exiting;
  exiting.emit = function (event, ...args) {
    try {
      // Under initrace/register, a listener removes the spool.
      if (event === 'exit') readNotes(session, notes);
      return emit.call(this, event, ...args);
    } finally {
      // After the program's own listeners, whose code counts too.
      if (event === 'exit') restore();
    }
  };
  // A listener that calls `process.exit()` does not return.
  exiting.reallyExit = function (...args) {
    restore();
    return reallyExit.apply(this, args);
  };
}

/** Karma under `initrace run`, which is how `ng test` runs in many Angular projects. */
import { createHash } from 'node:crypto';
import type { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import { dirname, relative, resolve } from 'node:path';
import { parseTrace } from '../../../trace/parse.ts';
import { reasonOf } from '../../../trace/system-error.ts';
import { Instrumenter, scopeOf } from '../../bundlers/instrumenter.ts';
import { embed } from '../../bundlers/recorder-script.ts';
import { foldersFrom, isFile } from '../../project/files.ts';
import { currentSession, type Session } from '../../session/session.ts';
import { handIn, reportGap } from '../../session/spool.ts';
import { inputMapOf, withInlineMap } from '../../source-maps/source-maps.ts';

/** A file that Karma serves, after its preprocessors. */
interface ServedFile {
  path: string;
  originalPath: string;
  content?: string | Buffer;
  sha?: string;
  /** Karma puts stack traces through it. */
  sourceMap?: object;
}

interface Files {
  served: ServedFile[];
  included: ServedFile[];
}

type Server = EventEmitter & { start(): Promise<void> };
type FileClass = new (path: string, modified: Date) => ServedFile;

/** Browsers cache a file by its hash. */
function setContent(file: ServedFile, content: string): void {
  Object.assign(file, { content, sha: createHash('sha1').update(content).digest('hex') });
}

/** Angular's maps name sources from the workspace, some folders above the bundle. */
function located(source: string, bundle: string): string {
  const path = relative(dirname(bundle), source);
  const candidates = [...foldersFrom(dirname(bundle))].map((folder) => resolve(folder, path));
  return candidates.find(isFile) ?? source;
}

function instrumentFile(file: ServedFile, instrumenter: Instrumenter): void {
  const path = resolve(file.originalPath);
  if (typeof file.content !== 'string' || !instrumenter.traces(path)) return;
  const given = file.sourceMap ? withInlineMap('', file.sourceMap) : file.content;
  const found = inputMapOf(given, path);
  const map = found && { ...found, sources: found.sources.map((each) => located(each, path)) };
  // Angular bundles packages into files of their own, in the project's folder.
  if (map && !instrumenter.tracesSources(path, map)) return;
  const result = instrumenter.instrumentCompiled(file.content, path, map);
  if (!result) return;
  setContent(file, withInlineMap(result.code, result.map));
  file.sourceMap = result.map;
}

function traceServer(server: Server, session: Session, File: FileClass): void {
  const instrumenter = new Instrumenter(scopeOf({}, session.root));
  const recorder = new File('/initrace/recorder.js', new Date());
  setContent(recorder, `${embed('test-runners/karma/page')}(${JSON.stringify(session.values)});`);
  /** In watch mode, the list comes again with the files that have not changed. */
  const done = new WeakMap<ServedFile, ServedFile['content']>();

  server.prependListener('file_list_modified', ({ served, included }: Files) => {
    for (const file of served) {
      if (done.get(file) !== file.content) instrumentFile(file, instrumenter);
      done.set(file, file.content);
    }
    served.push(recorder);
    included.unshift(recorder);
  });
  server.on('browser_info', (browser: { id: string }, { initrace }: { initrace?: string }) => {
    try {
      if (initrace) handIn(session, parseTrace(initrace), browser.id);
    } catch (error) {
      reportGap(session, `The trace from Karma's browser cannot be read. ${reasonOf(error)}`);
    }
  });
}

let isAdopted = false;

/** `main` is a file in Karma's lib/. */
export function adoptKarma(main: string): void {
  const session = currentSession();
  if (!session || isAdopted) return;
  isAdopted = true;
  const require = createRequire(main);
  const { prototype } = require('./server.js') as { prototype: Server };
  const { start } = prototype;
  prototype.start = function () {
    traceServer(this, session, require('./file.js') as FileClass);
    return start.call(this);
  };
}

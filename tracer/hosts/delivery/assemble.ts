/** Turns what the threads of a session handed in into one trace. */
import { tracedNothing } from '../../report/run-notes.ts';
import { maskSecrets } from '../../runtime/inspect/privacy.ts';
import type { ImportEdge, RunInfo, Trace } from '../../trace/format.ts';
import { mergedRun, mergeTraces } from '../../trace/merge.ts';
import { createMatcher } from '../project/filter.ts';
import { tracePath, withoutFolders } from '../project/paths.ts';
import { projectInfo } from '../project/settings.ts';
import type { Session } from '../session/session.ts';
import { readSpool, type SessionEvent } from '../session/spool.ts';
import { listFiles, ofType } from './events.ts';
import { waitingSources } from './waiting-sources.ts';
import { whyEmpty } from './why-empty.ts';

export interface AssembledRun {
  trace: Trace;
  /** Why the program could not be run. */
  failure?: string;
  /** Whether the forced field semantics reached any file. */
  forced: boolean;
  events: SessionEvent[];
}

/** The edges between the sources that compiled files came from, where each came from one. */
function importsOf({ root }: Session, events: SessionEvent[]): ImportEdge[] {
  const sources = new Map(ofType(events, 'traced').map(({ file, source }) => [file, source]));
  const paths = new Map<string, string>();
  function pathOf(file: string): string {
    if (!paths.has(file)) paths.set(file, tracePath(root, sources.get(file) ?? file));
    return paths.get(file)!;
  }
  const targets = new Map<string, Set<string>>();
  for (const event of ofType(events, 'import')) {
    const from = pathOf(event.from);
    targets.set(from, (targets.get(from) ?? new Set<string>()).add(pathOf(event.to)));
  }
  // Imports resolve in no fixed order, and the same program should give the same trace.
  return [...targets.keys()]
    .sort()
    .flatMap((from) => [...targets.get(from)!].sort().map((to) => ({ from, to })));
}

function gapsOf({ root, exclude, fields }: Session, events: SessionEvent[]): string[] {
  const accepted = exclude.map((pattern) => createMatcher(root, pattern));
  const unforced = ofType(events, 'traced').filter(({ forced }) => forced === false);
  return [
    ...ofType(events, 'gap')
      .filter(({ file }) => !file || !accepted.some((matches) => matches(file)))
      .map(({ text }) => text),
    ...ofType(events, 'skipped').map(
      ({ file, message }) =>
        `${tracePath(root, file)} could not be instrumented, and ran as it is. ${message}`,
    ),
    ...(fields && unforced.length > 0
      ? [
          `--fields ${fields} cannot change ${listFiles(root, unforced)}, which another compiler lowered first. Run the TypeScript source, or rebuild with \`useDefineForClassFields\` set.`,
        ]
      : []),
  ].map((gap) => maskSecrets(withoutFolders(gap, root)));
}

function notesOf(session: Session, events: SessionEvent[]): string[] {
  const { root } = session;
  const traced = ofType(events, 'traced');
  const loaded = [...traced, ...ofType(events, 'skipped')];
  return [
    ...ofType(events, 'note').map(({ text }) => text),
    ...session.include.flatMap((pattern) => {
      const matches = createMatcher(root, pattern);
      const isUsed = loaded.some(({ file }) => matches(file));
      return isUsed ? [] : `--include ${pattern} matches no file that was traced.`;
    }),
  ].map((note) => maskSecrets(withoutFolders(note, root)));
}

/** `own` is the trace of the calling thread, if it has one. */
export function assembleRun(
  session: Session,
  run: Pick<RunInfo, 'title' | 'exitCode'>,
  own?: Trace,
): AssembledRun {
  const { traces, events } = readSpool(session, own);
  const isEmpty = traces.every(tracedNothing);
  const gaps = gapsOf(session, events);
  const forced = ofType(events, 'traced').some((event) => event.forced);
  const info = {
    ...run,
    ...projectInfo(session.root),
    values: session.values,
    fields: forced ? session.fields : undefined,
    notes: notesOf(session, events),
    gaps,
    whyEmpty: isEmpty ? whyEmpty(session, events, gaps.length > 0) : undefined,
  };
  // Most runs have one trace, and merging would only copy it.
  const trace =
    traces.length === 1
      ? { ...traces[0]!, run: mergedRun(traces, info) }
      : mergeTraces(traces, info);
  const known = new Set(trace.imports.map(({ from, to }) => `${from}\0${to}`));
  const isNew = ({ from, to }: ImportEdge): boolean =>
    known.size === 0 || !known.has(`${from}\0${to}`);
  const edges = importsOf(session, events).filter(isNew);
  trace.imports = [...trace.imports, ...edges];
  const sources = ofType(events, 'traced').map(({ file, source }) => source ?? file);
  trace.files = [...trace.files, ...waitingSources(trace, session.root, sources)];
  return { trace, forced, events, failure: ofType(events, 'failure')[0]?.text };
}

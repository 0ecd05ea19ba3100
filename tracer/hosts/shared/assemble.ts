/** Turns what the threads of a session handed in into one trace. */
import type { ImportEdge, RunInfo, Trace } from '../../trace/format.ts';
import { mergeTraces } from '../../trace/merge.ts';
import { createMatcher } from './filter.ts';
import { tracePath, withoutFolders } from './paths.ts';
import { readSpool, type Session, type SessionEvent } from './session.ts';

type EventOf<Type> = Extract<SessionEvent, { type: Type }>;

export interface AssembledRun {
  trace: Trace;
  /** Why the program could not be run. */
  failure?: string;
  /** Whether the forced field semantics reached any file. */
  forced: boolean;
}

const ofType = <Type extends SessionEvent['type']>(
  events: SessionEvent[],
  type: Type,
): EventOf<Type>[] => events.filter((event): event is EventOf<Type> => event.type === type);

function listFiles(root: string, events: { file: string }[]): string {
  const paths = [...new Set(events.map(({ file }) => tracePath(root, file)))].sort();
  const more = paths.length > 3 ? ` and ${paths.length - 3} more` : '';
  return paths.slice(0, 3).join(', ') + more;
}

/** The edges between the sources that compiled files came from, where each came from one. */
function importsOf({ root }: Session, events: SessionEvent[]): ImportEdge[] {
  const sources = new Map(ofType(events, 'traced').map(({ file, source }) => [file, source]));
  const pathOf = (file: string): string => tracePath(root, sources.get(file) ?? file);
  const edges = ofType(events, 'import').map(({ from, to }) => ({
    from: pathOf(from),
    to: pathOf(to),
  }));
  const unique = new Map(edges.map((edge) => [`${edge.from}\0${edge.to}`, edge]));
  // Imports resolve in no fixed order, and the same program should give the same trace.
  return [...unique.keys()].sort().map((key) => unique.get(key)!);
}

function whyNothing(session: Session, events: SessionEvent[]): string[] {
  const excluded = ofType(events, 'excluded');
  if (excluded.length > 0) return [`--exclude left out ${listFiles(session.root, excluded)}.`];
  const processes = ofType(events, 'process');
  if (session.lower !== 'never' || processes.some(({ script }) => script !== '')) return [];
  if (processes.length > 0)
    return ['Code that Node gets from `-e` or stdin is not traced. Put it in a file.'];
  return [
    'The command ran no Node program that could be traced. It has to start Node, and to leave NODE_OPTIONS in the environment.',
  ];
}

function notesOf(session: Session, events: SessionEvent[], isEmpty: boolean): string[] {
  const { root, fields } = session;
  const traced = ofType(events, 'traced');
  const loaded = [...traced, ...ofType(events, 'skipped')];
  const unforced = traced.filter(({ forced }) => forced === false);
  return [
    ...ofType(events, 'note').map(({ text }) => text),
    ...ofType(events, 'skipped').map(
      ({ file, message }) =>
        `Warning: ${tracePath(root, file)} could not be instrumented, and ran as it is. ${message}`,
    ),
    ...session.include.flatMap((pattern) => {
      const matches = createMatcher(root, pattern);
      const isUsed = loaded.some(({ file }) => matches(file));
      return isUsed ? [] : `--include ${pattern} matches no file that was traced.`;
    }),
    ...(fields && unforced.length > 0
      ? [
          `--fields ${fields} cannot change ${listFiles(root, unforced)}, which another compiler lowered first. Run the TypeScript source, or rebuild with \`useDefineForClassFields\` set.`,
        ]
      : []),
    ...(isEmpty ? whyNothing(session, events) : []),
  ].map((note) => withoutFolders(note, root));
}

/** `own` is the trace of the calling thread, if it has one. */
export function assembleRun(
  session: Session,
  run: Pick<RunInfo, 'title' | 'exitCode'>,
  own?: Trace,
): AssembledRun {
  const { traces, events } = readSpool(session);
  if (own) traces.unshift(own);
  const isEmpty = traces.every((trace) => trace.constructions.length + trace.faults.length === 0);
  const forced = ofType(events, 'traced').some((event) => event.forced);
  const trace = mergeTraces(traces, {
    ...run,
    values: session.values,
    fields: forced ? session.fields : undefined,
    notes: notesOf(session, events, isEmpty),
  });
  const known = new Set(trace.imports.map(({ from, to }) => `${from}\0${to}`));
  const edges = importsOf(session, events).filter(({ from, to }) => !known.has(`${from}\0${to}`));
  trace.imports = [...trace.imports, ...edges];
  return { trace, forced, failure: ofType(events, 'failure')[0]?.text };
}

/** Steps for what the trace knows only as a list of running functions, or only from the source. */
import type { Finding } from '../analysis/finding.ts';
import { locationOf } from '../analysis/lookup.ts';
import type { Caller, Site, Thrown, Trace } from '../trace/format.ts';
import type { Draft } from './draft.ts';
import { spanWords, type SpanWords } from './span-words.ts';
import { capitalized, code, describeThrown } from './words.ts';

/** Where a function's span goes. Outside its class's lane, its label names the class. */
export type LaneOf = (site: Site) => { lane: number; isOwn: boolean };

export const ownerOf = (trace: Trace, site: Site): string | undefined =>
  trace.sites[site.owner ?? -1]?.name;

export function wordsOf(trace: Trace, index: number, caller: string, isOwn: boolean): SpanWords {
  const site = trace.sites[index]!;
  const owner = ownerOf(trace, site);
  const step = { op: 'enter', site: index } as const;
  const entry = { step, site, owner, caller, base: undefined, begins: undefined, virtual: false };
  const words = spanWords(entry, false);
  if (isOwn || !owner || site.kind === 'function') return words;
  const isMember = site.kind === 'method' || site.kind === 'field';
  return { ...words, spanLabel: `${owner}${isMember ? '.' : ' '}${words.spanLabel}` };
}

/** Opens a span for each call, one inside the other. */
export function openCalls(draft: Draft, trace: Trace, calls: Caller[], laneOf: LaneOf): void {
  for (const { site: index, resumed } of calls) {
    const site = trace.sites[index]!;
    const { lane, isOwn } = laneOf(site);
    const caller = draft.innermost?.actor ?? 'other code';
    const { kind, spanLabel, label, sentence, actor } = wordsOf(trace, index, caller, isOwn);
    const at = locationOf(trace, index);
    const first = resumed
      ? {
          label: `${spanLabel} resumes`,
          sentence: `${capitalized(actor)} goes on after an ${code('await')}.`,
        }
      : { label, sentence };
    draft.open(
      { kind, label: resumed ? first.label : spanLabel, lane, at, virtual: false },
      { actor, site },
      { kind: 'enter', ...first, at },
    );
  }
}

/** Closes the spans of the calls that an exception left, up to the one that caught it. Says whether one did. */
export function unwindToCatch(draft: Draft, calls: Caller[], depth: number): boolean {
  const catcher = calls.findLastIndex(({ caught }) => caught);
  if (catcher < 0) return false;
  while (draft.depth > depth + catcher + 1) draft.close(true);
  const { actor, span } = draft.innermost!;
  const sentence = `${capitalized(actor)} catches the exception.`;
  draft.add({ kind: 'catch', label: 'catch', sentence, at: span.at });
  return true;
}

/** The exception that follows from a finding. */
export function addThrow(draft: Draft, { at, consequence }: Finding, error?: Thrown): void {
  const subject = capitalized(draft.innermost?.actor ?? 'this');
  draft.add({
    kind: 'throw',
    label: error ? `throw ${error.name}` : 'throw',
    sentence: error
      ? `${subject} throws ${code(describeThrown(error))}.`
      : (consequence ?? `${subject} throws.`),
    at,
  });
}

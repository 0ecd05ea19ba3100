/** Phrases that several kinds of finding share. */
import type { Thrown, Trace } from '../trace/format.ts';
import type { Call } from './finding.ts';
import type { Frame, History, Moment } from './history.ts';
import { locationOf } from './lookup.ts';
import { framesAround, isCall, phaseOf, runningLane } from './spans.ts';

/** A backtick in the user's text would end the code span early. */
export function code(text: string): string {
  return `\`${text.replaceAll('`', 'ˋ')}\``;
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function describeError({ name, message }: Thrown): string {
  return code(message ? `${name}: ${message}` : name);
}

export function laneName({ chain, className }: History, lane: number): string {
  return chain[lane]?.name ?? className;
}

export function frameLabel(trace: Trace, { site, step, ref }: Frame): string {
  const { chain } = trace.classes[trace.constructions[ref.construction]!.class]!;
  const lexical = site.owner === undefined ? undefined : trace.sites[site.owner]!.name;
  const owner = (step.lane === undefined ? undefined : chain[step.lane]?.name) ?? lexical;
  const name = owner && site.name ? `${owner}.${site.name}` : (site.name ?? 'computed member');
  switch (site.kind) {
    case 'constructor':
    case 'body':
      return `${owner ?? 'the'} constructor`;
    case 'super': {
      const base = chain[(step.lane ?? 0) - 1];
      return `${base?.name ?? 'base'} constructor (${base?.builtin ? 'built in' : 'not traced'})`;
    }
    case 'field':
      return `${name} initializer`;
    case 'default-argument':
      return `default for ${site.name ?? 'a parameter'}`;
    case 'static-block':
      return `${owner ?? 'a'} static block`;
    case 'getter':
      return `get ${name}`;
    case 'setter':
      return `set ${name}`;
    case 'method':
      return `${name}()`;
    default:
      return site.name ? `${site.name}()` : 'a callback';
  }
}

/** The part of the construction that was running, as in "`Report`'s constructor". */
export function describePhase(moment: Moment, history: History): string {
  const site = phaseOf(moment, history)?.site;
  const owner = code(laneName(history, runningLane(moment, history)));
  if (site?.kind === 'field')
    return `the initializer of ${site.name ? code(site.name) : 'a field'}`;
  if (site?.kind === 'static-block') return `a static block of ${owner}`;
  if (site?.kind === 'default-argument') return `a default argument of ${owner}'s constructor`;
  return `${owner}'s constructor`;
}

/** The first method or getter through which the construction's own code got here. */
export function entryCall(moment: Moment, history: History): Frame | undefined {
  const frames = framesAround(moment);
  const phase = phaseOf(moment, history);
  return frames.slice(0, phase ? frames.indexOf(phase) : undefined).findLast(isCall);
}

/** The calls that led to a step, outermost first, each placed where it was called from if that is known. */
export function chainTo(moment: Moment | undefined, history: History): Call[] {
  const { trace } = history;
  const frames = moment ? framesAround(moment).reverse() : [];
  const calls: Call[] = [];
  let construction: number | undefined;
  const start = (index: number): void => {
    const { kind, site, class: classIndex } = trace.constructions[index]!;
    const { name, chain } = trace.classes[classIndex]!;
    const at = site ?? chain.at(-1)!.site;
    const label = kind === 'static' ? `statics of ${name}` : `new ${name}`;
    calls.push(at === undefined ? { label } : { label, at: locationOf(trace, at) });
    construction = index;
  };
  // The constructions around the object's own have no part in its order.
  const first = frames.findIndex(({ ref }) => ref.construction >= history.index);
  for (const [position, frame] of frames.slice(Math.max(0, first)).entries()) {
    const { site, ref, step, cause } = frame;
    if (ref.construction !== construction) start(ref.construction);
    const next = frames[Math.max(0, first) + position + 1];
    const leadsOn = next?.site.kind === 'constructor' && next.ref.construction === construction;
    if (site.kind === 'body' || (site.kind === 'super' && leadsOn)) continue;
    if (site.kind === 'constructor' && (site.implicit || next?.site.kind === 'field')) continue;
    const calledAt = cause && 'site' in cause.step ? cause.step.site : step.site;
    calls.push({ label: frameLabel(trace, frame), at: locationOf(trace, calledAt) });
  }
  if (calls.length === 0) start(history.index);
  return calls;
}

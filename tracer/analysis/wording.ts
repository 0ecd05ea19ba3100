/** Phrases that several kinds of finding share. */
import type { Caller, Site, Thrown, Trace } from '../trace/format.ts';
import type { Call } from './finding.ts';
import { type History, isCall, type Span, type StepEvent } from './history.ts';
import { locationOf, userClassName } from './lookup.ts';
import { type InSpan, spansAround, phaseOf, runningLane } from './spans.ts';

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

/** Such as `Report.title()`. `owner` names the class, if the text does not. */
export function functionLabel(
  trace: Trace,
  site: Site,
  owner = trace.sites[site.owner ?? -1]?.name,
): string {
  const name = owner && site.name ? `${owner}.${site.name}` : (site.name ?? 'computed member');
  switch (site.kind) {
    case 'constructor':
    case 'body':
      return `${owner ?? 'the'} constructor`;
    case 'field':
      return `${name} initializer`;
    case 'default-argument':
      return `default for ${site.name ?? 'a parameter'}`;
    case 'static-block':
      return `${owner ?? 'a'} static block`;
    case 'getter':
      return site.name ? `get ${name}` : 'a getter';
    case 'setter':
      return site.name ? `set ${name}` : 'a setter';
    case 'method':
      return `${name}()`;
    default:
      return site.name ? `${site.name}()` : 'a callback';
  }
}

export function spanLabel(trace: Trace, { site, step, ref }: Span): string {
  const { chain } = trace.classes[trace.constructions[ref.construction]!.class]!;
  if (site.kind !== 'super') return functionLabel(trace, site, chain[step.lane ?? -1]?.name);
  const base = chain[(step.lane ?? 0) - 1];
  return `${base?.name ?? 'base'} constructor (${base?.builtin ? 'built in' : 'not traced'})`;
}

/** The functions that were running outside a construction, outermost first. */
export function callerChain(trace: Trace, callers: Caller[]): Call[] {
  return callers.map(({ site, resumed }) => ({
    label: functionLabel(trace, trace.sites[site]!) + (resumed ? ', after an await' : ''),
    at: locationOf(trace, site),
  }));
}

/** The part of the construction that was running, as in "`Report`'s constructor". */
export function describePhase(event: InSpan, history: History): string {
  const site = phaseOf(event, history)?.site;
  const owner = code(laneName(history, runningLane(event, history)));
  if (site?.kind === 'field')
    return `the initializer of ${site.name ? code(site.name) : 'a field'}`;
  if (site?.kind === 'static-block') return `a static block of ${owner}`;
  if (site?.kind === 'default-argument') return `a default argument of ${owner}'s constructor`;
  return `${owner}'s constructor`;
}

/** The first method or getter through which the construction's own code got here. */
export function entryCall(event: StepEvent, history: History): Span | undefined {
  const spans = spansAround(event);
  const phase = phaseOf(event, history);
  return spans.slice(0, phase ? spans.indexOf(phase) : undefined).findLast(isCall);
}

/** The calls that led to a step, outermost first, each placed where it was called from if that is known. */
export function chainTo(event: StepEvent | undefined, history: History): Call[] {
  const { trace } = history;
  const spans = event ? spansAround(event).reverse() : [];
  const calls: Call[] = [];
  let construction: number | undefined;
  const start = (index: number): void => {
    const { kind, site, class: classIndex } = trace.constructions[index]!;
    const { chain } = trace.classes[classIndex]!;
    const name = userClassName(trace, classIndex);
    const at = site ?? chain.at(-1)!.site;
    const label = kind === 'static' ? `statics of ${name}` : `new ${name}`;
    calls.push(at === undefined ? { label } : { label, at: locationOf(trace, at) });
    construction = index;
  };
  // The constructions around the object's own have no part in its order.
  const first = spans.findIndex(({ ref }) => ref.construction >= history.index);
  for (const [position, span] of spans.slice(Math.max(0, first)).entries()) {
    const { site, ref, step, cause } = span;
    if (ref.construction !== construction) start(ref.construction);
    const next = spans[Math.max(0, first) + position + 1];
    const leadsOn = next?.site.kind === 'constructor' && next.ref.construction === construction;
    if (site.kind === 'body' || (site.kind === 'super' && leadsOn)) continue;
    if (site.kind === 'constructor' && (site.implicit || next?.site.kind === 'field')) continue;
    const calledAt = cause && 'site' in cause.step ? cause.step.site : step.site;
    calls.push({ label: spanLabel(trace, span), at: locationOf(trace, calledAt) });
  }
  if (calls.length === 0) start(history.index);
  return calls;
}

/** How the construction's own code got to a read, as in "`Base`'s constructor calls `Sub.title()`, which reads it". */
export function routeToRead(read: StepEvent, history: History, verb = 'reads it'): string {
  const { trace } = history;
  const start = capitalized(describePhase(read, history));
  const call = entryCall(read, history);
  const label = (span: Span): string => code(spanLabel(trace, span));
  if (read.ref.construction !== history.index) {
    const nested = userClassName(trace, trace.constructions[read.ref.construction]!.class);
    return `${start} constructs a new ${code(nested)}, which ${verb}`;
  }
  if (!call) return `${start} ${verb}`;
  const { kind, name } = call.site;
  const isAccessor = kind === 'getter' || kind === 'setter';
  if (!name && !isAccessor) return `${start} has a callback run at once, which ${verb}`;
  const calls = `${start} ${isAccessor ? 'runs' : 'calls'} ${name ? label(call) : `a ${kind}`}`;
  const reader = read.span!;
  if (reader === call) return `${calls}, which ${verb}`;
  return reader.site.name
    ? `${calls}, which leads to ${label(reader)}, which ${verb}`
    : `${calls}, which runs a callback at once that ${verb}`;
}

/** "`a`, `b` and `c`". */
export function codeList(names: string[]): string {
  const items = names.map(code);
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('');
}

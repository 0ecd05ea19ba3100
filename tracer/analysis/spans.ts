/** Questions about where a step lay. */
import type { Thrown, Trace } from '../trace/format.ts';
import { type History, isCall, type Span, type StepEvent } from './history.ts';
import { includeFor, isOutOfReach } from './lookup.ts';

/** A step, or code that would have become one. */
export interface InSpan {
  span?: Span | undefined;
}

/** The spans around a step, innermost first. */
export function spansAround({ span }: InSpan): Span[] {
  const spans: Span[] = [];
  for (let current = span; current; current = current.span) spans.push(current);
  return spans;
}

export function isInside(event: StepEvent, span: Span | undefined): boolean {
  return span !== undefined && spansAround(event).includes(span);
}

function ownSpans(event: InSpan, { index }: History): Span[] {
  return spansAround(event).filter(({ ref }) => ref.construction === index);
}

/** The innermost part of the object's own construction: a field, a body, a super call. */
export function phaseOf(event: InSpan, history: History): Span | undefined {
  return ownSpans(event, history).find((span) => !isCall(span));
}

export function constructorOf(event: InSpan, history: History): Span | undefined {
  return ownSpans(event, history).find(({ site }) => site.kind === 'constructor');
}

/** The lane of the class whose part of the construction was running. */
export function runningLane(event: InSpan, history: History): number {
  const phase = phaseOf(event, history);
  const lane = constructorOf(event, history)?.step.lane ?? history.chain.length - 1;
  return phase?.site.kind === 'super' ? Math.max(0, lane - 1) : lane;
}

/** Whether `early` happened in the super call of the class that `later` belongs to. */
export function isInBaseOf(early: StepEvent, later: StepEvent, history: History): boolean {
  const constructor = constructorOf(later, history);
  const spans = ownSpans(early, history);
  const inner = spans.slice(0, Math.max(0, spans.indexOf(constructor!)));
  return inner.some(({ site }) => site.kind === 'super' || site.kind === 'constructor');
}

/** The `--include` that would open a base that is not instrumented and had a hand in this step. */
export function includeAround(event: StepEvent, history: History): string | undefined {
  if (phaseOf(event, history)?.site.kind !== 'super') return undefined;
  return includeFor(history.trace, history.chain, runningLane(event, history));
}

/** A class that the user cannot change. */
export function isLaneOutOfReach({ trace, chain }: History, lane: number): boolean {
  return isOutOfReach(trace, chain[lane]?.site);
}

/** Whether the very next thing was an exception, and what was thrown if that is known. */
export function exceptionAfter(
  trace: Trace,
  event: StepEvent,
): { error: Thrown | undefined } | undefined {
  const { steps, error } = trace.constructions[event.ref.construction]!;
  const next = steps[event.ref.step + 1];
  if (next?.op !== 'exit' || !next.threw) return undefined;
  // If something caught it on the way, the construction's error is another one.
  const unwound = steps.every(
    (step, at) =>
      at <= event.ref.step ||
      (step.op === 'exit' && step.threw) ||
      (step.op === 'write' && step.untraced),
  );
  return { error: unwound ? error : undefined };
}

/** The innermost method, accessor or function that is running, unless the construction's own code is. */
export function callAround({ span }: StepEvent): Span | undefined {
  return span && isCall(span) ? span : undefined;
}

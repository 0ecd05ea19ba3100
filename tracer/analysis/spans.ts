/** Questions about where a step lay. */
import type { Site, Thrown, Trace } from '../trace/format.ts';
import type { Frame, History, Moment } from './history.ts';
import { includeFor } from './lookup.ts';

/** The spans around a step, innermost first. */
export function framesAround({ frame }: { frame: Frame | undefined }): Frame[] {
  const frames: Frame[] = [];
  for (let current = frame; current; current = current.frame) frames.push(current);
  return frames;
}

export function isInside(moment: Moment, frame: Frame | undefined): boolean {
  return frame !== undefined && framesAround(moment).includes(frame);
}

export function isCall({ site: { kind } }: Frame): boolean {
  return kind === 'function' || kind === 'method' || kind === 'getter' || kind === 'setter';
}

function ownFrames(moment: Moment, { index }: History): Frame[] {
  return framesAround(moment).filter(({ ref }) => ref.construction === index);
}

/** The innermost part of the object's own construction: a field, a body, a super call. */
export function phaseOf(moment: Moment, history: History): Frame | undefined {
  return ownFrames(moment, history).find((frame) => !isCall(frame));
}

export function constructorOf(moment: Moment, history: History): Frame | undefined {
  return ownFrames(moment, history).find(({ site }) => site.kind === 'constructor');
}

/** The lane of the class whose part of the construction was running. */
export function runningLane(moment: Moment, history: History): number {
  const phase = phaseOf(moment, history);
  const lane = constructorOf(moment, history)?.step.lane ?? history.chain.length - 1;
  return phase?.site.kind === 'super' ? Math.max(0, lane - 1) : lane;
}

/** Whether `early` happened in the super call of the class that `later` belongs to. */
export function isInBaseOf(early: Moment, later: Moment, history: History): boolean {
  const constructor = constructorOf(later, history);
  const frames = ownFrames(early, history);
  const inner = frames.slice(0, Math.max(0, frames.indexOf(constructor!)));
  return inner.some(({ site }) => site.kind === 'super' || site.kind === 'constructor');
}

/** The `--include` that would open a base that is not instrumented and had a hand in this step. */
export function includeAround(moment: Moment, history: History): string | undefined {
  if (phaseOf(moment, history)?.site.kind !== 'super') return undefined;
  return includeFor(history.trace, history.chain, runningLane(moment, history));
}

/** A class that the user cannot change. */
export function isLibrary({ trace, chain }: History, lane: number): boolean {
  const site = chain[lane]?.site;
  return (
    site === undefined || /(^|\/)node_modules\//.test(trace.files[trace.sites[site]!.file]!.path)
  );
}

/** Whether the very next thing was an exception, and what was thrown if that is known. */
export function exceptionAfter(
  trace: Trace,
  moment: Moment,
): { error: Thrown | undefined } | undefined {
  const { steps, error } = trace.constructions[moment.ref.construction]!;
  const next = steps[moment.ref.step + 1];
  if (next?.op !== 'exit' || !next.threw) return undefined;
  // If something caught it on the way, the construction's error is another one.
  const unwound = steps.every(
    (step, at) =>
      at <= moment.ref.step ||
      (step.op === 'exit' && step.threw) ||
      (step.op === 'write' && step.untraced),
  );
  return { error: unwound ? error : undefined };
}

export interface Declaration {
  index: number;
  site: Site;
  lane: number;
}

/** What the classes of the chain say about a member, base first. */
export function declarationsOf(
  { trace, chain, construction }: History,
  member: string,
  privateOwner?: number,
): Declaration[] {
  const isStatic = construction.kind === 'static';
  return chain.flatMap((link, lane) => {
    const foreign = member.startsWith('#') && link.site !== privateOwner;
    const indices =
      link.site === undefined || foreign ? [] : (trace.sites[link.site]!.members ?? []);
    return indices
      .map((index) => ({ index, site: trace.sites[index]!, lane }))
      .filter(({ site }) => site.name === member && !!site.static === isStatic);
  });
}

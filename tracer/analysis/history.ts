/** Replays a trace into what happened to each object, with the spans that each step lay in. */
import { appendTo } from '../trace/lists.ts';
import type {
  ChainLink,
  Construction,
  DefineStep,
  EnterStep,
  EscapeStep,
  ExitStep,
  PrototypeStep,
  ReadStep,
  ScanStep,
  Site,
  Step,
  Trace,
  WriteStep,
} from '../trace/format.ts';
import { outermostConstructions, walk } from '../trace/walk.ts';
import type { StepRef } from './finding.ts';
import { userClassName } from './lookup.ts';

/** A step, placed among the spans and the other steps. */
export interface StepEvent<Kind extends Step = Step> {
  step: Kind;
  ref: StepRef;
  /** The innermost span; its parents lead on into the constructions around this one. */
  span: Span | undefined;
  /** Its place among all steps of the trace. */
  order: number;
}

export interface SiteEvent<Kind extends Step = Step> extends StepEvent<Kind> {
  site: Site;
}

/** A constructor, an initializer or a call, from its enter step to its exit. */
export interface Span extends SiteEvent<EnterStep> {
  exit: ExitStep | undefined;
  /** The step just before it, which for a method or getter is the read that led to it. */
  cause: SiteEvent | undefined;
  children: Span[];
  /** Those of its own code, on any object under construction. */
  stores: Store[];
}

export type Read = SiteEvent<ReadStep>;
export type Scan = SiteEvent<ScanStep>;
export type PrototypeChange = SiteEvent<PrototypeStep>;
export type Definition = SiteEvent<DefineStep>;
/** A write or a definition. */
export type Store = SiteEvent<WriteStep | DefineStep>;
export type MemberEvent = SiteEvent<ReadStep | WriteStep | DefineStep>;

/** What happened to one object while it was constructed. */
export interface History {
  trace: Trace;
  /** Of all objects, by the index of their construction. */
  histories: History[];
  index: number;
  construction: Construction;
  className: string;
  chain: ChainLink[];
  /** The span in which its `new` stands. */
  caller: Span | undefined;
  order: number;
  constructors: Span[];
  /** The methods, accessors and functions that ran in its construction. */
  calls: Span[];
  /** Each member's events in order. Private members of different classes are apart. */
  members: Map<string, MemberEvent[]>;
  escapes: SiteEvent<EscapeStep>[];
  scans: Scan[];
  prototypes: PrototypeChange[];
}

export interface Replay {
  trace: Trace;
  histories: History[];
  /** By index of the fault. */
  faultEvents: Map<number, StepEvent[]>;
}

export const isRead = (event: MemberEvent): event is Read => event.step.op === 'read';
export const isStore = (event: MemberEvent): event is Store => event.step.op !== 'read';
export const isDefinition = (event: MemberEvent): event is Definition => event.step.op === 'define';

export function isCall({ site: { kind } }: Span): boolean {
  return kind === 'function' || kind === 'method' || kind === 'getter' || kind === 'setter';
}

function memberKey({ step: { member }, site }: MemberEvent): string {
  return member.startsWith('#') && site.name === member ? `${member} ${site.owner}` : member;
}

/** All events of the member, on whichever object, that a read or a store is about. */
export function eventsOfMember(event: SiteEvent, { histories }: History): MemberEvent[] {
  const own = event as MemberEvent;
  return histories[own.step.object]!.members.get(memberKey(own))!;
}

interface Cursor {
  history: History;
  span: Span | undefined;
  /** The latest reads and escapes in each open span. */
  causes: Map<Span | undefined, SiteEvent[]>;
}

const CAUSES_KEPT = 8;

function causeOf(site: Site, recent: SiteEvent[] = []): SiteEvent | undefined {
  const names = (event: SiteEvent): boolean =>
    event.site.name === site.name || (event.step.op === 'read' && event.step.member === site.name);
  const last = recent.at(-1);
  const isAccessorRead = last?.step.op === 'read' && last.step.state === 'accessor';
  return recent.findLast(names) ?? (isAccessorRead ? last : undefined);
}

export function replay(trace: Trace): Replay {
  const histories: History[] = [];
  for (const [index, construction] of trace.constructions.entries()) {
    const { chain } = trace.classes[construction.class]!;
    const className = userClassName(trace, construction.class);
    const empty = {
      constructors: [],
      calls: [],
      members: new Map(),
      escapes: [],
      scans: [],
      prototypes: [],
    };
    histories.push({
      trace,
      histories,
      index,
      construction,
      className,
      chain,
      caller: undefined,
      order: 0,
      ...empty,
    });
  }
  const faultEvents = new Map<number, StepEvent[]>();
  let order = 0;

  const begin = (index: number, parent: Cursor | undefined): Cursor => {
    const history = histories[index]!;
    const caller = parent?.span;
    history.caller = caller;
    history.order = order;
    return { history, span: caller, causes: new Map() };
  };

  const take = (step: Step, position: number, cursor: Cursor): void => {
    const { span, history, causes } = cursor;
    const ref = { construction: history.index, step: position };
    order++;
    if (step.op === 'construct') return;
    if (step.op === 'fault') return appendTo(faultEvents, step.fault, { step, ref, span, order });
    if (step.op === 'exit') {
      if (span) span.exit = step;
      causes.delete(span);
      cursor.span = span?.span;
      return;
    }
    const site = trace.sites[step.site]!;
    if (step.op === 'enter') {
      const cause = causeOf(site, causes.get(span));
      cursor.span = {
        step,
        site,
        ref,
        span,
        order,
        exit: undefined,
        cause,
        children: [],
        stores: [],
      };
      span?.children.push(cursor.span);
      if (site.kind === 'constructor') history.constructors.push(cursor.span);
      else if (isCall(cursor.span)) history.calls.push(cursor.span);
      return;
    }
    if (step.op === 'argument') return;
    const event = { step, site, ref, span, order };
    const subject = histories[step.object]!;
    if (step.op === 'escape') subject.escapes.push(event as SiteEvent<EscapeStep>);
    else if (step.op === 'scan') subject.scans.push({ ...event, step });
    else if (step.op === 'prototype') subject.prototypes.push({ ...event, step });
    else {
      appendTo(subject.members, memberKey(event as MemberEvent), event as MemberEvent);
      if (step.op !== 'read') span?.stores.push(event as Store);
    }
    if (step.op === 'read' || step.op === 'escape') {
      causes.set(span, [...(causes.get(span) ?? []).slice(-CAUSES_KEPT), event]);
    }
  };

  for (const root of outermostConstructions(trace)) walk(trace, root, { enter: begin, step: take });
  return { trace, histories, faultEvents };
}

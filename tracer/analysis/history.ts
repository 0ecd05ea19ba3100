/** Replays a trace into what happened to each object, with the spans that each step lay in. */
import type {
  ChainLink,
  Construction,
  DefineStep,
  EnterStep,
  EscapeStep,
  ExitStep,
  ReadStep,
  Site,
  Step,
  Trace,
  WriteStep,
} from '../trace/format.ts';
import type { StepRef } from './finding.ts';

export interface Moment<Kind extends Step = Step> {
  step: Kind;
  ref: StepRef;
  /** The innermost span; its parents lead on into the constructions around this one. */
  frame: Frame | undefined;
  /** Its place among all steps of the trace. */
  order: number;
}

export interface Event<Kind extends Step = Step> extends Moment<Kind> {
  site: Site;
}

export interface Frame extends Event<EnterStep> {
  exit: ExitStep | undefined;
  /** The step just before it, which for a method or getter is the read that led to it. */
  cause: Event | undefined;
  children: Frame[];
}

export type Read = Event<ReadStep>;
export type Definition = Event<DefineStep>;
export type Store = Event<WriteStep | DefineStep>;
export type MemberEvent = Event<ReadStep | WriteStep | DefineStep>;

export interface History {
  trace: Trace;
  index: number;
  construction: Construction;
  className: string;
  chain: ChainLink[];
  /** The span in which its `new` stands. */
  caller: Frame | undefined;
  order: number;
  constructors: Frame[];
  /** Each member's events in order. Private members of different classes are apart. */
  members: Map<string, MemberEvent[]>;
  escapes: Event<EscapeStep>[];
}

export interface Replay {
  trace: Trace;
  histories: History[];
  /** By index of the fault. */
  faultMoments: Map<number, Moment[]>;
}

export const isRead = (event: MemberEvent): event is Read => event.step.op === 'read';
export const isStore = (event: MemberEvent): event is Store => event.step.op !== 'read';
export const isDefinition = (event: MemberEvent): event is Definition => event.step.op === 'define';

export function appendTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

interface Cursor {
  history: History;
  next: number;
  frame: Frame | undefined;
  /** The latest reads and escapes in each open span. */
  causes: Map<Frame | undefined, Event[]>;
}

const CAUSES_KEPT = 8;

function causeOf(site: Site, recent: Event[] = []): Event | undefined {
  const names = (event: Event): boolean =>
    event.site.name === site.name || (event.step.op === 'read' && event.step.member === site.name);
  const last = recent.at(-1);
  const isAccessorRead = last?.step.op === 'read' && last.step.state === 'accessor';
  return recent.findLast(names) ?? (isAccessorRead ? last : undefined);
}

export function replay(trace: Trace): Replay {
  const histories = trace.constructions.map((construction, index): History => {
    const { name: className, chain } = trace.classes[construction.class]!;
    const empty = { constructors: [], members: new Map(), escapes: [] };
    return { trace, index, construction, className, chain, caller: undefined, order: 0, ...empty };
  });
  const faultMoments = new Map<number, Moment[]>();
  const cursors: Cursor[] = [];
  let order = 0;

  const begin = (history: History, caller: Frame | undefined): void => {
    history.caller = caller;
    history.order = order;
    cursors.push({ history, next: 0, frame: caller, causes: new Map() });
  };

  const take = (cursor: Cursor, step: Step, ref: StepRef): void => {
    const { frame, history, causes } = cursor;
    order++;
    if (step.op === 'construct') return begin(histories[step.construction]!, frame);
    if (step.op === 'fault') return appendTo(faultMoments, step.fault, { step, ref, frame, order });
    if (step.op === 'exit') {
      if (frame) frame.exit = step;
      causes.delete(frame);
      cursor.frame = frame?.frame;
      return;
    }
    const site = trace.sites[step.site]!;
    if (step.op === 'enter') {
      const cause = causeOf(site, causes.get(frame));
      cursor.frame = { step, site, ref, frame, order, exit: undefined, cause, children: [] };
      frame?.children.push(cursor.frame);
      if (site.kind === 'constructor') history.constructors.push(cursor.frame);
      return;
    }
    if (step.op === 'argument') return;
    const event = { step, site, ref, frame, order };
    const subject = histories[step.object]!;
    if (step.op === 'escape') subject.escapes.push(event as Event<EscapeStep>);
    else {
      const isPrivate = step.member.startsWith('#') && site.name === step.member;
      appendTo(
        subject.members,
        isPrivate ? `${step.member} ${site.owner}` : step.member,
        event as MemberEvent,
      );
    }
    if (step.op === 'read' || step.op === 'escape') {
      causes.set(frame, [...(causes.get(frame) ?? []).slice(-CAUSES_KEPT), event]);
    }
  };

  for (const root of histories) {
    if (root.construction.parent === undefined) begin(root, undefined);
    for (let cursor; (cursor = cursors.at(-1));) {
      const { index, construction } = cursor.history;
      const step = construction.steps[cursor.next];
      if (step) take(cursor, step, { construction: index, step: cursor.next++ });
      else cursors.pop();
    }
  }
  return { trace, histories, faultMoments };
}

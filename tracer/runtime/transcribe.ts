/** Turns the log of one construction, with those nested in it, into records of the trace. */
import type { Construction, EnterStep, ExitStep, Step } from '../trace/format.ts';
import { append, findLast, forEach, SafeMap } from './builtins.ts';
import type { Link } from './class-info.ts';
import { isCall } from './constructors.ts';
import type { Replacement } from './define.ts';
import { scrubbed } from './exceptions.ts';
import { Lanes } from './lanes.ts';
import * as log from './log.ts';
import { type Build, type Entry, state } from './state.ts';
import { argumentsOf, defineStep, learnSecretsOf, readStep, valueOf, writeStep } from './steps.ts';
import { classIndex, siteIndex } from './tables.ts';

export interface Draft {
  build: Build;
  record: Construction;
  index: number;
  parent: Draft | undefined;
  lanes: Lanes;
  /** Lanes can still be added above, so their indices are filled in last. */
  assignLanes: (() => void)[];
}

type Drafts = SafeMap<Build | undefined, Draft>;

function startDraft(build: Build, index: number, parent: Draft | undefined): Draft {
  const { rare } = build;
  const kind = build.isStatic ? 'static' : 'instance';
  const record: Construction = { kind, class: 0, count: 1, outcome: build.outcome, steps: [] };
  if (build.site) record.site = siteIndex(build.site);
  if (rare?.error) record.error = scrubbed(rare.error);
  if (rare?.cutAtDepth) record.cutAtDepth = rare.cutAtDepth;
  if (rare?.foldedSteps) record.foldedSteps = rare.foldedSteps;
  if (state.test) record.test = state.test;
  if (parent) {
    record.parent = parent.index;
    const step: Step = { op: 'construct', construction: index };
    if (rare?.repeats) step.repeats = rare.repeats;
    append(parent.record.steps, step);
  }
  return { build, record, index, parent, lanes: new Lanes(build), assignLanes: [] };
}

function withLane(draft: Draft, link: Link | undefined, assign: (lane: number) => void): void {
  if (link) append(draft.assignLanes, () => assign(draft.lanes.indexOf(link)));
}

function enterStep(entry: Entry, draft: Draft, receiver: Draft | undefined): EnterStep {
  const site = entry.site!;
  const { lanes } = draft;
  const step: EnterStep = { op: 'enter', site: siteIndex(site) };
  let link: Link | undefined;
  if (site.kind === 'constructor') {
    link = lanes.enterConstructor(site.owner!);
    step.args = argumentsOf(entry);
    step.given = entry.flags;
  } else if (isCall(site)) {
    if (receiver) step.object = receiver.index;
    const onAnother = site.kind !== 'function' && !site.facts.static && receiver !== draft;
    if (!onAnother) link = lanes.ownerOf(site, receiver === draft);
  } else {
    link = lanes.current;
  }
  withLane(draft, link, (lane) => (step.lane = lane));
  return step;
}

function exitStep(entry: Entry, draft: Draft): ExitStep {
  if (entry.op === log.EXIT && entry.site!.kind === 'constructor') draft.lanes.exitConstructor();
  const step: ExitStep = { op: 'exit' };
  if (entry.value !== undefined) step.value = valueOf(entry);
  if (entry.flags & log.THREW) step.threw = true;
  if (entry.flags & log.PAUSED) step.paused = true;
  return step;
}

function objectStep(entry: Entry, subject: Draft): Step {
  if (entry.op === log.READ) return readStep(entry, subject.index);
  if (entry.op === log.WRITE) return writeStep(entry, subject.index);
  if (entry.op === log.ESCAPE) {
    const site = siteIndex(entry.site!, 'escape');
    const held = entry.flags & log.HELD ? { held: true as const } : {};
    return { op: 'escape', site, object: subject.index, ...held };
  }
  const step = defineStep(entry, subject.index);
  const { links, current } = subject.lanes;
  withLane(subject, current, (lane) => (step.lane = lane));
  if (step.shadows) {
    const { holder } = entry.detail as Replacement;
    const link = links[findLast(links, ({ prototype }) => prototype === holder)];
    withLane(subject, link, (lane) => (step.accessorLane = lane));
  }
  return step;
}

function addSteps(entry: Entry, draft: Draft, drafts: Drafts): void {
  const { op } = entry;
  const { steps } = draft.record;
  // A construction that goes into the trace by itself has no record of the objects around it.
  const subject = drafts.get(entry.subject);
  if (op === log.ENTER || op === log.DEFAULT) append(steps, enterStep(entry, draft, subject));
  if (op === log.EXIT || op === log.DEFAULT) append(steps, exitStep(entry, draft));
  else if (op === log.FAULT) append(steps, { op: 'fault', fault: entry.value as number });
  else if (op === log.ARGUMENT) {
    append(steps, { op: 'argument', site: siteIndex(entry.site!), value: valueOf(entry) });
  } else if (op !== log.ENTER && subject) append(steps, objectStep(entry, subject));
}

/** `firstIndex` is where the first record will stand in the trace. */
export function transcribe(root: Build, firstIndex: number): Draft[] {
  const list: Draft[] = [];
  const drafts: Drafts = new SafeMap();
  let current: Draft | undefined;
  for (let at = root.logStart; at < state.logLength; at++) learnSecretsOf(state.log[at]!);
  for (let at = root.logStart; at < state.logLength; at++) {
    const entry = state.log[at]!;
    if (entry.op === log.BEGIN) {
      current = startDraft(entry.subject!, firstIndex + list.length, current);
      append(list, current);
      drafts.set(entry.subject, current);
    } else if (entry.op === log.END) {
      if (current && current.build === entry.subject) current = current.parent;
    } else if (current) {
      addSteps(entry, current, drafts);
    }
  }
  forEach(list, ({ record, lanes, assignLanes }) => {
    forEach(assignLanes, (assign) => assign());
    record.class = classIndex(lanes.links);
  });
  return list;
}

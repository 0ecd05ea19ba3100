/** Turns the log of one construction, with those nested in it, into records of the trace. */
import type { Construction, EnterStep, ExitStep, PrototypeStep, Step } from '../../trace/format.ts';
import { append, findLast, forEach, SafeMap } from '../builtins.ts';
import { run } from '../host.ts';
import type { Link } from '../inspect/classes.ts';
import { Found, isUnset } from '../inspect/peek.ts';
import { argumentsIn, givenArguments } from '../record/arguments.ts';
import { scrubbed } from '../record/exceptions.ts';
import { forEachEntry } from '../record/log.ts';
import { type ActiveConstruction, type Entry, Flag } from '../record/state.ts';
import type { Replacement } from '../record/untraced.ts';
import { Lanes } from './lanes.ts';
import { argumentsOf, defineStep, learnSecretsOf, readStep, valueOf, writeStep } from './steps.ts';
import { classIndex, listWrites, siteIndex } from './tables.ts';

export interface Draft {
  construction: ActiveConstruction;
  record: Construction;
  index: number;
  parent: Draft | undefined;
  lanes: Lanes;
  /** Lanes can still be added above, so their indices are filled in last. */
  assignLanes: (() => void)[];
}

function startDraft(
  construction: ActiveConstruction,
  index: number,
  parent: Draft | undefined,
): Draft {
  const { rare, site, outcome } = construction;
  const kind = construction.isStatic ? 'static' : 'instance';
  const record: Construction = { kind, class: 0, count: 1, outcome, steps: [] };
  if (site) record.site = siteIndex(site);
  if (rare?.failure?.error) record.error = scrubbed(rare.failure.error);
  if (rare?.cutAtDepth) record.cutAtDepth = rare.cutAtDepth;
  if (rare?.foldedSteps) record.foldedSteps = rare.foldedSteps;
  if (rare?.watched) record.watched = true;
  if (rare?.lacks) record.lacks = rare.lacks;
  if (run.test) record.test = run.test;
  if (parent) {
    record.parent = parent.index;
    const step: Step = { op: 'construct', construction: index };
    if (rare?.repeats) step.repeats = rare.repeats;
    append(parent.record.steps, step);
  }
  return { construction, record, index, parent, lanes: new Lanes(construction), assignLanes: [] };
}

function withLane(draft: Draft, link: Link | undefined, assign: (lane: number) => void): void {
  if (link) append(draft.assignLanes, () => assign(draft.lanes.indexOf(link)));
}

function linkWith({ lanes: { links } }: Draft, prototype: unknown): Link | undefined {
  return links[findLast(links, (link) => link.prototype === prototype)];
}

function enterStep(entry: Entry, draft: Draft, receiver: Draft | undefined): EnterStep {
  const site = entry.site!;
  const { lanes } = draft;
  const step: EnterStep = { op: 'enter', site: siteIndex(site) };
  let link = lanes.current;
  if (site.kind === 'constructor') {
    link = lanes.enterConstructor(site.owner!);
    step.args = argumentsOf(entry);
    step.given = givenArguments(argumentsIn(entry));
  } else if (site.isCall) {
    if (receiver) step.object = receiver.index;
    const onAnother = site.kind !== 'function' && !site.facts.static && receiver !== draft;
    link = onAnother ? undefined : lanes.ownerOf(site, receiver === draft);
  }
  withLane(draft, link, (lane) => (step.lane = lane));
  return step;
}

function exitStep(entry: Entry, draft: Draft): ExitStep {
  if (entry.site!.kind === 'constructor') draft.lanes.exitConstructor();
  const step: ExitStep = { op: 'exit' };
  if (entry.value !== undefined) step.value = valueOf(entry);
  if (entry.value !== undefined && !entry.value) step.falsy = true;
  if (entry.flags & Flag.Threw) step.threw = true;
  if (entry.flags & Flag.Paused) step.paused = true;
  return step;
}

function storeStep(entry: Entry, subject: Draft): Step {
  const step =
    entry.op === 'write' ? writeStep(entry, subject.index) : defineStep(entry, subject.index);
  if (step.op === 'define') withLane(subject, subject.lanes.current, (lane) => (step.lane = lane));
  const hides = step.op === 'define' && step.before === 'inherited' && step.replaced !== undefined;
  const holder = (hides || step.shadows) && (entry.detail as Replacement).holder;
  if (holder)
    withLane(subject, linkWith(subject, holder), (lane) => {
      if (hides) step.inheritedLane = lane;
      else step.accessorLane = lane;
    });
  return step;
}

/** `subject` is undefined in a construction that goes into the trace without those around it. */
function stepOf(entry: Entry, draft: Draft, subject: Draft | undefined): Step | undefined {
  const site = entry.site!;
  switch (entry.op) {
    case 'begin':
    case 'end':
      return undefined;
    case 'enter':
      return enterStep(entry, draft, subject);
    case 'exit':
      return exitStep(entry, draft);
    case 'fault':
      return { op: 'fault', fault: entry.value as number };
    case 'argument':
      return { op: 'argument', site: siteIndex(site), value: valueOf(entry) };
    case 'read':
      if (subject && (isUnset(entry.found) || entry.flags & Flag.Null))
        forEach(subject.lanes.links, (link) => link.site && listWrites(link.site, entry.key));
      return subject && readStep(entry, subject.index);
    case 'write':
    case 'define':
      // A part that copied an unset member of its owner may get the value by another way.
      if (subject?.parent && entry.value === undefined)
        forEach(subject.lanes.links, (link) => link.site && listWrites(link.site, entry.key));
      return subject && storeStep(entry, subject);
    case 'scan':
      return subject && { op: 'scan', site: siteIndex(site), object: subject.index };
    case 'escape': {
      const held = entry.flags & Flag.Held ? { held: true as const } : {};
      return (
        subject && { op: 'escape', site: siteIndex(site, 'escape'), object: subject.index, ...held }
      );
    }
    case 'prototype': {
      if (!subject) return undefined;
      const step: PrototypeStep = { op: 'prototype', site: siteIndex(site), object: subject.index };
      withLane(subject, linkWith(subject, entry.detail), (lane) => (step.lane = lane));
      return step;
    }
  }
}

/** The hook for `this.size * 2` runs after the getter, but its step comes before the getter's span. */
function inOrder(root: ActiveConstruction): Entry[] {
  const entries: Entry[] = [];
  const open: number[] = [];
  let closed = -1;
  forEachEntry(root, (entry) => {
    let at = append(entries, entry);
    const moves =
      entry.flags & Flag.Late &&
      entry.found === Found.Accessor &&
      entries[closed]?.subject === entry.subject;
    for (; moves && at > closed; at--) entries[at] = entries[at - 1]!;
    entries[at] = entry;
    if (entry.op === 'enter') append(open, at);
    closed = entry.op === 'exit' ? open[open.length - 1]! : -1;
    if (entry.op === 'exit') open.length--;
  });
  return entries;
}

/** `firstIndex` is where the first record will stand in the trace. */
export function transcribe(root: ActiveConstruction, firstIndex: number): Draft[] {
  const list: Draft[] = [];
  const drafts = new SafeMap<ActiveConstruction | undefined, Draft>();
  const entries = inOrder(root);
  let current: Draft | undefined;
  forEach(entries, learnSecretsOf);
  forEach(entries, (entry) => {
    if (entry.op === 'begin') {
      append(list, (current = startDraft(entry.subject!, firstIndex + list.length, current)));
      drafts.set(entry.subject, current);
    } else if (entry.op === 'end' && current?.construction === entry.subject)
      current = current?.parent;
    const step = current && stepOf(entry, current, drafts.get(entry.subject));
    if (step) append(current!.record.steps, step);
  });
  forEach(list, ({ record, lanes, assignLanes }) => {
    forEach(assignLanes, (assign) => assign());
    record.class = classIndex(lanes.links);
  });
  return list;
}

/** A whole construction at a glance: the classes' turns in order, and what each sets, calls and makes. */
import { actorsOf, type Actor, type Part } from './actors.ts';
import { membersOf, type Member } from './members.ts';
import type { Story } from './story.ts';
import { callWithOwner } from './words.ts';

export interface Overview {
  story: Story;
  turns: Turn[];
  members: Member[];
}

/** A stretch in which one class's constructor or initializers run. */
export interface Turn {
  lane: number;
  /** Its first step; for a class that does not run, left out. */
  step?: number;
  /** The class has yet to call its base. */
  isBeforeSuper: boolean;
  /** Empty if the class sets, calls and makes nothing. */
  parts: { part: Part; runs: Run[] }[];
}

/** Deeds in a row, of the part's own code or of one call that it makes. */
export interface Run {
  call?: Call;
  deeds: Deed[];
}

export interface Call {
  label: string;
  /** With its class: `Circle.draw()`. */
  qualified: string;
  step: number;
  lane: number;
  virtual: boolean;
  isOnThis: boolean;
}

export interface Deed {
  kind: 'set' | 'make' | 'throw';
  /** A member's name, `new Vector3` or `throws TypeError`. */
  label: string;
  step: number;
  member?: Member;
  /** The class of the nested object that the member is set to. */
  holds?: string;
  /** It replaces another class's value. */
  overrides?: boolean;
  /** Another class replaces this value. */
  isOverridden?: boolean;
}

/** Only the story of one construction has an overview. */
export const hasOverview = ({ construction, steps }: Story): boolean =>
  construction >= 0 && steps.length > 0;

class Turns {
  readonly list: Turn[] = [];
  /** For each lane, the step at which it calls its base. */
  readonly #supers = new Map<number, number>();

  constructor(readonly story: Story) {
    for (const { kind, lane, start } of story.spans)
      if (kind === 'super' && !this.#supers.has(lane)) this.#supers.set(lane, start);
  }

  turnAt(lane: number, step: number): Turn {
    const isBeforeSuper = step < (this.#supers.get(lane) ?? -1);
    const last = this.list.at(-1);
    if (last?.lane === lane && last.isBeforeSuper === isBeforeSuper) return last;
    this.list.push({ lane, step, isBeforeSuper, parts: [] });
    return this.list.at(-1)!;
  }

  runAt({ turn, part, call, lane }: Actor, step: number): Run {
    const { parts } = this.turnAt(turn, step);
    if (parts.at(-1)?.part !== part) parts.push({ part, runs: [] });
    const { runs } = parts.at(-1)!;
    const span = this.story.spans[call ?? -1];
    // A call in a loop is told once.
    const known = span ? runs.find((run) => run.call?.label === span.label) : runs.at(-1);
    if (known && Boolean(known.call) === Boolean(span)) return known;
    const isOnThis = this.story.lanes[span?.lane ?? -1]?.kind !== 'outside';
    runs.push({
      call: span && {
        label: span.label,
        qualified: callWithOwner(span.label, this.story.lanes[lane]!.name),
        step: span.start,
        lane,
        virtual: span.virtual,
        isOnThis,
      },
      deeds: [],
    });
    return runs.at(-1)!;
  }
}

/** The deed of each step that gives a member a value, and of each declaration that stays without one. */
function settingsOf(story: Story, members: Member[]): Map<number, Deed> {
  const deeds = new Map<number, Deed>();
  for (const member of members) {
    const { name: label, writes, lifeline = -1 } = member;
    const overriding = writes.findLastIndex(({ overrides }) => overrides);
    writes.forEach(({ step, lane, overrides }, position) => {
      if (lane === undefined) return;
      const isOverridden = position < overriding;
      deeds.set(step, { kind: 'set', label, step, member, overrides, isOverridden });
    });
    const step = story.lifelines[lifeline]?.changes.find(({ bare }) => bare)?.step;
    if (writes.length === 0 && step !== undefined)
      deeds.set(step, { kind: 'set', label, step, member });
  }
  return deeds;
}

/** `this.position = new Vector3()` is one deed, not two. */
function foldObjectInto(deed: Deed, value: string, { deeds }: Run): void {
  const name = /^[\w$]+/.exec(value)?.[0];
  const made = deeds.findIndex(({ kind, label }) => kind === 'make' && label === `new ${name}`);
  if (made < 0) return;
  deeds.splice(made, 1);
  deed.holds = name;
}

/** A call on another object that sets and makes nothing is not worth its room. */
function tidy(turn: Turn): Turn {
  const isTold = ({ call, deeds }: Run): boolean => deeds.length > 0 || call?.isOnThis === true;
  const once = (run: Run): Run => {
    const first = new Map<string, Deed>();
    for (const deed of run.deeds) if (!first.has(deed.label)) first.set(deed.label, deed);
    return { ...run, deeds: [...first.values()] };
  };
  const parts = turn.parts.map(({ part, runs }) => ({ part, runs: runs.filter(isTold).map(once) }));
  return { ...turn, parts: parts.filter(({ runs }) => runs.length > 0) };
}

export function overviewOf(story: Story): Overview {
  const { steps, spans, lanes } = story;
  const actors = actorsOf(story);
  const members = membersOf(story, actors);
  const settings = settingsOf(story, members);
  const turns = new Turns(story);
  const thrown =
    story.outcome === 'threw' ? steps.findLastIndex(({ kind }) => kind === 'throw') : -1;
  // Innermost first, as they end.
  const constructors = spans.filter(
    ({ kind, lane }) =>
      (kind === 'constructor' || kind === 'untraced') && lanes[lane]!.kind !== 'outside',
  );

  steps.forEach(({ span: index = -1, value = '', label }, step) => {
    const actor = actors[step]!;
    const span = spans[index];
    const setting = settings.get(step);
    if (setting) {
      const run = turns.runAt(actor, step);
      foldObjectInto(setting, value, run);
      run.deeds.push(setting);
    } else if (step === thrown) {
      const deed: Deed = { kind: 'throw', label: label.replace('throw', 'throws'), step };
      turns.runAt(actor, step).deeds.push(deed);
    } else if (span?.start === step && actor.call === index) turns.runAt(actor, step);
    else if (span?.start === step && span.kind === 'construction') {
      const isOutermost = !actors[spans[span.parent ?? -1]?.start ?? -1]?.isNested;
      const deed: Deed = { kind: 'make', label: span.label.replace(/ ×\d+$/, ''), step };
      if (isOutermost) turns.runAt(actor, step).deeds.push(deed);
    }
    // A class that does nothing still has its turn, unless its base throws first.
    while (constructors.at(-1)?.end === step) {
      const { lane, threw } = constructors.pop()!;
      if (!threw) turns.turnAt(lane, step);
    }
  });

  const told = turns.list.map(tidy).filter((turn) => !turn.isBeforeSuper || turn.parts.length > 0);
  const hasRun = new Set(told.flatMap(({ lane, isBeforeSuper }) => (isBeforeSuper ? [] : lane)));
  const idle = [...lanes.keys()]
    .filter((lane) => story.kind === 'instance' && lanes[lane]!.kind !== 'outside')
    .filter((lane) => !hasRun.has(lane))
    .map((lane): Turn => ({ lane, isBeforeSuper: false, parts: [] }));
  const isBase = ({ lane }: Turn): boolean => lane < Math.min(...hasRun);
  const [bases, rest] = [idle.filter(isBase), idle.filter((turn) => !isBase(turn))];
  return { story, members, turns: [...bases, ...told, ...rest] };
}

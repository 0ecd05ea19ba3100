/** The table of members: who declares each, who writes it, who reads it first and how it ends. */
import { appendTo } from '../trace/lists.ts';
import { actorsOf, type Actor } from './actors.ts';
import type { Declaration, Lifeline, Story } from './story.ts';

/** A read or a write, by a class of the chain. */
export interface Access {
  step: number;
  /** Left out if untraced code stored the value unnoticed. */
  lane?: number;
  /** The call that did it, such as `init()`. */
  via?: string;
  value?: string;
}

export interface MemberWrite extends Access {
  /** It replaces a value that another class had stored. */
  overrides: boolean;
}

export interface Member {
  name: string;
  /** Left out if no step touches it. */
  lifeline?: number;
  /** Lanes, base first. Where no source declares it, its first assignment does. */
  declaredBy: number[];
  writes: MemberWrite[];
  firstRead?: Access & { isEarly: boolean };
  /** `unset`: it holds undefined. `absent`: it is not on the object. */
  end: 'set' | 'unset' | 'absent' | 'inherited' | 'accessor';
  /** As the last step that touched it saw it. */
  value?: string;
  group: MemberGroup;
  /** The gravest finding about it. */
  finding?: number;
}

/** In the order of the table. */
export const MEMBER_GROUPS = ['finding', 'overridden', 'unset', 'rewritten', 'other'] as const;
export type MemberGroup = (typeof MEMBER_GROUPS)[number];

function accessAt({ steps, spans }: Story, actors: Actor[], step: number): Access {
  const { lane, call = -1 } = actors[step]!;
  return { step, lane, via: spans[call]?.label, value: steps[step]!.value };
}

function writesOf(story: Story, actors: Actor[], index: number): MemberWrite[] {
  const { name, changes } = story.lifelines[index]!;
  const writes: MemberWrite[] = [];
  changes.forEach(({ step, bare, value, state }, position) => {
    const before = changes[position - 1];
    const { kind, lifeline, accessor } = story.steps[step]!;
    const isSeen = lifeline === index && kind !== 'read';
    // `name;` gives no value. It counts only where it wipes one.
    if ((bare || !isSeen) && state === 'unset' && before?.state !== 'set') return;
    const write = isSeen ? accessAt(story, actors, step) : { step, value };
    const last = writes.at(-1);
    const isAnother =
      last !== undefined &&
      (last.lane !== write.lane || actors[last.step]!.turn !== actors[step]!.turn);
    // Each class has a `#size` of its own, and a setter may keep both values.
    const replaces = before?.state === 'set' && isSeen && !accessor && !name.startsWith('#');
    writes.push({ ...write, overrides: isAnother && replaces });
  });
  return writes;
}

function endOf({ steps }: Story, { changes, reads }: Lifeline): Pick<Member, 'end' | 'value'> {
  const [change, read] = [changes.at(-1), reads.at(-1)];
  const latest = (read?.step ?? -1) > (change?.step ?? -1) ? read : change;
  if (steps[latest?.step ?? -1]?.accessor) return { end: 'accessor', value: change?.value };
  if (change?.state === 'unset') return { end: 'unset' };
  if (latest === change) return change ? { end: 'set', value: change.value } : { end: 'absent' };
  if (read!.value === 'undefined') return { end: 'absent' };
  return { end: change ? 'set' : 'inherited', value: read!.value };
}

function groupOf(writes: MemberWrite[], end: Member['end']): MemberGroup {
  if (end === 'unset' || end === 'absent') return 'unset';
  if (writes.some(({ overrides }) => overrides)) return 'overridden';
  return writes.length > 1 ? 'rewritten' : 'other';
}

const lanesOf = (declarations: Declaration[]): number[] => [
  ...new Set(declarations.map(({ lane }) => lane)),
];

/** Those with a finding, overridden or unset first, and otherwise in the order in which they appeared. */
export function membersOf(story: Story, actors = actorsOf(story)): Member[] {
  const declared = new Map<string, Declaration[]>();
  for (const declaration of story.declarations ?? [])
    appendTo(declared, declaration.name, declaration);
  const findings = new Map(
    story.marks.toSorted((a, b) => b.finding - a.finding).map((mark) => [mark.lifeline, mark]),
  );

  const members = story.lifelines.map((lifeline, index): Member => {
    const { name, reads, changes } = lifeline;
    const writes = writesOf(story, actors, index);
    const ending = endOf(story, lifeline);
    const implied = writes[0]?.lane ?? lifeline.lane;
    const declarations = declared.get(name);
    declared.delete(name);
    const [read] = reads;
    const isSetLater = changes.some(
      ({ step, state }) => state === 'set' && step > (read?.step ?? Infinity),
    );
    return {
      name,
      lifeline: index,
      declaredBy: declarations ? lanesOf(declarations) : implied === undefined ? [] : [implied],
      writes,
      firstRead: read && {
        ...accessAt(story, actors, read.step),
        isEarly: read.value === 'undefined' && isSetLater,
      },
      ...ending,
      group: findings.has(index) ? 'finding' : groupOf(writes, ending.end),
      finding: findings.get(index)?.finding,
    };
  });
  for (const [name, declarations] of declared) {
    if (!declarations.every(({ needsStep }) => needsStep)) continue;
    const declaredBy = lanesOf(declarations);
    members.push({ name, declaredBy, writes: [], end: 'absent', group: 'unset' });
  }
  const rank = ({ group }: Member): number => MEMBER_GROUPS.indexOf(group);
  return members.sort((a, b) => rank(a) - rank(b));
}

/** The steps that tell a member's history: its changes and its reads, the first few of each. */
export function stepsOfMember({ lifelines }: Story, name: string | undefined): number[] {
  const { changes = [], reads = [] } = lifelines.find((each) => each.name === name) ?? {};
  return [...changes.slice(0, 12), ...reads.slice(0, 3)].map(({ step }) => step);
}

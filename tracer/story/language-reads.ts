/** What a read would give in C#, Java or Kotlin. tests/languages holds the compilers' own answers. */
import type { Phase } from './phases.ts';
import type { Lifeline, Story, StoryStep } from './story.ts';
import { code } from './words.ts';

export type ModelledLanguage = 'C#' | 'Java' | 'Kotlin';

export interface ModelRead {
  /** Index into the story's steps. */
  step: number;
  member: string;
  /** What the read gives; undefined if the language does not compile it. */
  value: string | undefined;
  /** Why, in one sentence; code stands between backticks. */
  sentence: string;
}

/** A class's own storage for a member. */
interface Slot extends Pick<StoryStep, 'declaration' | 'fixity' | 'value'> {
  lane: number;
  step: number;
}

export interface Member {
  name: string;
  /** Base first. A class that only repeats a base's declaration, without a value, has none. */
  slots: Slot[];
  /** The last step that sets it. */
  lastSet: number;
  zero: string;
}

/** What a typed language's field holds before anything sets it, judging by its later value. */
function zeroFor(preview = ''): string {
  if (/^(-?\d|NaN$|-?Infinity$|number$|bigint$)/.test(preview)) return '0';
  return /^(true|false|boolean)$/.test(preview) ? 'false' : 'null';
}

const laneOf = ({ steps, spans }: Story, step: number): number =>
  spans[steps[step]!.span ?? -1]?.lane ?? 0;

export function memberOf(story: Story, { name, changes }: Lifeline): Member {
  const slotAt = ({ step }: { step: number }): Slot => {
    const { declaration, fixity, value } = story.steps[step]!;
    return { lane: laneOf(story, step), step, declaration, fixity, value };
  };
  const all = changes.map(slotAt);
  const valued = all.filter(({ declaration }) => declaration && declaration !== 'bare');
  const last = changes.findLast(({ state }) => state === 'set');
  return {
    name,
    // Without a value anywhere, it belongs to the first class that declares or assigns it.
    slots: valued.length > 0 ? valued : all.slice(0, 1),
    lastSet: last?.step ?? -1,
    zero: zeroFor(last?.value),
  };
}

interface Read {
  member: Member;
  /** The storage that it reaches, and what that holds. */
  slot: Slot | undefined;
  stored: string | undefined;
  owner: string;
  phase: Phase;
  /** It stands in an initializer or a constructor, and the member is one of that class's own that it has not set. */
  unsetOwn: Slot | undefined;
}

type Answer = [value: string | undefined, sentence: string];

function inCSharp({ member, slot, stored, owner, phase }: Read): Answer | undefined {
  if (phase.kind === 'initializers')
    return [
      undefined,
      `A field initializer may not use ${code('this')}, so this does not compile.`,
    ];
  if (stored !== undefined && slot?.declaration === 'initializer')
    return [stored, `${owner}'s initializers have already run, so the read gives ${code(stored)}.`];
  if (stored === undefined && slot?.declaration === 'parameter') {
    const copy = `${owner} copies the parameter only in its constructor's body`;
    return [member.zero, `${copy}, so the read gives ${code(member.zero)}.`];
  }
  return undefined;
}

function inJava({ member, slot, stored, owner, unsetOwn }: Read): Answer | undefined {
  const name = code(member.name);
  if (slot?.fixity === 'constant' && slot.value !== undefined)
    return [
      slot.value,
      `${name} is a ${code('final')} constant, so javac puts ${code(slot.value)} in place of the read.`,
    ];
  if (unsetOwn?.fixity && unsetOwn.declaration !== 'initializer')
    return [
      undefined,
      `${name} is ${code('final')} and not assigned yet, so this does not compile.`,
    ];
  if (member.slots.length < 2) return undefined;
  const value = stored ?? member.zero;
  return [
    value,
    `A field is hidden, not overridden, so the read gives ${owner}'s own ${code(value)}.`,
  ];
}

function inKotlin({ member, stored, owner, unsetOwn }: Read): Answer | undefined {
  const name = code(member.name);
  if (unsetOwn)
    return [
      undefined,
      `${name} must be initialized before its own class reads it, so this does not compile.`,
    ];
  if (stored !== undefined || member.slots.length < 2) return undefined;
  const own = `${owner} overrides ${name} with storage of its own, which is not set yet`;
  return [member.zero, `${own}, so the read gives ${code(member.zero)}.`];
}

const SPECIAL_CASES: Record<ModelledLanguage, (read: Read) => Answer | undefined> = {
  'C#': inCSharp,
  Java: inJava,
  Kotlin: inKotlin,
};

function answer(language: ModelledLanguage, read: Read): Answer {
  const { member, stored } = read;
  const state = stored === undefined ? 'exists but is not set yet' : 'is already set';
  const value = stored ?? member.zero;
  const sentence = `${code(member.name)} ${state}, so the read gives ${code(value)}.`;
  return SPECIAL_CASES[language](read) ?? [value, sentence];
}

/** What every read gives, if the phases run in this order under this language's rules. */
export function simulate(
  story: Story,
  members: Member[],
  language: ModelledLanguage,
  phases: Phase[],
): Map<number, ModelRead> {
  const storage = new Map<Slot | undefined, string | undefined>();
  const reads = new Map<number, ModelRead>();
  for (const phase of phases) {
    for (const index of phase.steps) {
      const { kind, lifeline, value, span } = story.steps[index]!;
      const member = members[lifeline ?? -1];
      if (!member || (value === 'undefined' && kind !== 'read')) continue;
      const lane = laneOf(story, index);
      // An initializer fills its own class's storage. After that, Java binds a field by the class
      // of the code, and the others reach an overridden property through its last override.
      const isBound = kind === 'define' || language === 'Java';
      const slot =
        (isBound ? member.slots.findLast((each) => each.lane <= lane) : undefined) ??
        member.slots.at(-1);
      if (kind !== 'read') {
        if (slot) storage.set(slot, value);
        continue;
      }
      const isDirect = story.spans[span!]!.kind === 'field' || story.spans[span!]!.kind === 'body';
      const own = member.slots.find((each) => each.lane === lane);
      const [result, sentence] = answer(language, {
        member,
        slot,
        stored: storage.get(slot),
        owner: code(story.lanes[slot?.lane ?? lane]!.name),
        phase,
        unsetOwn: isDirect && !storage.has(own) ? own : undefined,
      });
      reads.set(index, { step: index, member: member.name, value: result, sentence });
    }
  }
  return reads;
}

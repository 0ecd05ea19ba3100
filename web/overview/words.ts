/** The words that flow through a class's card, and their widths. */
import type { Part } from '../../tracer/story/actors.ts';
import type { Deed, Run, Turn } from '../../tracer/story/overview.ts';
import { formatNumber } from '../../tracer/story/words.ts';
import { codeWidth, fitCode, proseWidth } from '../timeline/text.ts';

export const WORD_SIZE = 11.5;
export const TAG_SIZE = 10.5;
export const WORD_PADDING = 4;
/** The ring before an unset member, and the arrow before a virtual call. */
export const SIGN_WIDTH = 11;
const LONGEST_WORD = 230;

export type WordKind =
  'set' | 'overrides' | 'overridden' | 'unset' | 'make' | 'throw' | 'call' | 'virtual' | 'more';

export interface Word {
  kind: WordKind;
  text: string;
  /** Follows the text in small type: the class of a nested object. */
  tag?: string;
  width: number;
  step: number;
  deed?: Deed;
  /** The call that it is, or lies in. */
  call?: Run['call'];
}

/** How much a card says. */
export interface Detail {
  /** Calls that set no member. */
  idleCalls: boolean;
  /** Nested objects that no member holds, and the classes of those that one does. */
  objects: boolean;
  /** How many ordinary words one part has before the rest are counted. */
  most: number;
}

export const PART_LABELS: Record<Part, string> = {
  arguments: 'args',
  parameters: 'params',
  fields: 'fields',
  body: 'body',
  block: 'block',
  untraced: 'sets',
};

function kindOf({ kind, member, overrides, isOverridden }: Deed): WordKind {
  if (kind !== 'set') return kind;
  if (isOverridden) return 'overridden';
  if (member?.end === 'unset' || member?.end === 'absent') return 'unset';
  return overrides ? 'overrides' : 'set';
}

export function wordOf(kind: WordKind, label: string, step: number, tag?: string): Word {
  const text = fitCode(label, LONGEST_WORD, WORD_SIZE);
  const sign = kind === 'unset' || kind === 'virtual' ? SIGN_WIDTH : 0;
  const tagWidth = tag === undefined ? 0 : proseWidth(tag, TAG_SIZE) * 0.94 + 4;
  const width = codeWidth(text, WORD_SIZE) + sign + tagWidth + 2 * WORD_PADDING;
  return { kind, text, tag, width, step };
}

function wordsOfRun({ call, deeds }: Run, detail: Detail): Word[] {
  const sets = deeds.filter(({ kind }) => kind !== 'make');
  if (call && !call.virtual && sets.length === 0 && !detail.idleCalls) return [];
  const words = (detail.objects ? deeds : sets).map((deed) => {
    const tag = detail.objects && deed.holds ? fitCode(deed.holds, 160) : undefined;
    return { ...wordOf(kindOf(deed), deed.label, deed.step, tag), deed, call };
  });
  if (!call) return words;
  return [
    {
      ...wordOf(
        call.virtual ? 'virtual' : 'call',
        call.virtual ? call.qualified : call.label,
        call.step,
      ),
      call,
    },
    ...words,
  ];
}

/** Overrides, unset members, findings and virtual calls are the last to be left out. */
function shortened(words: Word[], most: number): Word[] {
  if (words.length <= most + 2) return words;
  const isOrdinary = ({ kind, deed }: Word): boolean =>
    (kind === 'set' || kind === 'make') && deed?.member?.finding === undefined;
  const ranked = [...words.filter((word) => !isOrdinary(word)), ...words.filter(isOrdinary)];
  const kept = new Set(ranked.slice(0, most));
  const label = `+${formatNumber(words.length - most)} more`;
  return [...words.filter((word) => kept.has(word)), wordOf('more', label, ranked[most]!.step)];
}

/** `this.width = 3` and the setter that it runs are one word, the setter's. */
function withoutSetterNames(words: Word[]): Word[] {
  return words.filter(
    ({ deed }, index) =>
      !deed || words[index + 1]?.call?.label !== `set ${deed.label}` || words[index + 1]!.deed,
  );
}

export function partsOf({ parts }: Turn, detail: Detail): { label: string; words: Word[] }[] {
  return parts.flatMap(({ part, runs }) => {
    const words = withoutSetterNames(runs.flatMap((run) => wordsOfRun(run, detail)));
    if (words.length === 0) return [];
    return { label: PART_LABELS[part], words: shortened(words, detail.most) };
  });
}

/** How C#, Java and Kotlin would order a recorded construction. These are models, not runs. */
import { phasesOf, type Phase } from './phases.ts';
import type { Story } from './story.ts';
import { code } from './words.ts';

export type Language = 'JavaScript' | 'C#' | 'Java' | 'Kotlin';

export interface LanguageModel {
  language: Language;
  /** True for JavaScript. The others model their language's rule and must be labelled so. */
  recorded: boolean;
  /** The language's rule, in a sentence or two. */
  rule: string;
  /** The same objects in every model, in this language's order. */
  phases: Phase[];
  /** The early and the overridden reads: the same ones, in the same order, in every model. */
  reads: ModelRead[];
}

export interface ModelRead {
  /** Index into the story's steps. */
  step: number;
  member: string;
  /** What the read gives; undefined if the language does not compile it. */
  value: string | undefined;
  /** Why, in one sentence; code stands between backticks. */
  sentence: string;
}

const RULES: Record<Language, string> = {
  JavaScript:
    'Each class runs its field initializers and then its constructor body, base first. An early read gives `undefined`.',
  'C#': 'All field initializers run first, from the derived class to the base. Then the constructor bodies run, base first.',
  Java: 'The order is that of JavaScript, but every field exists from the start, so an early read gives `0`, `false` or `null`.',
  Kotlin:
    'The order is that of Java. An overridden property has its own storage, so the base reads `0`, `false` or `null` and not its own value.',
};

/** In C# a class's initializers run even before the arguments for its base. */
function inCSharpOrder(phases: Phase[]): Phase[] {
  const early = phases.filter(({ kind }) => kind === 'initializers' || kind === 'arguments');
  const late = phases.filter((phase) => !early.includes(phase));
  const isArguments = ({ kind }: Phase): number => Number(kind === 'arguments');
  return [
    ...early.sort((a, b) => b.lane - a.lane || isArguments(a) - isArguments(b)),
    ...late.sort((a, b) => a.lane - b.lane),
  ];
}

/** What a typed language's field holds before anything sets it, judging by its later value. */
function zeroFor(preview = ''): string {
  if (/^(-?\d|NaN$|-?Infinity$|number$|bigint$)/.test(preview)) return '0';
  return /^(true|false|boolean)$/.test(preview) ? 'false' : 'null';
}

interface Member {
  name: string;
  /** The lanes that give it an initial value, base first. */
  declarers: number[];
  /** The steps of the last such declaration, and of the last change that sets it. */
  lastDeclared: number;
  lastSet: number;
  zero: string;
}

function membersOf({ lifelines, steps, spans }: Story): Member[] {
  return lifelines.map(({ name, changes }) => {
    const declarations = changes.filter(
      ({ step }) => steps[step]!.kind === 'define' && steps[step]!.declaration !== 'bare',
    );
    const last = changes.findLast(({ state }) => state === 'set');
    return {
      name,
      declarers: [
        ...new Set(declarations.map(({ step }) => spans[steps[step]!.span ?? -1]?.lane ?? 0)),
      ],
      lastDeclared: declarations.at(-1)?.step ?? -1,
      lastSet: last?.step ?? -1,
      zero: zeroFor(last?.value),
    };
  });
}

/** What every read gives, if the phases run in this order under this language's rules. */
function simulate(
  story: Story,
  members: Member[],
  language: Language,
  phases: Phase[],
): Map<number, ModelRead> {
  const storage = new Map<string, string | undefined>();
  const reads = new Map<number, ModelRead>();
  for (const phase of phases) {
    for (const index of phase.steps) {
      const step = story.steps[index]!;
      if (step.lifeline === undefined || (step.value === 'undefined' && step.kind !== 'read'))
        continue;
      const { name, declarers, zero } = members[step.lifeline]!;
      const lane = story.spans[step.span!]!.lane;
      // An initializer fills its own class's storage. After that, Java binds a field by the class
      // of the code, and the others reach an overridden property through its last override.
      const bound = step.kind === 'define' || language === 'Java';
      const holder =
        (bound ? declarers.findLast((declarer) => declarer <= lane) : undefined) ??
        declarers.at(-1);
      const slot = `${step.lifeline} ${holder}`;
      if (step.kind !== 'read') {
        storage.set(slot, step.value);
        continue;
      }
      const owner = holder === undefined ? undefined : code(story.lanes[holder]!.name);
      const [member, stored] = [code(name), storage.get(slot)];
      let value: string | undefined = stored ?? zero;
      let sentence = `${member} is already set, so the read gives ${code(value)}.`;
      if (language === 'C#' && phase.kind === 'initializers') {
        value = undefined;
        sentence = `A field initializer may not use ${code('this')}, so this does not compile.`;
      } else if (stored === undefined && declarers.length > 1 && language !== 'Java') {
        sentence = `${owner} overrides ${member} with storage of its own, which is not set yet, so the read gives ${code(zero)}.`;
      } else if (stored === undefined) {
        sentence = `${member} exists but is not set yet, so the read gives ${code(zero)}.`;
      } else if (language === 'C#' && owner) {
        sentence = `${owner}'s initializers have already run, so the read gives ${code(stored)}.`;
      } else if (language === 'Java' && declarers.length > 1) {
        sentence = `A field is hidden, not overridden, so the read gives ${owner}'s own ${code(stored)}.`;
      }
      reads.set(index, { step: index, member: name, value, sentence });
    }
  }
  return reads;
}

/** The first read at each place that comes before its member is set, or before it is overridden. */
function notableReads(story: Story, members: Member[]): ModelRead[] {
  const reads = new Map<string, ModelRead>();
  story.steps.forEach(({ kind, lifeline, value, at }, step) => {
    if (kind !== 'read' || lifeline === undefined || value === undefined) return;
    const { name, declarers, lastDeclared, lastSet } = members[lifeline]!;
    const early = value === 'undefined' && step < lastSet;
    const key = JSON.stringify([lifeline, at]);
    if (reads.has(key) || !(early || (declarers.length > 1 && step < lastDeclared))) return;
    const state = early ? 'is not set yet' : 'is not overridden yet';
    reads.set(key, {
      step,
      member: name,
      value,
      sentence: `${code(name)} ${state}, so the read gives ${code(value)}.`,
    });
  });
  return [...reads.values()];
}

/** JavaScript, then C#, Java and Kotlin. Empty for a static initialization. */
export function modelLanguages(story: Story): LanguageModel[] {
  if (story.kind !== 'instance') return [];
  const recorded = phasesOf(story);
  const members = membersOf(story);
  const inPhase = new Set(recorded.flatMap(({ steps }) => steps));
  const notable = notableReads(story, members).filter(({ step }) => inPhase.has(step));
  return (Object.keys(RULES) as Language[]).map((language) => {
    const rule = RULES[language];
    if (language === 'JavaScript')
      return { language, recorded: true, rule, phases: recorded, reads: notable };
    const phases = language === 'C#' ? inCSharpOrder(recorded) : recorded;
    const reads = simulate(story, members, language, phases);
    return {
      language,
      recorded: false,
      rule,
      phases,
      reads: notable.map(({ step }) => reads.get(step)!),
    };
  });
}
